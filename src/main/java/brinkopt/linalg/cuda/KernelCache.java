package brinkopt.linalg.cuda;

import brinkopt.runtime.Digest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Compiled kernels and the choice between them, on disk. An entry starts with its checksum; one that is damaged or
 * cannot be kept is made anew.
 */
final class KernelCache {
    private final Nvrtc compiler;
    private final Path folder;

    KernelCache(Nvrtc compiler, Path folder) {
        this.compiler = compiler;
        this.folder = folder;
    }

    /** BRINKOPT_CACHE, or brinkopt in the user's cache folder. */
    static Path defaultFolder() {
        return variable("BRINKOPT_CACHE")
                .orElseGet(() -> variable("XDG_CACHE_HOME")
                        .or(() -> variable("LOCALAPPDATA"))
                        .orElseGet(() -> Path.of(System.getProperty("user.home", "."), ".cache"))
                        .resolve("brinkopt"));
    }

    private static Optional<Path> variable(String name) {
        return Optional.ofNullable(System.getenv(name))
                .filter(value -> !value.isEmpty())
                .map(Path::of);
    }

    /** What the driver loads on this card. */
    byte[] image(KernelSource source, String cardName, int architecture) {
        String text = source.text();
        String key = Digest.hex(text, source.macros(), compiler.identity(), cardName, architecture);
        return entry(key + ".bin", () -> compiler.compile(source.file(), text, source.macros(), architecture));
    }

    /** The bytes that are kept under a name, or else new ones. */
    byte[] entry(String name, Supplier<byte[]> maker) {
        Path file = folder.resolve(name);
        return read(file).orElseGet(() -> {
            byte[] bytes = maker.get();
            write(file, bytes);
            return bytes;
        });
    }

    private static Optional<byte[]> read(Path file) {
        try {
            byte[] stored = Files.readAllBytes(file);
            byte[] image = Arrays.copyOfRange(stored, Math.min(Digest.BYTES, stored.length), stored.length);
            return Arrays.equals(Digest.of(image), Arrays.copyOf(stored, Digest.BYTES))
                    ? Optional.of(image)
                    : Optional.empty();
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private void write(Path file, byte[] image) {
        try {
            Files.createDirectories(folder);
            Files.write(
                    file,
                    ByteBuffer.allocate(Digest.BYTES + image.length)
                            .put(Digest.of(image))
                            .put(image)
                            .array());
        } catch (IOException e) {
            // A cache only saves time, so the run goes on without it.
        }
    }
}
