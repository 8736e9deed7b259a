package brinkopt.optimize;

import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Meshes;
import brinkopt.Problems;
import brinkopt.adapt.Column;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.mesh.Shape;
import brinkopt.optimize.linear.Method;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IterationCountTest {
    @ParameterizedTest
    @CsvSource({"l-shape, 22, 40", "layer, 16, 30"})
    void staysBoundedOnAdaptiveMeshes(String name, int early, int late) {
        Study study = Problems.config(name, "refinement.steps=" + late);
        List<Step> steps = Problems.run(study);
        assertBounded(study, steps.get(early), steps.get(late));
    }

    @Test
    void staysBoundedOnIrregularMeshesWithoutHistory() {
        Study study = Problems.config("l-shape", "refinement.steps=0");
        IntFunction<Step> solve = n -> Problems.last(Meshes.on(study, Meshes.jittered(Shape.L_SHAPE, n, 1)));
        assertBounded(study, solve.apply(12), solve.apply(40));
    }

    /** In GMRES's own norm alone, each solve would begin with idle iterations, and with more on a finer mesh. */
    @ParameterizedTest
    @CsvSource({"12", "48"})
    void aSolveFromZeroHasNoIdleIterations(int cells) {
        Step step = Problems.last(Problems.config("l-shape", "refinement.steps=0 mesh.cells=" + cells));
        double iterations = step.figures().get(Column.LINEAR_ITERATIONS);
        assertTrue(iterations <= 35, iterations + " iterations");
    }

    /** That takes the coupling of the pressures, and little of the response's drag across the flow. */
    @Test
    void theLastSystemAtASmallAlphaIsWithinReach() {
        Study study = Problems.config("obstacle", "refinement.steps=0 solver.last_resort=false");
        int iterations = IterationCounts.at(study, Problems.last(study).solution(), Method.GMRES);
        assertTrue(iterations <= 185, iterations + " iterations");
    }

    private static void assertBounded(Study study, Step coarse, Step fine) {
        assertTrue(fine.figures().get(Column.NDOF) > 8 * coarse.figures().get(Column.NDOF));
        Map.of(Method.GMRES, 40, Method.MINRES, 200).forEach((method, most) -> {
            int few = IterationCounts.at(study, coarse.solution(), method);
            int many = IterationCounts.at(study, fine.solution(), method);
            assertTrue(Math.max(few, many) <= most && many < 1.3 * few, method + " took " + few + " and " + many);
        });
    }
}
