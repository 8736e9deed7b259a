package brinkopt.optimize;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Media;
import brinkopt.Models;
import brinkopt.Phantoms;
import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.adapt.AdaptiveLoop;
import brinkopt.adapt.Column;
import brinkopt.adapt.Device;
import brinkopt.adapt.ErrorBars;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.api.Optimization;
import brinkopt.api.Result;
import brinkopt.io.problem.ProblemFile;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.model.discrete.DiscreteProblem;
import brinkopt.model.discrete.Gaussian;
import brinkopt.model.discrete.Model;
import brinkopt.model.discrete.Penalty;
import brinkopt.model.results.Fit;
import brinkopt.model.results.SectionTotals;
import brinkopt.model.results.Solution;
import brinkopt.model.statistics.Matern;
import brinkopt.optimize.linear.Method;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Several experiments, the smooth penalty, taps, sections and error bars. */
class PermeabilityTest {
    private static final String SECTIONS =
            "section.a.point=[0.2,0.5] section.a.normal=[1,0] section.b.point=[0.7,0.5] section.b.normal=[2,0.5] ";

    @TempDir
    static Path folder;

    private static Path sample;

    @BeforeAll
    static void simulate() throws IOException {
        sample = Media.sample(folder, 2, 12, 16, 2, 1);
    }

    private static Study study(Path file, String overrides) {
        return ProblemFile.read(file, Problems.split(overrides), note -> {}).study();
    }

    @Test
    void twoFlowsGiveTheFieldWithinItsErrorBarsAndPredictAnother() throws IOException {
        Path out = folder.resolve("two");
        String keys = SECTIONS + "solver.error_bars=true";
        Run.on("solve", sample, keys, "--out", out).succeeded();
        Result result = Optimization.fromFile(sample)
                .set("solver.backend", "cpu")
                .set("solver.error_bars", true)
                .run();
        double[] misses = new Random(1).doubles(400).toArray();
        double[] scaled = IntStream.range(0, 200)
                .mapToDouble(k -> {
                    // The centroid of a cell.
                    double[] p = {
                        ((int) (12 * misses[2 * k]) + 0.5) / 12, ((int) (12 * misses[2 * k + 1]) + 1.0 / 6) / 12
                    };
                    return Math.log(result.control(p) / Media.truth(p)) / result.logControlDeviation(p);
                })
                .toArray();
        assertEquals(
                0.8, Math.sqrt(Arrays.stream(scaled).map(x -> x * x).average().orElseThrow()), 0.5);
        JsonNode summary = Run.summary(out);
        for (String name : List.of("x", "y")) {
            String outlet = name.equals("x") ? "right" : "top";
            JsonNode found = summary.at("/experiments/" + name + "/boundaries/" + outlet);
            assertEquals(
                    Run.summary(folder.resolve(name))
                            .at("/boundaries/" + outlet + "/flux")
                            .asDouble(),
                    found.get("flux").asDouble(),
                    3 * found.get("flux_sd").asDouble());
            assertEquals(
                    found.get("flux_sd").asDouble(),
                    result.experiment(name).boundary(outlet).get("flux_sd"),
                    1e-4);
        }
        assertEquals(0, summary.at("/sections/a/drop_sd").asDouble());
        assertTrue(summary.at("/sections/b/drop_sd").asDouble() > 0);
        String report = Files.readString(out.resolve("report.html"));
        assertTrue(Stream.of("Permeability", "Deviation of log u", "Data and fit of experiment y", " ± ")
                .allMatch(report::contains));
        Run.on(
                        "simulate",
                        sample,
                        "",
                        "--experiment",
                        "y",
                        "--control",
                        out.resolve("solution.vtu"),
                        "--out",
                        folder.resolve("again"))
                .succeeded();
        assertEquals(
                result.experiment("y").flux("top"),
                Run.summary(folder.resolve("again")).at("/boundaries/top/flux").asDouble(),
                1e-6);
        Run.on("solve", sample, keys + " refinement.steps=1", "--out", out, "--resume")
                .succeeded();
        Step unbroken = Problems.last(study(sample, "refinement.steps=1"));
        assertEquals(
                1,
                Run.summary(out).at("/last_step/cost").asDouble()
                        / unbroken.figures().get(Column.COST),
                1e-6);
        assertTrue(Media.error(unbroken.solution()) < 0.04, "error " + Media.error(unbroken.solution()));
    }

    @Tag("long")
    @Test
    void theResultDependsNeitherOnUnitsNorOnTheMesh() {
        Step plain = Problems.last(study(sample, ""));
        Step scaled = Problems.last(study(
                sample,
                "flow.viscosity=1e-3 "
                        + Stream.of("x", "y")
                                .map(name -> "experiment." + name + ".target.velocity_scale=1e3 experiment." + name
                                        + ".target.noise=20 ")
                                .collect(Collectors.joining())));
        assertEquals(1e-3, scaled.solution().controlNorm() / plain.solution().controlNorm(), 1e-6);
        Step fine = Problems.last(study(sample, "mesh.cells=24"));
        assertEquals(1, fine.solution().controlNorm() / plain.solution().controlNorm(), 0.03);
        assertEquals(
                1,
                Matern.of(
                                        2,
                                        fine.study()
                                                .problem()
                                                .control()
                                                .smoothness()
                                                .length(),
                                        fine.study()
                                                .problem()
                                                .control()
                                                .smoothness()
                                                .spread())
                                .tau()
                        / Matern.of(
                                        2,
                                        plain.study()
                                                .problem()
                                                .control()
                                                .smoothness()
                                                .length(),
                                        plain.study()
                                                .problem()
                                                .control()
                                                .smoothness()
                                                .spread())
                                .tau(),
                0.3);
    }

    @Test
    void tapsSetTheSizeThatVelocitiesLeaveOpen() throws IOException {
        Result truth = Optimization.create()
                .set("solver.backend", "cpu")
                .set("mesh.shape", "square")
                .set("mesh.cells", 12)
                .set("boundary.left.pressure", 2000)
                .set("boundary.right.pressure", 0)
                .set("target.velocity", List.of(0, 0))
                .set("control.alpha", 1e30)
                .set("control.lower", 0)
                .set("control.upper", 1e9)
                .set("control.prior", Media.TRUTH)
                .run();
        Files.write(
                folder.resolve("taps.csv"),
                Stream.concat(
                                Stream.of("x,y,pressure"),
                                Stream.of(0.1, 0.4, 0.9).map(x -> x + ",0.5," + (1e5 + truth.pressure(x, 0.5))))
                        .toList());
        Optimization fit = Optimization.create()
                .set("solver.backend", "cpu")
                .set("mesh.shape", "square")
                .set("mesh.cells", 12)
                .set("boundary.left.measured", true)
                .set("boundary.right.measured", true)
                .set("target.file", folder.resolve("x/velocity.csv"))
                .set("target.fit", "voxels")
                .set("target.noise", 0.02)
                .set("control.penalty", "smooth");
        assertTrue(fit.run().warnings().toString().contains("target.pressure_file"));
        Result found = fit.set("target.pressure_file", folder.resolve("taps.csv"))
                .set("target.pressure_noise", 5)
                .run();
        assertEquals(2000, found.meanPressure("left") - found.meanPressure("right"), 150);
        assertFalse(found.warnings().toString().contains("size of the drag"));
    }

    /** The dense Hessian comes from differences of whole solves, and shares no code with the Krylov method. */
    @Test
    void deviationsAreThoseOfTheDenseInverseHessian() {
        Study study = study(sample, "mesh.cells=3 control.length=0.8 control.spread=1 " + SECTIONS);
        Step step = Problems.last(study);
        ErrorBars bars;
        try (Device device = Device.open(Device.Choice.CPU, note -> {})) {
            bars = new AdaptiveLoop(study, device).review(step, false, true).errorBars();
        }
        Model model = Model.on(
                new CpuBackend(),
                IntStream.range(0, 2)
                        .mapToObj(k -> DiscreteProblem.assemble(
                                step.study().problems().get(k),
                                step.solutions().get(k).space()))
                        .toList());
        Gaussian prior = ((Penalty.Latent) model.control().penalty())
                .near(
                        model.backend(),
                        model.at(Models.iterate(model, null, step.solution().control())));
        int n = prior.size();
        double[][] precision = new double[n][];
        double[][] slopes = new double[n][];
        try (KktSystem system = new KktSystem(model, study.solver().with(Method.DIRECT))) {
            for (int i = 0; i < n; i++) {
                double[] unit = new double[n];
                unit[i] = 1;
                precision[i] = new double[n];
                prior.precision()
                        .apply(model.backend().vector(unit), model.backend().vector(precision[i]));
                double[] change = prior.toCells().times(unit);
                double[][] seen = Stream.of(1e-3, -1e-3)
                        .map(t -> readings(
                                system,
                                step,
                                IntStream.range(0, change.length)
                                        .mapToDouble(
                                                cell -> step.solution().control()[cell] * Math.exp(t * change[cell]))
                                        .toArray()))
                        .toArray(double[][]::new);
                slopes[i] = IntStream.range(0, seen[0].length)
                        .mapToDouble(k -> (seen[0][k] - seen[1][k]) / 2e-3)
                        .toArray();
            }
        }
        RealMatrix all = MatrixUtils.createRealMatrix(slopes);
        RealMatrix data = all.getSubMatrix(0, n - 1, 1, slopes[0].length - 1);
        double widening = IntStream.range(0, 2)
                .mapToDouble(k ->
                        Fit.of(study.problems().get(k), step.solutions().get(k)).chiSquare()
                                * 0.0004
                                / study.problems().get(k).target().noise().variance())
                .reduce(1, Math::max);
        RealMatrix covariance = MatrixUtils.inverse(
                        data.multiply(data.transpose()).add(MatrixUtils.createRealMatrix(precision)))
                .scalarMultiply(widening);
        ToDoubleFunction<RealVector> deviation = g -> Math.sqrt(g.dotProduct(covariance.operate(g)));
        assertEquals(
                1, bars.byKey("x", true, "b").get("drop_sd") / deviation.applyAsDouble(all.getColumnVector(0)), 0.01);
        for (int cell = 0; cell < bars.logControl().length; cell++) {
            int row = cell;
            assertEquals(
                    1,
                    bars.logControl()[cell]
                            / deviation.applyAsDouble(new ArrayRealVector(IntStream.range(0, n)
                                    .mapToDouble(i -> prior.toCells().get(row, i))
                                    .toArray())),
                    0.01);
        }
    }

    /** The first experiment's drop, and then each row's velocity over its noise. */
    private static double[] readings(KktSystem system, Step step, double[] control) {
        double[] flows = FlowStep.refine(system, Models.iterate(system.model, null, control), 0, null)
                .at()
                .flow()
                .toArray();
        List<Solution> solutions = IntStream.range(0, 2)
                .mapToObj(k -> new Solution(
                        step.solutions().get(k).space(),
                        Arrays.copyOfRange(flows, k * flows.length / 2, (k + 1) * flows.length / 2),
                        control,
                        true))
                .toList();
        DoubleStream rows = IntStream.range(0, 2)
                .boxed()
                .flatMapToDouble(k -> Arrays.stream(
                                Fit.of(step.study().problems().get(k), solutions.get(k))
                                        .fitted())
                        .map(v -> v
                                / Math.sqrt(step.study()
                                        .problems()
                                        .get(k)
                                        .target()
                                        .noise()
                                        .variance())));
        return DoubleStream.concat(
                        DoubleStream.of(SectionTotals.of(step.study().sections(), solutions.get(0))
                                .get("b")
                                .drop()),
                        rows)
                .toArray();
    }

    /** Of 256 rows with the noise 0.05, the mean speed is known to 0.05/16 if nothing else is. */
    @Test
    void aFitOfBoundariesKnowsItsFluxAboutAsWellAsTheMeanOfItsRows() throws IOException {
        Path rows =
                Phantoms.table(folder.resolve("plain.csv"), 2, 16, 0.05, p -> new double[] {4 * p[1] * (1 - p[1]), 0});
        Result result = Optimization.create()
                .set("solver.backend", "cpu")
                .set("mesh.shape", "square")
                .set("boundary.left.measured", true)
                .set("boundary.right.outflow", true)
                .set("target.file", rows)
                .set("target.fit", "points")
                .set("target.noise", 0.05)
                .set("solver.error_bars", true)
                .run();
        assertEquals(0.05 / 16, result.boundary("right").get("flux_sd"), 0.0006);
        assertEquals(2.0 / 3, result.flux("right"), 3 * result.boundary("right").get("flux_sd"));
        assertEquals(0, result.boundary("top").get("flux_sd"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "control.penalty=total-variation control.lower=0 control.upper=inf",
                "control.penalty=quadratic control.lower=100 control.upper=1e5 control.alpha=1e-10"
            })
    void theOtherPenaltiesTakeSeveralExperimentsToo(String penalty) {
        Step step = Problems.last(study(sample, "mesh.cells=8 " + penalty));
        assertTrue(Media.error(step.solution()) < 0.2, "error " + Media.error(step.solution()));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "target.noise=1; cannot stand beside [target]",
                "experiment.y.boundary.bottom.pressure=0; experiment.y: nothing drives",
                "experiment.y.flow.viscosity=2; give it in [flow]",
                "experiment.x.target.pressure_file=far.csv experiment.x.target.pressure_noise=1; line 3: the"
                        + " tap at (2, 0.5) lies outside",
                "experiment.x.tarjet.file=a; holds the sections",
                "control.upper=5; has no bounds",
                "control.prior=x-0.5; must be positive",
                "control.prior=far.csv; does not cover the mesh",
                "section.a.point=[3,3] section.a.normal=[1,0]; is not in the mesh",
                "discretization.scheme=semidiscrete; fully-discrete"
            })
    void whatCannotBeIsRefusedByCause(String overrides, String words) throws IOException {
        Files.writeString(folder.resolve("far.csv"), "x,y,p\n1,0.5,1\n2,0.5,2\n" + "1.5,0.6,3\n".repeat(100));
        Run.on("check", sample, overrides).failed(2, words);
    }
}
