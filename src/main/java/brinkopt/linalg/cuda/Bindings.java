package brinkopt.linalg.cuda;

import brinkopt.linalg.DeviceFailure;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.IntSupplier;
import java.util.stream.Stream;

/**
 * Loads JCuda's native libraries. It unpacks them under fixed names into the temporary folder and trusts a file that is
 * there, which another user or a killed run could have left. So it gets a new, private folder, and only with a driver.
 */
final class Bindings {
    private static final String TEMPORARY = "java.io.tmpdir";

    private Bindings() {}

    /** The first call of a library. It throws what a {@link Library} says of a failure to load. */
    static synchronized int firstCall(Library library, IntSupplier call) {
        if (!hasDriver()) {
            throw Library.DRIVER.failure(new LinkageError(""));
        }
        String shared = System.getProperty(TEMPORARY);
        try {
            Path folder = Files.createTempDirectory(Path.of(shared), "brinkopt-");
            System.setProperty(TEMPORARY, folder.toString());
            try {
                return call.getAsInt();
            } catch (LinkageError e) {
                throw library.failure(e);
            } finally {
                System.setProperty(TEMPORARY, shared);
                remove(folder.toFile());
            }
        } catch (IOException e) {
            throw new DeviceFailure(
                    "the CUDA bindings cannot be unpacked in " + shared
                            + "; name another folder with JAVA_TOOL_OPTIONS=-Djava.io.tmpdir=FOLDER",
                    e);
        }
    }

    /** A loaded library needs its file no more, except on Windows. */
    private static void remove(File file) {
        Stream.ofNullable(file.listFiles()).flatMap(Arrays::stream).forEach(Bindings::remove);
        if (!file.delete()) {
            file.deleteOnExit();
        }
    }

    /** Whether the loader has the driver already, or would find it. This runs no native code. */
    private static boolean hasDriver() {
        String name = Library.DRIVER.files().get(0);
        Stream<String> paths =
                Stream.of("LD_LIBRARY_PATH", "PATH").flatMap(key -> Stream.ofNullable(System.getenv(key)));
        Stream<String> usual = Stream.of(
                "/lib",
                "/lib64",
                "/usr/lib",
                "/usr/lib64",
                "/usr/lib/x86_64-linux-gnu",
                "/run/opengl-driver/lib",
                System.getenv("SystemRoot") + "\\System32");
        return mentions("/proc/self/maps", "libcuda.so")
                || mentions("/etc/ld.so.cache", name)
                || Stream.concat(paths.flatMap(list -> Arrays.stream(list.split(File.pathSeparator, -1))), usual)
                        .anyMatch(folder -> new File(folder, name).exists());
    }

    private static boolean mentions(String file, String name) {
        try (InputStream in = new FileInputStream(file)) {
            return new String(in.readAllBytes(), StandardCharsets.ISO_8859_1).contains(name);
        } catch (IOException e) {
            return false;
        }
    }
}
