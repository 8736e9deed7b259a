package brinkopt.optimize;

import brinkopt.adapt.Study;
import brinkopt.fem.Projection;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.DiscreteProblem;
import brinkopt.model.Elimination;
import brinkopt.model.Model;
import brinkopt.model.Solution;
import brinkopt.optimize.linear.Method;
import java.util.Arrays;

/** Counts the iterations that one Newton system needs for a relative residual of 1e-8. */
public final class IterationCounts {
    private IterationCounts() {}

    /** With the matrix at a solution, and the loads of a solve from zero as the right side. 1000 is failure. */
    public static int at(Study study, Solution solution, Method method) {
        Model model = Model.on(new CpuBackend(), DiscreteProblem.assemble(study.problem(), solution.space()));
        Projection projection = study.problem().control().projection();
        try (KktSystem system = new KktSystem(model, new SolverSettings(method, 1e-10, 1, 1000))) {
            VectorPool.Lease memory = model.pool().lease();
            Vector sensitivity = memory.copyOf(Arrays.stream(solution.control())
                    .map(u -> projection.sensitivity(u, true))
                    .toArray());
            Vector flow = memory.copyOf(solution.flow());
            Iterate at =
                    new Iterate(flow, memory.copyOf(solution.control()), new Elimination(sensitivity, flow), memory);
            Vector loads = memory.vector(solution.flow().length);
            model.residual(memory.copyOf(model.problem().lift()), at.control(), null, loads);
            Outcome outcome = system.solve(system.residual(at), loads, memory.vector(loads.size()), 1e-8);
            return outcome.reduction() <= 1e-8 ? outcome.iterations() : 1000;
        }
    }
}
