package brinkopt.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.Tools;
import brinkopt.adapt.Column;
import brinkopt.adapt.Study;
import brinkopt.error.ResourceException;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FaultTest {
    @BeforeEach
    void load() {
        StandIns.loadStandInsOnly();
    }

    @AfterEach
    void reset() {
        StandIns.reset();
    }

    @ParameterizedTest
    @CsvSource({"allocations, failAllocation", "launches, failLaunch"})
    @Tag("long")
    void nothingStaysAliveWhereverARunFails(String counter, String trigger) {
        Study study = Problems.config(
                "smooth", "mesh.cells=6 refinement.steps=0 solver.tolerance=1e-2 discretization.quadrature_degree=4");
        long before = StandIns.get(counter);
        assertTrue(Problems.run(study, StandIns.CUDA, 1).get(0).figures().get(Column.NEWTON_ITERATIONS) > 1);
        assertEquals(0, StandIns.get("alive"));
        long calls = StandIns.get(counter) - before;
        long refusals = StandIns.get("refusals");
        for (long k = 1; k <= calls; k += Tools.ALL ? 1 : 11) {
            StandIns.set(trigger, StandIns.get(counter) + k);
            assertThrows(ResourceException.class, () -> Problems.run(study, StandIns.CUDA, 1), counter + " " + k);
            assertEquals(0, StandIns.get("alive"), counter + " " + k);
            StandIns.set("fault", 0);
        }
        assertEquals(refusals, StandIns.get("refusals"));
    }

    @Test
    void aFullCardEndsACudaRunAndMovesAnAutoRunToTheCpu(@TempDir Path out) throws IOException {
        String settings = "mesh.cells=10 discretization.quadrature_degree=6 solver.kernels=own refinement.steps=";
        StandIns.set("bytesPeak", 0);
        Run.on("solve", "configs/smooth.toml", settings + "1 solver.backend=cuda", "--out", out.resolve("fits"))
                .succeeded();
        StandIns.set("capacity", StandIns.get("bytesPeak"));
        Run.on("solve", "configs/smooth.toml", settings + "2 solver.backend=cuda", "--out", out.resolve("cuda"))
                .failed(3, "bytes are needed", "are free");
        assertEquals(2, Run.csv(out.resolve("cuda/history.csv")).size());
        Run auto = Run.on(
                        "solve",
                        "configs/smooth.toml",
                        settings + "2 solver.backend=auto",
                        "--out",
                        out.resolve("auto"))
                .succeeded();
        assertTrue(auto.err().contains("going on with the CPU, since the card is out of memory"), auto.err());
        assertEquals(3, Run.csv(out.resolve("auto/history.csv")).size());
        assertEquals(0, StandIns.get("alive"));
    }

    @Test
    void aFaultInAKernelMovesAnAutoRunToTheCpuWithOneNote(@TempDir Path out) throws IOException {
        StandIns.set("failLaunch", StandIns.get("launches") + 50);
        String settings = "mesh.cells=36 refinement.steps=0 solver.kernels=own solver.backend=auto";
        String notes = Run.on("solve", "configs/smooth.toml", settings, "--out", out)
                .succeeded()
                .err();
        assertEquals(
                1, notes.lines().filter(line -> line.contains("LAUNCH_FAILED")).count(), notes);
        assertEquals("cpu", Run.summary(out).get("backend").asText());
        assertEquals(0, StandIns.get("alive"));
    }
}
