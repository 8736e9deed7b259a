package brinkopt.adapt;

import brinkopt.fem.Discretization;
import brinkopt.model.statement.Problem;
import brinkopt.optimize.SolverSettings;

/** A problem with all the choices for solving it. */
public record Study(Problem problem, Discretization discretization, Refinement refinement, SolverSettings solver) {
    public Study with(SolverSettings other) {
        return new Study(problem, discretization, refinement, other);
    }
}
