package brinkopt.optimize.linear;

import brinkopt.error.ConvergenceException;
import brinkopt.error.ResourceException;
import brinkopt.fem.FlowLayout;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.runtime.HostWork;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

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

    /**
     * By dimension: from this size on a factorisation costs more iterations than that, with the root of the size or all
     * of it.
     */
    private static final double[] EVEN = {25_000, 10_000};

    /** Factors that only precondition are needed several times a solve, and are worth so many more iterations. */
    private static final int STAND_IN = 6;

    private final NewtonOperator matrix;
    private final int exactPatience;

    private final SystemSolver iterative;
    private final Supplier<SystemSolver> factory;
    private final HostWork host;
    private @Nullable SystemSolver direct;
    private boolean factorized;

    LastResort(
            NewtonOperator matrix,
            FlowLayout layout,
            SystemSolver iterative,
            Supplier<SystemSolver> factory,
            HostWork host) {
        this.matrix = matrix;

        int d = layout.dimension();
        exactPatience = (int) (LEAST_PATIENCE * Math.max(1, Math.pow(layout.size() / EVEN[d - 2], (d - 1) / 2.0)));
        this.iterative = iterative;
        this.factory = factory;
        this.host = host;
    }

    static boolean isAffordable(FlowLayout layout) {
        return layout.size() <= LARGEST[layout.dimension() - 2];
    }

    @Override
    public void prepare() {
        factorized = false;
    }

    /** Only solves with a least number of iterations have a shifted preconditioner, and can be out of its reach. */
    @Override
    public Outcome solve(Preconditioner preconditioner, Vector b, Vector x, double[] scales, Accuracy accuracy) {
        int patience = matrix.hasExactEntries() ? exactPatience : STAND_IN * exactPatience;
        if (accuracy.leastIterations() == 0 || accuracy.maxIterations() <= patience) {
            return iterative.solve(preconditioner, b, x, scales, accuracy);
        }
        int spent = 0;
        if (direct == null || !matrix.hasExactEntries()) {
            Outcome outcome = iterative.solve(preconditioner, b, x, scales, accuracy.within(patience));
            if (outcome.reduction() <= accuracy.reduction()) {
                return outcome;
            }
            spent = outcome.iterations();
        }
        try {
            Outcome outcome = host.run(() -> factors().solve(preconditioner, b, x, scales, accuracy));
            return new Outcome(spent + outcome.iterations(), outcome.reduction());
        } catch (ConvergenceException | ResourceException e) {
            // A matrix that is singular to rounding can still have a loose solution.
            Outcome outcome = iterative.solve(preconditioner, b, x, scales, accuracy);
            return new Outcome(spent + outcome.iterations(), outcome.reduction());
        }
    }

    private SystemSolver factors() {
        direct = direct == null ? factory.get() : direct;
        if (!factorized) {
            direct.prepare();
            factorized = true;
        }
        return direct;
    }

    @Override
    public Footprint footprint() {
        return (direct == null ? iterative : direct).footprint();
    }
}
