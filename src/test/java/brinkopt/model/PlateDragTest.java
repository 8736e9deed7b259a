package brinkopt.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.adapt.Column;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.error.InputException;
import brinkopt.model.results.BoundaryTotals;
import brinkopt.model.results.FacetSums;
import java.util.List;
import org.junit.jupiter.api.Test;

class PlateDragTest {
    @Test
    void aPlugFlowBetweenPlatesHasHeleShawsPressureAndNoResidual() {
        Study study = Problems.parse(
                Problems.CHANNEL,
                "flow.depth=0.1 boundary.left.velocity=[2,0] boundary.all.slip=true target.velocity=[2,0]");
        Step step = Problems.last(study);
        assertEquals(
                12 * 0.5 / 0.01 * 2,
                BoundaryTotals.of(new FacetSums(study.problem(), step.solution()))
                        .get("left")
                        .meanPressure(),
                1e-6);
        assertEquals(
                -1200,
                BoundaryTotals.of(new FacetSums(study.problem(), step.solution()))
                        .get("left")
                        .force()
                        .get(0),
                1e-6);
        assertEquals(0, step.figures().get(Column.ESTIMATOR), 1e-5);
    }

    @Test
    void aManufacturedSolutionKeepsItsRateAndItsEffectivity() {
        List<Step> steps = Problems.run(Problems.config(
                "smooth", "flow.depth=0.5 discretization.scheme=semidiscrete mesh.cells=4 refinement.steps=2"));
        assertEquals(-1, Problems.rate(steps, 1, Column.ERROR), 0.15);
        assertEquals(-1, Problems.rate(steps, 1, Column.ESTIMATOR), 0.15);
    }

    @Test
    void onlyAPlaneFlowHasADepth() {
        assertTrue(assertThrows(InputException.class, () -> Problems.config("cube", "flow.depth=1"))
                .getMessage()
                .contains("plane flow"));
    }
}
