package brinkopt.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.adapt.Study;
import brinkopt.error.ConvergenceException;
import brinkopt.linalg.Backend;
import brinkopt.linalg.LinearCase;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.discrete.DiscreteProblem;
import brinkopt.model.discrete.Model;
import brinkopt.optimize.Effort;
import brinkopt.optimize.Groundwork;
import brinkopt.optimize.KktSystem;
import brinkopt.optimize.Optimizer;
import brinkopt.optimize.linear.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Counts what crosses between the host and the stand-in card. The figures in docs/gpu.md are printed here. */
class TrafficTest {
    private static final List<String> COUNTERS =
            List.of("bytesUp", "bytesDown", "waits", "launches", "kernels", "allocations");

    @BeforeEach
    void load() {
        StandIns.loadStandInsOnly();
    }

    private static Map<String, Long> counted(Runnable work) {
        Map<String, Long> counts = new LinkedHashMap<>();
        COUNTERS.forEach(name -> counts.put(name, StandIns.get(name)));
        work.run();
        counts.replaceAll((name, before) -> StandIns.get(name) - before);
        return counts;
    }

    @ParameterizedTest
    @CsvSource({"l-shape, 8, GMRES", "l-shape, 8, MINRES", "cube, 6, GMRES", "cube, 4, MINRES"})
    @Tag("long")
    void aKrylovSolveMovesOnlyInnerProducts(String name, int cells, Method method) {
        try (Backend card = CudaBackend.open(0)) {
            long before = StandIns.get("bytesAlive");
            LinearCase system = new LinearCase(card, Problems.config(name, "mesh.cells=" + cells), method);
            Outcome[] outcome = new Outcome[1];
            // The first solve lets GMRES's basis grow to its length.
            system.solve(1000);
            Map<String, Long> whole = counted(() -> outcome[0] = system.solve(1000));
            int iterations = outcome[0].iterations();
            assertTrue(outcome[0].reduction() <= 1e-8);
            assertEquals(0, whole.get("allocations"));
            assertEquals(0, whole.get("bytesUp"));
            assertTrue(whole.get("bytesDown") <= 2 * 16L * Backend.MAX_TERMS * iterations, whole.toString());
            assertTrue(whole.get("waits") <= 2L * iterations + 4, iterations + " iterations: " + whole);
            Map<String, Long> tenth = counted(() -> system.solve(10));
            counted(() -> system.solve(9)).forEach((counter, count) -> tenth.merge(counter, -count, Long::sum));
            assertTrue(tenth.get("launches") <= 20, tenth.toString());
            System.out.println(name + " " + method + ", the tenth iteration: " + tenth
                    + "; bytes of the linear system an unknown: "
                    + (StandIns.get("bytesAlive") - before) / system.size);
        }
    }

    /**
     * The coarsest inverses are at most this many bytes in 2D and 3D, on any mesh: one shifted, and three scalar ones.
     */
    private static long coarseBytes(int dimension) {
        return 8L * 60 * 60 * (4 * dimension * dimension + 3);
    }

    @Tag("long")
    @ParameterizedTest
    @CsvSource({
        "l-shape, mesh.cells=8",
        "l-shape, mesh.cells=8 discretization.scheme=semidiscrete",
        "cube, mesh.cells=5",
        "cube, mesh.cells=4 discretization.scheme=semidiscrete",
        "obstacle, control.alpha=1e-8"
    })
    void aNewtonStepMovesOnlyNumbersByCell(String name, String overrides) {
        Study study = Problems.config(name, overrides + " solver.max_newton_steps=12");
        DiscreteProblem problem = Problems.assemble(study);
        long unknowns = problem.space().ndof();
        long byCell = 8L * problem.space().mesh().cellCount();
        try (Backend card = CudaBackend.open(0)) {
            long before = StandIns.get("bytesAlive");
            StandIns.set("bytesPeak", 0);
            List<long[]> marks = new ArrayList<>();
            Effort effort =
                    new Effort(standing -> marks.add(new long[] {StandIns.get("bytesUp"), StandIns.get("bytesDown")}));
            try {
                Optimizer.solve(
                        new KktSystem(
                                Model.on(card, problem),
                                problem.space().layout(),
                                study.solver(),
                                effort,
                                Groundwork.NONE),
                        null);
            } catch (ConvergenceException e) {
                assertEquals(12, marks.size());
            }
            // The median leaves out the few steps that coarsen anew.
            long[] moved = new long[2];
            Arrays.setAll(
                    moved,
                    way -> IntStream.range(1, marks.size())
                            .mapToLong(k -> marks.get(k)[way] - marks.get(k - 1)[way])
                            .sorted()
                            .skip((marks.size() - 1) / 2)
                            .findFirst()
                            .orElseThrow());
            assertTrue(moved[0] <= byCell + coarseBytes(problem.space().dimension()), moved[0] + " bytes up");
            assertTrue(moved[1] + byCell <= 10 * unknowns, moved[1] + " bytes down");
            System.out.println(name + " " + overrides + ", " + unknowns + " unknowns, a step's bytes up and down: "
                    + Arrays.toString(moved) + ", of a number by cell: " + byCell + "; peak bytes an unknown: "
                    + (StandIns.get("bytesPeak") - before) / unknowns);
        }
    }
}
