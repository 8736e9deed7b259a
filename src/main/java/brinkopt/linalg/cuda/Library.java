package brinkopt.linalg.cuda;

import brinkopt.linalg.DeviceFailure;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** NVIDIA's libraries, and what to tell a user when one does not load. */
enum Library {
    DRIVER("the NVIDIA driver", "libcuda.so.1", "nvcuda.dll", ""),
    COMPILER(
            "NVRTC",
            "libnvrtc.so.12 or libnvrtc.so.13",
            "nvrtc64_120_0.dll or nvrtc64_130_0.dll",
            "; install CUDA 12 or 13"),
    SPARSE("cuSPARSE", "libcusparse.so.12", "cusparse64_12.dll", "; install CUDA 12 or 13"),
    BLAS("cuBLAS 12", "libcublas.so.12", "cublas64_12.dll", "");

    /** The loader's words, among the stack traces that the bindings put into their message. */
    private static final Pattern REASON =
            Pattern.compile("[^\\s:]+\\.(?:so[.\\d]*|dll|tmp): (?!\\S+\\.so[.\\d]*: )(.+)");

    /** What the loader says of a file that it may not execute. */
    private static final String NOT_EXECUTABLE = "failed to map segment from shared object";

    private final String title;
    private final String onLinux;
    private final String onWindows;
    private final String advice;

    Library(String title, String onLinux, String onWindows, String advice) {
        this.title = title;
        this.onLinux = onLinux;
        this.onWindows = onWindows;
        this.advice = advice;
    }

    /** The names of its files on this system. */
    List<String> files() {
        return List.of((System.getProperty("os.name", "").startsWith("Windows") ? onWindows : onLinux).split(" or "));
    }

    /** Without a driver there is no card, and cuSPARSE and cuBLAS are optional. But a card needs the compiler. */
    DeviceFailure failure(LinkageError error) {
        String system = System.getProperty("os.name", "") + " on " + System.getProperty("os.arch");
        if (!system.matches("(Linux|Windows.*) on (amd64|x86_64)")) {
            return DeviceFailure.absent("the CUDA bindings need Linux or Windows on x86-64, not " + system);
        }
        String name = title + " (" + String.join(" or ", files()) + ")";
        Optional<String> reason = reason(error);
        if (reason.isEmpty()) {
            String message = name + " was not found" + advice;
            return this == COMPILER ? new DeviceFailure(message, error) : DeviceFailure.absent(message);
        }
        if (reason.get().contains(NOT_EXECUTABLE) && files().stream().noneMatch(reason.get()::contains)) {
            return new DeviceFailure(
                    "the bindings of " + title + " are unpacked into a temporary folder that seems to be mounted"
                            + " noexec (" + reason.get() + "); name another with"
                            + " JAVA_TOOL_OPTIONS=\"-Djava.io.tmpdir=FOLDER -Djna.tmpdir=FOLDER\"",
                    error);
        }
        return new DeviceFailure(name + " could not be loaded: " + reason.get(), error);
    }

    /** The first complaint that is not of this library's own absence. Windows does not name what is absent. */
    private Optional<String> reason(Throwable error) {
        StringBuilder text = new StringBuilder();
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            text.append(cause.getMessage()).append('\n');
        }
        return REASON.matcher(text)
                .results()
                .filter(match -> !match.group(1).startsWith("Can't find dependent libraries"))
                .map(match -> match.group().replace("\0", "").strip())
                .filter(line -> files().stream().noneMatch(file -> line.contains(file + ": cannot open shared object")))
                .findFirst();
    }
}
