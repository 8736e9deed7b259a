package brinkopt.adapt;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.linalg.Backend;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.optimize.Groundwork;
import brinkopt.optimize.linear.Coarsenings;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What one mesh leaves to the next saves time, and changes nothing else. */
public class LegacyTest {
    /** Solves a refinement on the levels of its coarser mesh, however small that is, and again on its own. */
    public static void assertCarriedLevelsServe(Study study, Backend backend) {
        Step first = Problems.run(study).get(0);
        Groundwork found;
        try (MeshSolve solve = MeshSolve.of(study, Stage.first(study), backend)) {
            found = solve.legacy().groundwork();
        }
        Coarsenings own = found.coarsenings().get(0);
        Coarsenings large = new Coarsenings(own.space(), 100_000, own.velocity(), own.pressure());
        Stage stage = Stage.after(
                study, first, new Legacy(null, new Groundwork(List.of(large), found.loadNorms(), found.drag())));
        assertEquals(1, stage.known().groundwork().coarsenings().size());
        try (MeshSolve carried = MeshSolve.of(study, stage, backend);
                MeshSolve fresh = MeshSolve.of(study, stage.fresh(), backend)) {
            assertEquals(
                    100_000, carried.legacy().groundwork().coarsenings().get(0).firstVertices());
            Problems.assertClose(fresh.solution().flow(), carried.solution().flow(), 1e-7);
            int iterations = carried.system().effort().linearIterations();
            assertTrue(iterations < 1.3 * fresh.system().effort().linearIterations(), iterations + " iterations");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "l-shape, mesh.cells=8 refinement.theta=0.01",
        "l-shape, mesh.cells=8 refinement.theta=0.01 discretization.element=mini solver.method=minres",
        "obstacle, control.alpha=1 refinement.theta=0.1",
        "half-channel, control.alpha=1 flow.density=10 refinement.theta=0.1",
        "cube, mesh.cells=5"
    })
    void theLevelsOfACoarserMeshServeAsWell(String name, String overrides) {
        assertCarriedLevelsServe(Problems.config(name, "refinement.steps=0 " + overrides), new CpuBackend());
    }

    @Test
    void aLargeMeshHandsThemOnAndAResumedRunEndsAlike() {
        Study study = Problems.config("l-shape", "mesh.cells=26 refinement.steps=2 refinement.theta=0.01");
        List<Stage> stages = new ArrayList<>();
        List<Step> steps = new ArrayList<>();
        try (Device device = Device.open(Device.Choice.CPU, note -> {})) {
            new AdaptiveLoop(study, device).runStages(Stage.first(study), (stage, step) -> {
                stages.add(stage);
                steps.add(step);
            });
            assertEquals(1, stages.get(1).known().groundwork().coarsenings().size());
            Step resumed = new AdaptiveLoop(study, device).run(steps.get(0), step -> {});
            assertArrayEquals(
                    steps.get(2).solution().space().mesh().corners(),
                    resumed.solution().space().mesh().corners());
            Problems.assertClose(
                    steps.get(2).solution().flow(), resumed.solution().flow(), 1e-8);
        }
    }

    @Test
    void aMeshThatHasGrownFourfoldIsCoarsenedAnew() {
        Study study = Problems.config("l-shape", "mesh.cells=26 refinement.steps=0 refinement.strategy=uniform");
        try (MeshSolve solve = MeshSolve.of(study, Stage.first(study), new CpuBackend())) {
            assertEquals(1, solve.legacy().groundwork().coarsenings().size());
            assertEquals(
                    Groundwork.NONE,
                    Stage.after(study, Problems.last(study), solve.legacy())
                            .known()
                            .groundwork());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "refinement.max_ndof=3000 refinement.steps=99, 3",
        "refinement.max_ndof=3000 refinement.steps=7, 1.21",
        "refinement.max_ndof=900 refinement.steps=99, 1",
        "refinement.max_ndof=3000 refinement.steps=99 refinement.tolerance=1, 1",
        "refinement.steps=99, 1"
    })
    void theHeapGrowsAheadOnlyTowardsASizeThatWillBeReached(String overrides, double growth) {
        assertEquals(growth, Problems.config("l-shape", overrides).refinement().growthAfter(5, 1000), 1e-12);
    }
}
