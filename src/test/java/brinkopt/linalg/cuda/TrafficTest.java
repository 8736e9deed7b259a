package brinkopt.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.adapt.Study;
import brinkopt.linalg.Backend;
import brinkopt.linalg.LinearCase;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.DiscreteProblem;
import brinkopt.model.Model;
import brinkopt.optimize.Iterate;
import brinkopt.optimize.KktSystem;
import brinkopt.optimize.Optimizer;
import brinkopt.optimize.linear.Linearization;
import brinkopt.optimize.linear.Method;
import brinkopt.sparse.Csr;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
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
    @CsvSource({"l-shape, 8, GMRES", "l-shape, 8, MINRES", "cube, 6, GMRES", "cube, 6, MINRES"})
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

    @ParameterizedTest
    @CsvSource({
        "l-shape, 8, fully-discrete",
        "l-shape, 8, semidiscrete",
        "cube, 5, fully-discrete",
        "cube, 5, semidiscrete"
    })
    void aNewtonStepUploadsOnlyWhatChanged(String name, int cells, String scheme) {
        Study study = Problems.config(name, "mesh.cells=" + cells + " discretization.scheme=" + scheme);
        DiscreteProblem problem = Problems.assemble(study);
        try (Backend card = CudaBackend.open(0)) {
            long before = StandIns.get("bytesAlive");
            StandIns.set("bytesPeak", 0);
            Model model = Model.on(card, problem);
            KktSystem system = new KktSystem(model, study.solver());
            system.linearize(Iterate.first(model, null));
            // A solve begins with an iterate of its own, which is no step.
            long start =
                    counted(() -> system.residual(Iterate.first(model, null))).get("bytesUp");
            Iterate[] solution = new Iterate[1];
            long uploaded = counted(() -> solution[0] =
                                    Optimizer.solve(system, null).residual().at())
                            .get("bytesUp")
                    - start;
            Linearization last = system.linearize(solution[0]).linearization();
            Csr left = last.couplings().get(0).left();
            long coupling = (last.couplings().get(0).right() == null ? 12L : 24L) * left.entries() + 4L * left.rows();
            long changed = 8L * (last.velocity().entries() + last.velocity().rows()) + coupling;
            assertTrue(uploaded <= 1.1 * system.effort().newtonSteps() * changed, uploaded + " against " + changed);
            System.out.println(name + " " + scheme + ", peak bytes an unknown: "
                    + (StandIns.get("bytesPeak") - before) / problem.space().ndof());
        }
    }
}
