import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Packs the Python package and the jars as a wheel, so that the build needs no Python. Its argument is the version. */
public final class Wheel {
    private static final String METADATA = """
            Metadata-Version: 2.1
            Name: brinkopt
            Version: %s
            Summary: Finds the permeability field that produces a measured or wanted flow.
            Requires-Python: >=3.9
            Requires-Dist: JPype1>=1.4
            Requires-Dist: numpy>=1.21
            """;

    private static final String WHEEL =
            "Wheel-Version: 1.0\nGenerator: brinkopt\nRoot-Is-Purelib: true\nTag: py3-none-any\n";

    private Wheel() {}

    public static void main(String[] arguments) throws IOException, NoSuchAlgorithmException {
        String name = "brinkopt-" + arguments[0];
        Map<String, byte[]> files = new TreeMap<>();
        add(Path.of("src/main/python/brinkopt"), "brinkopt/", files);
        add(Path.of("target/lib"), "brinkopt/java/lib/", files);
        files.put("brinkopt/java/brinkopt.jar", Files.readAllBytes(Path.of("target/brinkopt.jar")));
        files.put("brinkopt/java/jvm.options", Files.readAllBytes(Path.of("src/dist/jvm.options")));
        files.put(name + ".dist-info/METADATA", METADATA.formatted(arguments[0]).getBytes(StandardCharsets.UTF_8));
        files.put(name + ".dist-info/WHEEL", WHEEL.getBytes(StandardCharsets.UTF_8));
        StringBuilder record = new StringBuilder(name + ".dist-info/RECORD,,\n");
        for (Map.Entry<String, byte[]> file : files.entrySet()) {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(file.getValue());
            record.append(file.getKey() + ",sha256="
                    + Base64.getUrlEncoder().withoutPadding().encodeToString(digest) + "," + file.getValue().length
                    + "\n");
        }
        files.put(name + ".dist-info/RECORD", record.toString().getBytes(StandardCharsets.UTF_8));
        try (ZipOutputStream zip =
                new ZipOutputStream(Files.newOutputStream(Path.of("target", name + "-py3-none-any.whl")))) {
            // The jars are packed already.
            zip.setLevel(1);
            for (Map.Entry<String, byte[]> file : files.entrySet()) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                zip.write(file.getValue());
            }
        }
    }

    private static void add(Path folder, String prefix, Map<String, byte[]> files) throws IOException {
        try (Stream<Path> all = Files.list(folder)) {
            for (Path file : all.filter(Files::isRegularFile).toList()) {
                files.put(prefix + file.getFileName(), Files.readAllBytes(file));
            }
        }
    }
}
