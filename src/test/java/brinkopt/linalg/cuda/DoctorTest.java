package brinkopt.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DoctorTest {
    @AfterEach
    void reset() {
        StandIns.reset();
    }

    @Tag("long")
    @Test
    void verifiesAndTimesTheCard(@TempDir Path folder) throws IOException {
        StandIns.load();
        Path file = folder.resolve("table.md");
        String out = Run.of("doctor", "--benchmark", file, "--unknowns", 1200)
                .succeeded()
                .out();
        assertTrue(out.contains("estimator terms") && out.contains("gmres against direct"), out);
        assertFalse(out.contains("FAILED") || out.contains("direct against"), out);
        assertEquals(!StandIns.REAL, Files.readString(file).contains("not a GPU"));
        List<String> table = Files.readAllLines(file);
        for (String device : List.of("cpu", "cuda, own", "cuda, vendor")) {
            String row = "\\| (square|cube) \\d+ \\| \\d+ \\| " + device + "( \\| [\\d.]+){5} \\|";
            assertEquals(4, table.stream().filter(line -> line.matches(row)).count(), table.toString());
        }
    }

    /** The driver's code 100 says that there is no card, and 803 that its parts do not match. */
    @Tag("long")
    @ParameterizedTest
    @CsvSource({"100, 0, cuda: not available", "803, 3, cuda: FAILED"})
    void failsOnlyIfACardIsThereAndDoesNotOpen(int answer, int code, String words) {
        StandIns.loadStandInsOnly();
        StandIns.set("failInit", answer);
        Run run = Run.of("doctor");
        assertEquals(code, run.code(), run.out());
        assertTrue(run.out().contains(words), run.out());
    }
}
