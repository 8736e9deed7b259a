package brinkopt.linalg;

import brinkopt.Problems;
import brinkopt.adapt.Refinement;
import brinkopt.adapt.Study;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.Model;
import brinkopt.model.Solution;
import brinkopt.optimize.Guess;
import brinkopt.optimize.Iterate;
import brinkopt.optimize.KktSystem;
import brinkopt.optimize.linear.FieldNorms;
import brinkopt.optimize.linear.Method;
import brinkopt.optimize.linear.NewtonSolver;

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
        solver = new KktSystem(model, study.solver().with(method)).linearize(Iterate.first(model, Guess.of(solution)));
        size = model.space().size();
        load = backend.vector(model.problem().load());
        step = backend.vector(size);
    }

    public Outcome solve(int maxIterations) {
        return solver.solve(
                load, step, new FieldNorms(0, 0), new FieldNorms(1, 1), new Accuracy(1e-8, 0, maxIterations));
    }
}
