package brinkopt.linalg.cuda;

import brinkopt.linalg.DeviceFailure;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.PointerByReference;
import java.io.File;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** NVIDIA's run-time compiler. It is called through JNA, since JCuda's binding loads only the one of CUDA 12. */
final class Nvrtc {
    private static final List<String> ON_LINUX = List.of("libnvrtc.so.12", "libnvrtc.so.13");
    private static final List<String> ON_WINDOWS = List.of("nvrtc64_120_0", "nvrtc64_130_0");

    private final NativeLibrary library = load();

    private static NativeLibrary load() {
        LinkageError cause = new LinkageError();
        for (String name : File.separatorChar == '/' ? ON_LINUX : ON_WINDOWS) {
            try {
                return NativeLibrary.getInstance(name);
            } catch (LinkageError e) {
                cause = e;
            }
        }
        throw Status.missing(
                "NVRTC",
                String.join(" or ", ON_LINUX),
                String.join(".dll or ", ON_WINDOWS) + ".dll",
                "; install CUDA 12 or 13",
                cause);
    }

    String version() {
        int[] major = new int[1];
        int[] minor = new int[1];
        call("nvrtcVersion", major, minor);
        return major[0] + "." + minor[0];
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
