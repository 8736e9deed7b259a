package brinkopt.api;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.adapt.ErrorBars;
import brinkopt.adapt.Findings;
import brinkopt.adapt.Review;
import brinkopt.adapt.Study;
import brinkopt.error.ConvergenceException;
import brinkopt.error.InputException;
import brinkopt.io.Summary;
import brinkopt.io.problem.ProblemFile;
import brinkopt.optimize.SecondOrderCheck;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OptimizationTest {
    private static Optimization channel() {
        return Optimization.create()
                .set("mesh.shape", "square")
                .set("mesh.cells", 4)
                .set("flow.viscosity", 0.5)
                .set("boundary.right.outflow", true)
                .set("control.alpha", 1e-4)
                .set("control.lower", 0)
                .set("control.upper", 4)
                .set("solver.backend", "cpu")
                .boundaryVelocity("left", p -> new double[] {4 * p[1] * (1 - p[1]), 0});
    }

    @Test
    void functionsGiveWhatFormulasGive(@TempDir Path folder) throws IOException {
        List<StepFigures> heard = new ArrayList<>();
        Result result = channel()
                .target(p -> new double[] {p[0] > 0.25 ? 1 : Double.NaN, 0})
                .force(p -> new double[] {0, p[0]})
                .prior(p -> p[1])
                .set("refinement.steps", 2)
                .set("solver.second_order_check", true)
                .onStep(heard::add)
                .run();
        Result fromFile = Optimization.fromFile(Files.writeString(folder.resolve("p.toml"), Problems.CHANNEL))
                .set("target.velocity", List.of(1, 0))
                .set("target.region", "x > 0.25")
                .set("flow.force", List.of(0, "x"))
                .set("control.prior", "y")
                .set("refinement.steps", 2)
                .run();
        assertEquals(result.history(), heard);
        assertEquals(fromFile.history().get(2).cost(), heard.get(2).cost(), 1e-12);
        assertEquals(fromFile.control(0.6, 0.4), result.control(0.6, 0.4), 1e-7);
        assertTrue(result.secondOrderMargin().orElseThrow() > 0
                && result.secondOrderSettled()
                && !fromFile.secondOrderSettled()
                && fromFile.secondOrderMargin().isEmpty());
    }

    @Test
    void evaluatesPoiseuilleFlowAtPoints() {
        Result result =
                channel().set("target.velocity", List.of("4*y*(1-y)", 0)).run();
        assertArrayEquals(new double[] {0.84, 0}, result.velocity(0.37, 0.3), 1e-8);
        assertEquals(4, result.pressure(0, 1), 1e-6);
        assertArrayEquals(new double[2], result.adjointVelocity(1, 0.5), 1e-8);
        assertThrows(InputException.class, () -> result.control(1.01, 0.5));
    }

    @Test
    void failuresAreExceptions() {
        assertThrows(
                InputException.class, () -> channel().target(p -> new double[3]).run());
        assertThrows(
                ConvergenceException.class,
                () -> channel()
                        .target(p -> p.clone())
                        .set("solver.max_newton_steps", 1)
                        .run());
    }

    @Test
    void theLaterOfAFunctionAndAFileIsTheTarget() {
        Supplier<Optimization> start = () -> Optimization.fromFile(Path.of("configs/recover.toml"))
                .set("refinement.steps", 0)
                .set("control.alpha", 1);
        VectorFunction rest = point -> new double[2];
        ToDoubleFunction<Optimization> cost =
                problem -> problem.run().history().get(0).cost();
        assertEquals(
                cost.applyAsDouble(start.get()),
                cost.applyAsDouble(start.get().target(rest).set("target.file", "recover.csv")));
        assertEquals(
                cost.applyAsDouble(start.get().target(rest)),
                cost.applyAsDouble(start.get().set("target.file", "recover.csv").target(rest)));
        assertNotEquals(
                cost.applyAsDouble(start.get()), cost.applyAsDouble(start.get().target(rest)));
    }

    @Test
    void theUpperBoundMayBeInfinite() {
        Optimization problem =
                Optimization.fromFile(Path.of("configs/l-shape.toml")).set("refinement.steps", 3);
        assertEquals(
                problem.set("control.upper", 1e9).run().history().get(3).cost(),
                problem.set("control.upper", Double.POSITIVE_INFINITY)
                        .run()
                        .history()
                        .get(3)
                        .cost());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aMarginSaysWhetherItHasSettled(boolean settled, @TempDir Path folder) throws IOException {
        SecondOrderCheck.Margin margin = new SecondOrderCheck.Margin(0.5, settled, 3);
        Study study = Problems.config("l-shape", "refinement.steps=0");
        assertEquals(
                settled,
                new Result(
                                new Result.Run(
                                        ProblemFile.read(Path.of("configs/l-shape.toml"), List.of(), note -> {}),
                                        Problems.last(study),
                                        List.of(),
                                        new Review(margin, ErrorBars.NONE, Double.NaN),
                                        "cpu",
                                        "",
                                        OptionalDouble.empty()),
                                0)
                        .secondOrderSettled());
        new Summary(
                        Summary.Status.CONVERGED,
                        null,
                        "cpu",
                        "",
                        Map.of(),
                        null,
                        margin,
                        Findings.NONE,
                        OptionalDouble.empty())
                .write(folder.resolve("summary.json"));
        assertTrue(Files.readString(folder.resolve("summary.json")).contains("\"second_order_settled\" : " + settled));
    }
}
