package brinkopt.optimize;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.adapt.Column;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.fem.FlowSpace;
import brinkopt.mesh.Locator;
import brinkopt.model.results.Solution;
import brinkopt.model.results.SolutionProbe;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InertiaTest {
    /** Botella and Peyret's extremes. On this coarse mesh the lid's corners cost a few percent. */
    @Test
    void continuationFindsTheCavitysFlowAtReynolds1000() {
        Study study = Problems.simulation("cavity", "mesh.cells=20", "0");
        Solution solution = Problems.last(study).solution();
        SolutionProbe probe = new SolutionProbe(
                study.problem(), solution, new Locator(solution.space().mesh()));
        double[][] extremes = {{0.5, 0.1717, 0, -0.388570}, {0.9092, 0.5, 1, -0.527077}, {0.1578, 0.5, 1, 0.376945}};
        for (double[] extreme : extremes) {
            probe.moveTo(new double[] {extreme[0], extreme[1]});
            assertEquals(1, probe.velocity(FlowSpace.STATE)[(int) extreme[2]] / extreme[3], 0.06);
        }
    }

    @Test
    void aFlowThatIsNotFoundSaysHowFarItGot(@TempDir Path out) {
        Run.on(
                        "simulate",
                        "configs/cavity.toml",
                        "mesh.cells=4 flow.density=1e4 discretization.stabilization=none",
                        "--control",
                        "0",
                        "--out",
                        out)
                .failed(4, "no steady flow was found for flow.density = 10000", "continuation reached 0.");
    }

    @Test
    void checkAndTheReportGiveTheReynoldsNumberAndWarn(@TempDir Path out) throws IOException {
        String checked = Run.on("check", "configs/obstacle.toml", "flow.density=400")
                .succeeded()
                .out();
        assertTrue(checked.contains("the Reynolds number is") && checked.contains("stabilised there"), checked);
        assertFalse(checked.contains("warning"), checked);
        assertFalse(Run.on("check", "configs/obstacle.toml", "flow.density=20")
                .out()
                .contains("too coarse"));
        assertTrue(Run.on("check", "configs/cavity.toml", "mesh.cells=4")
                .succeeded()
                .out()
                .contains("is 1000"));
        Run run = Run.on(
                        "simulate",
                        "configs/cavity.toml",
                        "mesh.cells=6 flow.density=0.3 discretization.stabilization=none",
                        "--control",
                        "0",
                        "--out",
                        out)
                .succeeded();
        assertTrue(run.err().contains("too coarse"), run.err());
        assertEquals(300, Run.summary(out).get("reynolds_number").asDouble(), 1e-9);
        assertTrue(Files.readString(out.resolve("report.html")).contains("the Reynolds number is 300"));
    }

    /** The estimators have the convection too, or they would not fall with the error. */
    @Test
    void errorsAndEstimatorsFallAtTheElementsRate() {
        List<Step> steps = Problems.run(Problems.config(
                "smooth", "flow.density=50 mesh.cells=6 refinement.strategy=uniform refinement.steps=2"));
        for (Column column : List.of(
                Column.ERROR_VELOCITY,
                Column.ERROR_ADJOINT_VELOCITY,
                Column.ESTIMATOR_STATE,
                Column.ESTIMATOR_ADJOINT)) {
            assertEquals(-1, Problems.rate(steps, 1, column), 0.15, column.key());
        }
    }

    @Test
    void iterationsDoNotGrowWithTheMesh() {
        String common = "flow.density=50 control.alpha=1e-2 mesh.cells=";
        double coarse = Problems.last(Problems.parse(Problems.CHANNEL, common + 10))
                .figures()
                .get(Column.LINEAR_ITERATIONS);
        double fine = Problems.last(Problems.parse(Problems.CHANNEL, common + 40))
                .figures()
                .get(Column.LINEAR_ITERATIONS);
        assertTrue(fine <= 1.5 * coarse && fine < 200, coarse + " and " + fine);
    }

    @Test
    void aRunWithSlipAndInertiaResumes(@TempDir Path out) throws IOException {
        Run.on("solve", "configs/half-channel.toml", "refinement.steps=1", "--out", out.resolve("a"))
                .succeeded();
        Run.on("solve", "configs/half-channel.toml", "refinement.steps=2", "--out", out.resolve("a"), "--resume")
                .succeeded();
        Run.on("solve", "configs/half-channel.toml", "refinement.steps=2", "--out", out.resolve("b"))
                .succeeded();
        assertEquals(
                Run.summary(out.resolve("b")).get("boundaries"),
                Run.summary(out.resolve("a")).get("boundaries"));
        Run.on("solve", "configs/half-channel.toml", "flow.density=21", "--out", out.resolve("a"), "--resume")
                .failed(2, "flow.density");
    }
}
