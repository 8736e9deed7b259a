package brinkopt.optimize;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Models;
import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.Tools;
import brinkopt.adapt.Column;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.api.Optimization;
import brinkopt.api.Result;
import brinkopt.fem.FlowSpace;
import brinkopt.io.problem.ProblemFile;
import brinkopt.mesh.Locator;
import brinkopt.model.discrete.Model;
import brinkopt.model.results.BoundaryTotals;
import brinkopt.model.results.FacetSums;
import brinkopt.model.results.Reynolds;
import brinkopt.model.results.Solution;
import brinkopt.model.results.SolutionProbe;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Streamline diffusion, grad-div and backflow, on meshes too coarse for their flows. */
public class StabilizationTest {
    /** A jet enters through half of one side, and draws fluid back in through the other. */
    public static final String JET = """
        [mesh]
        shape = "square"
        cells = 10
        [flow]
        density = 2000
        [boundary.left]
        velocity = ["max(0, 16*(y-0.5)*(1-y))", 0]
        [boundary.right]
        outflow = true
        """;

    @TempDir
    Path folder;

    public static Study flow(String text, String overrides, String control, Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("flow.toml"), text);
        return ProblemFile.readForSimulation(file, Problems.split(overrides), control, null, note -> {})
                .study();
    }

    /** Streamline diffusion that left out the force, the drag or the pressure would miss it. */
    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {"square; [y^2+x,x^2-y]; [0,0]", "cube; [y^2+x,z^2-y,x*y]; [0,0,0]"})
    void aQuadraticFlowStaysExact(String shape, String velocity, String zero) {
        String text =
                "[control]\nalpha = 1\nlower = 7\nupper = 9\n[exact]\npressure = '300*(x-2*y)'\nadjoint_pressure = 0\n";
        Study study = Problems.parse(
                text,
                "mesh.cells=3 flow.density=400 mesh.shape=" + shape + " exact.velocity=" + velocity
                        + " exact.adjoint_velocity=" + zero);
        Step step = Problems.last(study);
        assertTrue(Reynolds.of(study.problem(), step.solution()).coarseShare() > 0.5);
        assertEquals(0, step.figures().get(Column.ERROR_VELOCITY), 1e-7);
    }

    @Test
    void resolvedFlowsAreNotChanged() {
        Study with = Problems.parse(Problems.CHANNEL, "flow.density=20");
        Study without = Problems.parse(Problems.CHANNEL, "flow.density=20 discretization.stabilization=none");
        assertArrayEquals(
                Problems.last(without).solution().flow(),
                Problems.last(with).solution().flow());
    }

    /** On a coarser mesh the first solution is a spurious one, whose large error would flatter the rate. */
    @Test
    void errorsFallAtLeastAtTheElementsRate() {
        Study study = Problems.config("smooth", "flow.density=1200 mesh.cells=7 refinement.steps=2");
        List<Step> steps = Problems.run(study);
        assertTrue(Reynolds.of(study.problem(), steps.get(2).solution()).coarseShare() > 0.2);
        assertTrue(Problems.rate(steps, 0, Column.ERROR_VELOCITY) < -0.95);
        assertTrue(Problems.rate(steps, 0, Column.ERROR_ADJOINT_VELOCITY) < -0.95);
    }

    /** From noise Newton's method finds no flow, however short the control's step. */
    @Test
    void aWarmStartThatIsNearNoFlowEndsAtTheColdOnesSolution() {
        Study study = Problems.config("smooth", "flow.density=600 mesh.cells=8 refinement.steps=0");
        Solution cold = Problems.last(study).solution();
        Model model = Models.onCpu(study);
        double[] noise = Problems.random(new Random(1), cold.flow().length);
        Arrays.setAll(noise, k -> 30 * noise[k]);
        try (KktSystem system = new KktSystem(model, study.solver());
                Residual warm = Optimizer.solve(system, new Guess(noise, cold.control()))
                        .residual()) {
            Problems.assertClose(cold.control(), warm.at().control().toArray(), 1e-4);
        }
    }

    /** Fluid is sucked through a wall that drags it along. Upstream of the thin layer there, it must not move along. */
    @Test
    void aLayerThatTheCellsMissLeavesNoWigglesUpstream() throws IOException {
        String text = "[mesh]\nshape = 'square'\ncells = 8\n[flow]\ndensity = 1500\n"
                + "[boundary.all]\nvelocity = [1, 'exp(1500*(x-1))']";
        double[] wiggles = new double[2];
        for (int k = 0; k < 2; k++) {
            Study study = flow(
                    text,
                    "solver.method=direct discretization.stabilization=" + (k == 0 ? "auto" : "none"),
                    "0",
                    folder);
            Solution solution = Problems.last(study).solution();
            SolutionProbe probe = new SolutionProbe(
                    study.problem(), solution, new Locator(solution.space().mesh()));
            for (double x = 0.05; x < 0.7; x += 0.01) {
                probe.moveTo(new double[] {x, 0.45});
                wiggles[k] = Math.max(wiggles[k], Math.abs(probe.velocity(FlowSpace.STATE)[1]));
            }
        }
        assertTrue(wiggles[0] < 0.02 && wiggles[1] > 10 * wiggles[0], Arrays.toString(wiggles));
    }

    @Test
    void anOutletWithBackflowTakesFewerSteps() throws IOException {
        double with = Problems.last(flow(JET, "", "0", folder)).figures().get(Column.NEWTON_ITERATIONS);
        assertTrue(with <= 14, "steps " + with);
    }

    @Test
    void anOpenInletKeepsItsPressure() throws IOException {
        Study study =
                flow(JET.replaceAll("velocity = .*", "pressure = 8"), "mesh.cells=4 flow.density=500", "0", folder);
        BoundaryTotals outlet = BoundaryTotals.of(
                        new FacetSums(study.problem(), Problems.last(study).solution()))
                .get("right");
        assertEquals(8.0 / 12, outlet.flux(), 1e-8);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "solver.last_resort=false",
                "solver.method=direct",
                "solver.method=mumps",
                "solver.method=minres flow.density=100"
            })
    void everyMethodFindsTheSameFlow(String overrides) throws IOException {
        Study study = flow(JET, overrides, "3*x", folder);
        Tools.requireInstalled(study.solver().method());
        Step step = Problems.last(study);
        Study usual = study.with(SolverSettings.DEFAULT);
        Problems.assertClose(
                Problems.last(usual).solution().flow(), step.solution().flow(), 1e-7);
        assertEquals(study.solver().method().isIterative(), step.hostFactorizations() == 0);
    }

    @Test
    void aFoldIsNamedAndALinearSolversFailureIsNotTakenForOne() throws IOException {
        // A drop in pressure can drive only so much through a channel that widens, since that recovers pressure.
        Path file = Files.writeString(folder.resolve("fold.toml"), JET.replaceAll("velocity = .*", "pressure = 300"));
        String diffuser = "1e5*(x<0.3)*(abs(y-0.5)>0.2)";
        Run.on("simulate", file, "", "--control", diffuser, "--out", folder.resolve("a"))
                .failed(4, "no steady flow was found", "folds");
        Files.writeString(file, JET);
        Run run = Run.on(
                        "simulate",
                        file,
                        "solver.last_resort=false solver.max_linear_iterations=8",
                        "--control",
                        "0",
                        "--out",
                        folder.resolve("b"))
                .failed(4, "gmres broke down", "solver.last_resort");
        assertFalse(run.err().contains("no steady flow"), run.err());
    }

    /** A square duct's series solution. With a unit pressure gradient its peak is 0.0736714. */
    @Tag("long")
    @Test
    void aDuctAtRe1000WithFiveCellsAcrossAndMeasuredEndsHasItsExactDrop(@TempDir Path out) throws IOException {
        StringBuilder rows = new StringBuilder("x,y,z,u,v,w\n");
        for (int k = 0; k < 1000; k++) {
            double y = k / 10 % 10 / 10.0 + 0.05;
            double z = k / 100 / 10.0 + 0.05;
            double u = IntStream.range(0, 60)
                    .map(n -> 2 * n + 1)
                    .mapToDouble(n -> 4
                            / Math.pow(n * Math.PI, 3)
                            * Math.sin(n * Math.PI * y)
                            * (1 - Math.cosh(n * Math.PI * (z - 0.5)) / Math.cosh(n * Math.PI / 2)))
                    .sum();
            rows.append((k % 10 / 10.0 + 0.05) + "," + y + "," + z + "," + u / 0.0736714 + ",0,0\n");
        }
        Result result = Optimization.create()
                .set("solver.backend", "cpu")
                .set("solver.last_resort", false)
                .set("solver.tolerance", 1e-5)
                .set("mesh.shape", "cube")
                .set("mesh.cells", 5)
                .set("flow.density", 1000)
                .set("boundary.left.measured", true)
                .set("boundary.right.measured", true)
                .set("target.file", Files.writeString(out.resolve("duct.csv"), rows))
                .set("target.fit", "points")
                .run();
        assertEquals(1, 0.0736714 * (result.meanPressure("left") - result.meanPressure("right")), 0.05);
        assertEquals(0, result.hostFactorizations());
    }

    @Test
    void aProblemWithNothingToFitIsRefused() throws IOException {
        Path file = Files.writeString(folder.resolve("none.toml"), JET + "[target]\nvelocity = [1, 0]");
        Run.on("solve", file, "", "--out", folder.resolve("a")).failed(2, "[control]", "nothing to fit");
    }
}
