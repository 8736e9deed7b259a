package brinkopt.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import brinkopt.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PrintTest {
    @Test
    void theTicksOfAnAxisHaveOneStyle() {
        double[] ticks = {1e3, 1e4, 1e5};
        assertEquals(
                List.of("1e3", "1e4", "1e5"),
                Arrays.stream(ticks).mapToObj(tick -> Axis.label(tick, ticks)).toList());
        assertEquals("1000", Axis.label(1e3, new double[] {1e3, 1e4}));
    }

    @ParameterizedTest
    @CsvSource({
        "l-shape, refinement.steps=30, mesh-and-active-sets.svg, true",
        "cube, refinement.steps=0, mesh-and-active-sets-z-0.5.svg, false"
    })
    void aMeshIsPrintedAsLinesWithAnInsetWhereItIsGraded(
            String name, String overrides, String file, boolean inset, @TempDir Path out) throws IOException {
        Run.on("solve", "configs/" + name + ".toml", overrides, "--out", out, "--figures")
                .succeeded();
        String svg = Files.readString(out.resolve("figures").resolve(file));
        assertEquals(inset ? 3 : 2, svg.split("stroke='#333'").length);
        assertEquals(inset, svg.contains("×"));
        assertFalse(Files.readString(out.resolve("report.html")).contains("stroke='#333'"));
    }
}
