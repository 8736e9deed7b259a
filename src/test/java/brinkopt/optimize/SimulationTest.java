package brinkopt.optimize;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.Tools;
import brinkopt.adapt.MeshSolve;
import brinkopt.adapt.Stage;
import brinkopt.adapt.Study;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.model.results.Solution;
import brinkopt.optimize.linear.Method;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimulationTest {
    /** A problem whose bounds leave the control no room has the same state, and solves for an adjoint too. */
    @ParameterizedTest
    @CsvSource({"obstacle, GMRES", "obstacle, MINRES", "obstacle, DIRECT", "obstacle, MUMPS", "duct, GMRES"})
    void theStateAloneIsThatOfTheWholeSystem(String name, Method method) {
        Tools.requireInstalled(method);
        Study whole =
                Problems.config(name, "refinement.steps=0 control.alpha=1 control.lower=30 control.upper=30.00000001");
        Solution alone = Problems.last(Problems.simulation(name, "refinement.steps=0 solver.method=" + method, "30"))
                .solution();
        double[] expected = Problems.last(whole).solution().flow();
        Arrays.setAll(expected, k -> k % 2 == FlowSpace.STATE ? expected[k] : 0);
        Problems.assertClose(expected, alone.flow(), 1e-7);
    }

    @Test
    void itsSystemHasHalfTheUnknowns() {
        String direct = "mesh.cells=8 refinement.steps=0 solver.method=direct";
        assertTrue(3 * factorEntries(Problems.simulation("l-shape", direct, "1"))
                < factorEntries(Problems.config("l-shape", direct)));
    }

    private static long factorEntries(Study study) {
        try (MeshSolve solve = MeshSolve.of(study, Stage.first(study), new CpuBackend())) {
            return solve.system().footprint().factorEntries();
        }
    }

    @Test
    void itNeedsNoTargetAndNoControl(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("flow.toml"), Problems.CHANNEL.substring(0, Problems.CHANNEL.indexOf("[target]")));
        Run.of("simulate", file, "--control", "0", "--points", "3", "--out", folder.resolve("out"))
                .succeeded();
        assertEquals(
                1,
                Double.parseDouble(Files.readAllLines(folder.resolve("out/velocity.csv"))
                        .get(5)
                        .split(",")[2]),
                1e-8);
    }
}
