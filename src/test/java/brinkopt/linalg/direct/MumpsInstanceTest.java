package brinkopt.linalg.direct;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Tools;
import brinkopt.error.ResourceException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Mock libraries that write a version and INFOG(1) where a release has them. */
class MumpsInstanceTest {
    @TempDir
    Path prefix;

    private String mock(String version, int versionAt, int infogAt) throws IOException {
        Tools.require(Tools.works("g++", "--version"), "g++");
        Path source = Files.writeString(
                prefix.resolve("mock.cpp"),
                "#include <cstring>\nextern \"C\" void dmumps_c(char* s) { std::strcpy(s + %d, \"%s\"); s[%d] = 7; }"
                        .formatted(versionAt, version, infogAt));
        Path library = Files.createDirectories(prefix.resolve("lib")).resolve(System.mapLibraryName("dmumps_seq"));
        Tools.run(new ProcessBuilder("g++", "-shared", "-fPIC", source.toString(), "-o", library.toString()))
                .succeeded();
        return library.toString();
    }

    @ParameterizedTest
    @CsvSource({"5.4.1, 7072, 6048", "5.6.2, 7072, 6048", "5.7.3, 7144, 6120", "5.8.2, 7144, 6120"})
    void eachVersionIsReadWithItsLayout(String version, int versionAt, int infogAt) throws IOException {
        try (MumpsInstance mumps = new MumpsInstance(List.of("absent", mock(version, versionAt, infogAt)), true)) {
            assertEquals(version, mumps.version());
            assertEquals(7, mumps.run(1));
        }
    }

    @ParameterizedTest
    @CsvSource({"5.3.5, 7072", "5.9.0, 7136", "5.6.2, 7144", "5.40.1, 7072"})
    void anotherVersionOrAnotherLayoutIsRefused(String version, int versionAt) throws IOException {
        List<String> names = List.of(mock(version, versionAt, 6048));
        String message = assertThrows(ResourceException.class, () -> new MumpsInstance(names, true))
                .getMessage();
        assertTrue(message.contains("version " + version) && message.contains("5.4 to 5.9"), message);
    }

    @Test
    void theNamesOfUbuntuAndCondaAreTried() throws IOException {
        List<String> wanted = List.of("libdmumps_seq-5.4.so", "libdmumps_seq-5.6.so");
        assertTrue(MumpsInstance.names(prefix.toString()).containsAll(wanted));
        List<String> ofConda = List.of(mock("5.9.0", 7144, 6120));
        assertEquals(ofConda, MumpsInstance.names(prefix.toString()));
        try (MumpsInstance mumps = new MumpsInstance(ofConda, true)) {
            assertEquals("MUMPS 5.9.0, " + Path.of(ofConda.get(0)).toRealPath(), mumps.describe());
        }
    }

    @Test
    void aLibraryThatDoesNotLoadIsNotCalledMissing() throws IOException {
        String file = Files.writeString(prefix.resolve("short.so"), "text").toString();
        String message = assertThrows(ResourceException.class, () -> new MumpsInstance(List.of(file, "absent"), true))
                .getMessage();
        assertTrue(message.startsWith(file + " does not load: "), message);
    }
}
