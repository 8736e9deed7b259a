package brinkopt.optimize;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Meshes;
import brinkopt.Problems;
import brinkopt.adapt.Column;
import brinkopt.adapt.Figures;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.mesh.Shape;
import brinkopt.runtime.Text;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Solutions that lie in the discrete spaces must come out exactly, with estimators of zero. */
class ExactPolynomialTest {
    @ParameterizedTest
    @CsvSource({
        "SQUARE, taylor-hood, y^2, x^2",
        "SQUARE, mini, y, x",
        "CUBE, taylor-hood, y*z, x^2",
        "CUBE, mini, y+z, x"
    })
    void enclosedFlow(Shape shape, String element, String first, String second) {
        String third = shape == Shape.CUBE ? ", 0" : "";
        String text = Text.format("""
                mesh = {shape = "%s", cells = 3}
                flow = {viscosity = 0.3}
                control = {alpha = 1, lower = 2, upper = 5}
                [exact]
                velocity = ["%s", "%s"%s]
                pressure = "7 + x - 2*y"
                adjoint_velocity = [0, 0%s]
                adjoint_pressure = "y"
                """, shape, first, second, third, third);
        Study study = Problems.parse(text, "discretization.element=" + element);
        Figures figures =
                Problems.last(Meshes.on(study, Meshes.jittered(shape, 3, 1))).figures();
        assertEquals(0, figures.get(Column.ERROR), 2e-7);
        assertEquals(0, figures.get(Column.ESTIMATOR), 1e-7);
    }

    @Test
    void poiseuilleFlowLeavesThroughAnOutflow() {
        Study study = Problems.parse(Problems.CHANNEL, "target.velocity=[4*y*(1-y),0]");
        Step step = Problems.last(study);
        assertEquals(0, step.figures().get(Column.MISFIT), 1e-8);
        assertEquals(0, step.figures().get(Column.ESTIMATOR_STATE), 1e-7);
        FlowSpace space = step.solution().space();
        for (int vertex = 0; vertex < space.mesh().vertexCount(); vertex++) {
            double pressure = 4 * (1 - space.mesh().coordinate(vertex, 0));
            assertEquals(pressure, step.solution().flow()[space.pressureIndex(vertex, FlowSpace.STATE)], 1e-6);
        }
    }

    @Test
    void noDataGiveNoFlow() {
        Figures figures = Problems.last(
                        Problems.config("l-shape", "flow.force=[0,0] target.velocity=[0,0] refinement.steps=1"))
                .figures();
        assertEquals(0, figures.get(Column.NEWTON_ITERATIONS));
        assertEquals(1.5, figures.get(Column.COST), 1e-12);
    }

    @Test
    void anExactAdjointMustVanishOnWallsButNotOnOutflows() {
        String adjoint = "mesh.cells=1 refinement.steps=0 define.sigma=(x*y*(1-y))^2";
        InputException refusal =
                assertThrows(InputException.class, () -> Problems.run(Problems.config("smooth", adjoint)));
        assertTrue(
                refusal.getMessage().matches("exact.adjoint_velocity: must be zero on walls.* at \\(1, .*"),
                refusal.getMessage());
        assertEquals(
                1,
                Problems.run(Problems.config("smooth", adjoint + " boundary.right.outflow=true"))
                        .size());
    }
}
