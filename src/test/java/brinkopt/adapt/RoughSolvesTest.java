package brinkopt.adapt;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.sparse.Kernels;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoughSolvesTest {
    private static final String ROUGH = " solver.tolerance=estimator";

    private static double iterations(List<Step> steps) {
        return steps.stream()
                .mapToDouble(step -> step.figures().get(Column.LINEAR_ITERATIONS))
                .sum();
    }

    /** A solve from a step's own solution ends where it began if that step was solved to the tolerance. */
    private static boolean isSolved(Study study, Step step) {
        try (MeshSolve again = MeshSolve.of(study.with(study.solver().exact()), Stage.again(step), new CpuBackend())) {
            double[] flow = step.solution().flow();
            double[] change = again.solution().flow().clone();
            Kernels.PLAIN.axpy(-1, flow, 0, change, 0, flow.length);
            return Kernels.PLAIN.largest(change, 0, flow.length) < 1e-8 * Kernels.PLAIN.largest(flow, 0, flow.length);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "l-shape, refinement.steps=20",
        "l-shape, refinement.steps=99 refinement.tolerance=100",
        "half-channel, refinement.steps=4 control.alpha=1e-2"
    })
    void theLastMeshIsSolvedAndIsAsGoodForLessWork(String name, String overrides) {
        List<Step> exact = Problems.run(Problems.config(name, overrides));
        Study study = Problems.config(name, overrides + ROUGH);
        List<Step> rough = Problems.run(study);
        ToDoubleFunction<List<Step>> quality =
                steps -> steps.get(steps.size() - 1).figures().get(Column.ESTIMATOR)
                        * steps.get(steps.size() - 1).figures().get(Column.NDOF);
        assertEquals(1, quality.applyAsDouble(rough) / quality.applyAsDouble(exact), 0.1);
        assertTrue(iterations(rough) < 0.7 * iterations(exact), iterations(rough) + " of " + iterations(exact));
        assertTrue(isSolved(study, rough.get(rough.size() - 1)));
        assertFalse(isSolved(study, rough.get(rough.size() - 2)));
    }

    @Test
    void aRunThatEndsAtAMeshThatWasSolvedRoughlySolvesItAgain() {
        Step cutOff = Problems.run(Problems.config("l-shape", "refinement.steps=9" + ROUGH))
                .get(8);
        Study study = Problems.config("l-shape", "refinement.steps=8" + ROUGH);
        try (Device device = Device.open(Device.Choice.CPU, note -> {})) {
            Step last = new AdaptiveLoop(study, device).run(cutOff, step -> {});
            assertTrue(last.figures().step() == 8 && isSolved(study, last));
            List<Step> more = new ArrayList<>();
            assertEquals(last, new AdaptiveLoop(study, device).run(last, more::add));
            assertEquals(List.of(), more);
        }
    }
}
