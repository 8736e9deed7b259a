package brinkopt.linalg.cuda;

import brinkopt.linalg.DeviceFailure;
import brinkopt.runtime.LoadedFile;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** NVIDIA's run-time compiler. It is called through JNA, since JCuda's binding loads only the one of CUDA 12. */
final class Nvrtc {
    private final NativeLibrary library = load();

    private static NativeLibrary load() {
        StringBuilder complaints = new StringBuilder();
        for (String file : Library.COMPILER.files()) {
            try {
                return NativeLibrary.getInstance(file.replace(".dll", ""));
            } catch (LinkageError e) {
                complaints.append(e.getMessage()).append('\n');
            }
        }
        throw Library.COMPILER.failure(new LinkageError(complaints.toString()));
    }

    private int[] majorAndMinor() {
        int[] major = new int[1];
        int[] minor = new int[1];
        call("nvrtcVersion", major, minor);
        return new int[] {major[0], minor[0]};
    }

    int major() {
        return majorAndMinor()[0];
    }

    String version() {
        return major() + "." + majorAndMinor()[1];
    }

    /** Its file, which tells updates of one version apart. */
    Optional<Path> file() {
        return LoadedFile.of(library.getFunction("nvrtcVersion"))
                .or(() -> Optional.ofNullable(library.getFile()).map(File::toPath));
    }

    /** What a cached kernel must have been compiled by. An update may mend a miscompilation and keep the version. */
    String identity() {
        return version()
                + file().map(Path::toFile)
                        .map(file -> " " + file + " " + file.length() + " " + file.lastModified())
                        .orElse("");
    }

    /** A cubin for the card or, if the card is newer than this compiler, PTX that the driver finishes. */
    byte[] compile(String name, String source, List<String> options, int architecture) {
        int[] count = new int[1];
        call("nvrtcGetNumSupportedArchs", count);
        int[] known = new int[count[0]];
        call("nvrtcGetSupportedArchs", known);
        int nearest = Arrays.stream(known)
                .filter(one -> one <= architecture)
                .max()
                .orElseThrow(() -> new DeviceFailure("NVRTC " + version() + " does not support this card (sm_"
                        + architecture + "); install an older CUDA"));
        boolean exact = nearest == architecture;
        String[] all = Stream.concat(
                        options.stream(),
                        Stream.of("--std=c++17", "--gpu-architecture=" + (exact ? "sm_" : "compute_") + nearest))
                .toArray(String[]::new);
        PointerByReference program = new PointerByReference();
        call("nvrtcCreateProgram", program, source, name, 0, Pointer.NULL, Pointer.NULL);
        try {
            if (library.getFunction("nvrtcCompileProgram").invokeInt(new Object[] {program.getValue(), all.length, all})
                    != 0) {
                String log = new String(result(program.getValue(), "ProgramLog"), StandardCharsets.UTF_8);
                throw new DeviceFailure("NVRTC could not compile " + name + ": "
                        + log.replace("\0", "").strip().replaceAll("\\s+", " "));
            }
            return result(program.getValue(), exact ? "CUBIN" : "PTX");
        } finally {
            call("nvrtcDestroyProgram", program);
        }
    }

    private byte[] result(Pointer program, String kind) {
        long[] size = new long[1];
        call("nvrtcGet" + kind + "Size", program, size);
        byte[] bytes = new byte[Math.toIntExact(size[0])];
        call("nvrtcGet" + kind, program, bytes);
        return bytes;
    }

    private void call(String function, Object... arguments) {
        int code = library.getFunction(function).invokeInt(arguments);
        if (code != 0) {
            throw new DeviceFailure(function + " failed with "
                    + library.getFunction("nvrtcGetErrorString").invokeString(new Object[] {code}, false));
        }
    }
}
