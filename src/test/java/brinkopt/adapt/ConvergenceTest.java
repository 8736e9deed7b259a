package brinkopt.adapt;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Meshes;
import brinkopt.Problems;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Shape;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConvergenceTest {
    /** In 2D a rate h^p is Ndof^(-p/2). */
    @ParameterizedTest
    @CsvSource({
        "fully-discrete, taylor-hood, 2, 1",
        "fully-discrete, mini, 1, 1",
        "semidiscrete, taylor-hood, 2, 2",
        "semidiscrete, mini, 1, 2"
    })
    void uniformRefinementHasTheOrdersOfTheTheory(String scheme, String element, double energy, double control) {
        List<Step> steps = Problems.run(
                Problems.config("smooth", "discretization.scheme=" + scheme + " discretization.element=" + element));
        for (Column column : List.of(
                Column.ERROR_VELOCITY,
                Column.ERROR_ADJOINT_VELOCITY,
                Column.ESTIMATOR_STATE,
                Column.ESTIMATOR_ADJOINT)) {
            assertEquals(energy, -2 * Problems.rate(steps, 2, column), 0.15, column.key());
        }
        assertTrue(-2 * Problems.rate(steps, 2, Column.ERROR_PRESSURE) > energy - 0.1);
        double order = -2 * Problems.rate(steps, 2, Column.ERROR_CONTROL);
        assertTrue(order > control - 0.1 && (control == 2 || order < 1.1), "control order " + order);
    }

    @ParameterizedTest
    @CsvSource({"fully-discrete, 31411", "semidiscrete, 27637"})
    @Tag("long")
    void adaptivityRestoresTheRateOnTheLShape(String scheme, int cells) {
        List<Step> steps = Problems.run(Problems.config("l-shape", "discretization.scheme=" + scheme));
        assertEquals(-1, Problems.rate(steps, 30, Column.ESTIMATOR_STATE), 0.1);
        assertEquals(-1, Problems.rate(steps, 30, Column.ESTIMATOR_ADJOINT), 0.1);
        if (scheme.equals("fully-discrete")) {
            assertEquals(-0.5, Problems.rate(steps, 30, Column.ESTIMATOR_CONTROL), 0.1);
        }
        assertEquals(cells, steps.get(49).figures().get(Column.CELLS), 0.02 * cells);
    }

    @Tag("long")
    @Test
    void theLayerReachesThePublishedMesh() {
        List<Step> steps = Problems.run(Problems.config("layer", "refinement.steps=35"));
        assertTrue(steps.subList(33, 36).stream()
                .anyMatch(step -> Math.abs(step.figures().get(Column.CELLS) - 18_504) < 200));
        assertEquals(10.5, steps.get(34).figures().get(Column.EFFECTIVITY), 1.5);
    }

    @Test
    void adaptiveRunIn3dStaysConformingAndRegular() {
        Study study = Problems.config(
                "cube",
                "mesh.cells=2 refinement.strategy=adaptive refinement.steps=15"
                        + " refinement.theta=0.8 discretization.quadrature_degree=8");
        Mesh first = Meshes.jittered(Shape.CUBE, 2, 3);
        List<Step> steps = Problems.run(Meshes.on(study, first));
        for (Step step : steps) {
            Meshes.assertSameMeasures(first, step.solution().space().mesh());
            assertTrue(Meshes.worstShape(step.solution().space().mesh()) > 0.2 * Meshes.worstShape(first));
        }
        for (int k = 5; k <= 15; k += 5) {
            assertTrue(steps.get(k).figures().get(Column.ESTIMATOR)
                    < 0.8 * steps.get(k - 5).figures().get(Column.ESTIMATOR));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"fully-discrete", "semidiscrete"})
    void resultsDoNotDependOnTheThreadCount(String scheme) {
        Study study = Problems.config("l-shape", "mesh.cells=12 refinement.steps=1 discretization.scheme=" + scheme);
        assertArrayEquals(
                Problems.run(study, Device.Choice.CPU, 1).get(1).solution().flow(),
                Problems.run(study, Device.Choice.CPU, 5).get(1).solution().flow());
    }

    @Test
    void markingFollowsItsDefinition() {
        double[] indicators = {1, 4, 2, 3, 0};
        assertEquals("{1, 2, 3}", Marking.MAXIMUM.mark(indicators, 0.5).toString());
        assertEquals("{1}", Marking.DOERFLER.mark(indicators, 0.5).toString());
        assertEquals("{1, 3}", Marking.DOERFLER.mark(indicators, 0.6).toString());
    }

    @Test
    void aRunEndsAtItsToleranceOrSize() {
        List<Step> byTolerance =
                Problems.run(Problems.config("l-shape", "refinement.tolerance=200 refinement.marking=doerfler"));
        assertEquals(
                1,
                byTolerance.stream()
                        .filter(step -> step.figures().get(Column.ESTIMATOR) <= 200)
                        .count());
        List<Step> bySize = Problems.run(Problems.config("l-shape", "refinement.max_ndof=1000"));
        assertEquals(
                1,
                bySize.stream()
                        .filter(step -> step.figures().get(Column.NDOF) >= 1000)
                        .count());
    }
}
