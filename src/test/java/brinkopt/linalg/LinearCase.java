package brinkopt.linalg;

import brinkopt.Models;
import brinkopt.Problems;
import brinkopt.adapt.Refinement;
import brinkopt.adapt.Study;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.discrete.Model;
import brinkopt.model.results.Solution;
import brinkopt.optimize.KktSystem;
import brinkopt.optimize.linear.Method;
import brinkopt.optimize.linear.NewtonSolver;
import brinkopt.optimize.linear.Norms;

/** The Newton system at a study's solution, set up on a backend, with the loads as its right side. */
public final class LinearCase {
    public final int size;
    private final NewtonSolver solver;
    private final Vector load;
    private final Vector step;

    public LinearCase(Backend backend, Study study, Method method) {
        Model model = Model.on(backend, Problems.assemble(study));
        Solution solution = Problems.last(
                        new Study(study.problem(), study.discretization(), Refinement.NONE, study.solver()))
                .solution();
        solver = new KktSystem(model, study.solver().with(method)).linearize(Models.plainAt(model, solution));
        size = model.space().size();
        load = backend.vector(model.stokes().problem.load());
        step = backend.vector(size);
    }

    public Outcome solve(int maxIterations) {
        return solver.solve(load, step, new Norms(0, 0), new Norms(1, 1), new Accuracy(1e-8, 0, maxIterations));
    }
}
