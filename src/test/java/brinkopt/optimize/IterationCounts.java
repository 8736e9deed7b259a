package brinkopt.optimize;

import brinkopt.Models;
import brinkopt.adapt.Study;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.discrete.DiscreteProblem;
import brinkopt.model.discrete.Model;
import brinkopt.model.results.Solution;
import brinkopt.optimize.linear.Method;

/** Counts the iterations that one Newton system needs for a relative residual of 1e-8. */
public final class IterationCounts {
    private IterationCounts() {}

    /** With the matrix at a solution, and the loads of a solve from zero as the right side. 1000 is failure. */
    public static int at(Study study, Solution solution, Method method) {
        Model model = Model.on(new CpuBackend(), DiscreteProblem.assemble(study.problem(), solution.space()));

        try (KktSystem system =
                new KktSystem(model, new SolverSettings(method, study.solver().lastResort(), 1e-10, false, 1, 1000))) {
            Jacobian at = Models.plainAt(model, solution);
            Vector loads =
                    model.backend().vector(Models.residual(model, Models.iterate(model, null, solution.control())));
            Residual solved = system.residual(at.at());
            Outcome outcome = system.solve(
                    at, solved.with(loads, solved.scales()), model.backend().vector(loads.size()), 1e-8);
            return outcome.reduction() <= 1e-8 ? outcome.iterations() : 1000;
        }
    }
}
