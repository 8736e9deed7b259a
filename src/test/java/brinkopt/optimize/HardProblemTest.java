package brinkopt.optimize;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Meshes;
import brinkopt.Problems;
import brinkopt.ReferenceCase;
import brinkopt.Tools;
import brinkopt.adapt.AdaptiveLoop;
import brinkopt.adapt.Column;
import brinkopt.adapt.Device;
import brinkopt.adapt.Figures;
import brinkopt.adapt.Heartbeat;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.bench.RobustnessSweep;
import brinkopt.error.ConvergenceException;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Shape;
import brinkopt.optimize.linear.Method;
import brinkopt.runtime.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class HardProblemTest {
    static List<ReferenceCase> cases() throws IOException {
        return ReferenceCase.all("hard");
    }

    @ParameterizedTest
    @MethodSource("cases")
    void reachesTheCostOfLbfgsInFewSteps(ReferenceCase reference) {
        assertTrue(reference.check("", Device.Choice.CPU).get(Column.NEWTON_ITERATIONS) <= 60);
    }

    /** A corner of {@link RobustnessSweep}. */
    @ParameterizedTest
    @CsvSource({
        "obstacle, 1e-10, 1e6, fully-discrete",
        "l-shape, 1e-10, 1e6, fully-discrete",
        "l-shape, 1e-6, 1e2, semidiscrete",
        "l-shape, 1e-10, 5, semidiscrete"
    })
    void convergesWithDefaultsAndFewIterations(String name, double alpha, double upper, String scheme) {
        Study study = RobustnessSweep.study(name, alpha, upper, scheme);
        Figures found = Problems.last(study).figures();
        assertTrue(found.get(Column.NEWTON_ITERATIONS) <= 100, found.toString());
        assertTrue(found.get(Column.LINEAR_ITERATIONS) <= 45 * found.get(Column.NEWTON_ITERATIONS), found.toString());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "discretization.element=mini",
                "discretization.scheme=semidiscrete",
                "mesh.shape=cube mesh.cells=3 boundary.left.velocity=[y*(1-y)*z*(1-z)*16,0,0]"
                        + " target.velocity=[y>0.5,0,0]"
            })
    void everyLinearSolverFollowsThePath(String overrides) {
        String hard = "mesh.cells=6 control.alpha=1e-7 control.upper=1e3 " + overrides + " solver.method=";
        Step first = Problems.last(Problems.parse(Problems.CHANNEL, hard + "gmres"));
        assertTrue(first.solution().safeguarded());
        for (Method method : List.of(Method.MINRES, Method.DIRECT, Method.MUMPS)) {
            Tools.requireInstalled(method);
            assertEquals(
                    1,
                    Problems.last(Problems.parse(Problems.CHANNEL, hard + method))
                                    .figures()
                                    .get(Column.COST)
                            / first.figures().get(Column.COST),
                    1e-5,
                    method.toString());
        }
    }

    @Test
    void aLongSolveSaysWhereItStandsAndAFailureWhatToTry() {
        List<String> heard = new ArrayList<>();
        Study study = Problems.config("obstacle", "solver.max_newton_steps=8");
        try (Device device = Device.open(Device.Choice.CPU, note -> {})) {
            AdaptiveLoop loop = new AdaptiveLoop(study, device, new Heartbeat(heard::add, 0));
            String message = assertThrows(ConvergenceException.class, () -> loop.run(step -> {}))
                    .getMessage();
            assertTrue(message.contains("the barrier was still falling, so raise that limit"), message);
        }
        assertEquals(8, heard.size());
        assertTrue(heard.get(7).contains("step 0: Newton step 8 (interior point)"), heard.get(7));
    }

    private static double cost(String overrides) {
        String enclosed = "mesh.cells=8 boundary.right.outflow=false boundary.right.velocity=[4*y*(1-y),0] ";
        return Problems.last(Problems.parse(Problems.CHANNEL, enclosed + overrides))
                .figures()
                .get(Column.COST);
    }

    /** Pressure balances a constant force exactly. */
    @Test
    void gravityChangesNothingInAnEnclosedFlow() {
        String hard = "control.alpha=1e-8 control.upper=1e4";
        assertEquals(1, cost(hard + " flow.force=[0,-1e6]") / cost(hard), 1e-8);
    }

    /** In Darcy's limit u and c u give one flow, so c u with α / c² has one cost. */
    @ParameterizedTest
    @CsvSource({"0, 1", "1, 0"})
    void aPorousMediumIsSolvedAtAnyScale(int lower, int prior) {
        DoubleUnaryOperator cost = c -> cost(Text.format(
                "control.lower=%s control.prior=%s control.upper=%s control.alpha=%s",
                lower * c, prior * c, 1e3 * c, 1e-4 / (c * c)));
        assertEquals(1, cost.applyAsDouble(1e10) / cost.applyAsDouble(1e8), 1e-3);
        assertTrue(
                cost.applyAsDouble(1e8) < 0.2 * cost("control.lower=1e8 control.upper=1.0001e8 control.alpha=1e-20"));
    }

    /** Lengths, times and the unit of viscosity change: u goes with ν/L², and α with (U/u)². */
    @ParameterizedTest
    @ValueSource(doubles = {1e-4, 1e-9})
    void otherUnitsGiveTheSameSolutionInAsManySteps(double alpha) {
        double length = 1000;
        double speed = 1e-2;
        double viscosity = 1e-3;
        double drag = viscosity / (length * length);
        String common = "mesh.cells=6 refinement.steps=2 refinement.estimator=weighted ";
        Study plain = Problems.parse(Problems.CHANNEL, common + "control.upper=1e3 control.alpha=" + alpha);
        Study restated = Problems.parse(
                Problems.CHANNEL.replace("4*y*(1-y)", speed + "*4*Y*(1-Y)").replace("pi*x)*(1-2*y", "pi*X)*(1-2*Y"),
                common
                        + Text.format(
                                "define.X=x/%s define.Y=y/%1$s flow.viscosity=%s control.upper=%s control.alpha=%s",
                                length, 0.5 * viscosity, 1e3 * drag, alpha * Math.pow(speed / drag, 2)));
        Mesh mesh = Meshes.jittered(Shape.SQUARE, 6, 1);
        Mesh stretched = new Mesh(
                2,
                Arrays.stream(mesh.coordinates()).map(x -> length * x).toArray(),
                mesh.corners(),
                mesh.cellLabels(),
                mesh.facetLabels(),
                mesh.groups());
        List<Step> first = Problems.run(Meshes.on(plain, mesh));
        List<Step> second = Problems.run(Meshes.on(restated, stretched));
        assertEquals(alpha < 1e-6, first.get(0).solution().safeguarded());
        for (int k = 0; k <= 2; k++) {
            Problems.assertClose(
                    first.get(k).solution().control(),
                    Arrays.stream(second.get(k).solution().control())
                            .map(u -> u / drag)
                            .toArray(),
                    1e-5);
            for (Column column : List.of(Column.NEWTON_ITERATIONS, Column.LINEAR_ITERATIONS, Column.ESTIMATOR)) {
                assertEquals(
                        1,
                        second.get(k).figures().get(column)
                                / first.get(k).figures().get(column),
                        column.isCount() ? 0.15 : 1e-4,
                        column.key());
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"inf, 1e-4", "1.7e308, 1e-4", "inf, 1e-8", "1.7e308, 1e-8", "1e140, 1e-8", "1e30, 1e-8"})
    void aHugeUpperBoundIsNone(String upper, double alpha) {
        String common = "control.alpha=" + alpha + " control.upper=";
        assertEquals(1, cost(common + upper) / cost(common + "1e7"), 1e-7);
    }
}
