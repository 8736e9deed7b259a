package brinkopt.optimize.linear;

import brinkopt.error.ConvergenceException;
import brinkopt.error.ResourceException;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.runtime.HostWork;

/**
 * GMRES until it meets a system that its preconditioner cannot reach, and the direct solver from then on. Those come
 * from a tiny α with a target that no admissible flow is near, where the terms in z rule W, and from eddies at a
 * high Reynolds number. It iterates for about as long as a factorisation takes, and is only for small meshes.
 */
final class LastResort implements SystemSolver {
    /** By dimension: beyond so many entries of a vector, the factors take gigabytes. */
    private static final int[] LARGEST = {600_000, 60_000};

    /** Systems that the preconditioner suits take half of this at most. */
    private static final int LEAST_PATIENCE = 100;

    /** By dimension: from this size on a factorisation costs more, with the root of the size or all of it. */
    private static final double[] EVEN = {25_000, 10_000};

    /** Factors that only precondition are needed several times a solve, and are worth so many more iterations. */
    private static final int STAND_IN = 6;

    private final SystemSolver iterative;
    private final SystemSolver direct;
    private final NewtonOperator matrix;
    private final HostWork host;
    private boolean resorted;

    LastResort(SystemSolver iterative, SystemSolver direct, NewtonOperator matrix, HostWork host) {
        this.iterative = iterative;
        this.direct = direct;
        this.matrix = matrix;
        this.host = host;
    }

    @Override
    public void prepare() {
        direct.prepare();
    }

    /** Only solves with a least number of iterations have a shifted preconditioner, and can be out of its reach. */
    @Override
    public Outcome solve(Preconditioner preconditioner, Vector b, Vector x, double[] scales, Accuracy accuracy) {
        int d = matrix.model.space().dimension();
        double size = matrix.model.space().whole().size() * (scales.length / 2.0);
        int patience = (int) (LEAST_PATIENCE * Math.max(1, Math.pow(size / EVEN[d - 2], (d - 1) / 2.0)));
        patience *= matrix.hasExactEntries() ? 1 : STAND_IN;
        boolean affordable = size * matrix.flows.size() <= LARGEST[d - 2];
        if (!affordable || accuracy.leastIterations() == 0 || accuracy.maxIterations() <= patience) {
            return iterative.solve(preconditioner, b, x, scales, accuracy);
        }
        int spent = 0;
        if (!resorted || !matrix.hasExactEntries()) {
            Outcome outcome = iterative.solve(preconditioner, b, x, scales, accuracy.within(patience));
            if (outcome.reduction() <= accuracy.reduction()) {
                return outcome;
            }
            spent = outcome.iterations();
        }
        try {
            resorted = true;
            Outcome outcome = host.run(() -> direct.solve(preconditioner, b, x, scales, accuracy));
            return new Outcome(spent + outcome.iterations(), outcome.reduction());
        } catch (ConvergenceException | ResourceException e) {
            // A matrix that is singular to rounding can still have a loose solution.
            Outcome outcome = iterative.solve(preconditioner, b, x, scales, accuracy);
            return new Outcome(spent + outcome.iterations(), outcome.reduction());
        }
    }

    @Override
    public Footprint footprint() {
        return direct.footprint();
    }
}
