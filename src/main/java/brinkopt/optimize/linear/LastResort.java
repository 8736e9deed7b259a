package brinkopt.optimize.linear;
import brinkopt.error.ResourceException;
import brinkopt.error.ConvergenceException;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.linalg.Preconditioner;
import brinkopt.fem.FlowLayout;
import brinkopt.linalg.Vector;
import brinkopt.runtime.HostWork;
import org.jspecify.annotations.Nullable;
import brinkopt.linalg.krylov.Accuracy;
import java.util.function.Supplier;

/**
 * GMRES until it meets a system that its preconditioner cannot reach, and the direct solver from then on. Those come
 * from a tiny α with a target that no admissible flow is near, where the terms in z rule W. Only for small meshes.
 */
final class LastResort implements SystemSolver {
    /** By dimension: up to so many entries of a vector, a factorisation costs a few hundred iterations. */
    private static final int[] LARGEST = {150_000, 20_000};

    /** Systems that the preconditioner suits take a third of this at most. */
    private static final int PATIENCE = 100;

    private final SystemSolver iterative;
    private final Supplier<SystemSolver> factory;
    private final HostWork host;
    private @Nullable SystemSolver direct;
    private boolean factorized;

    LastResort(SystemSolver iterative, Supplier<SystemSolver> factory, HostWork host) {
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
        if (accuracy.leastIterations() == 0 || accuracy.maxIterations() <= PATIENCE) {
            return iterative.solve(preconditioner, b, x, scales, accuracy);
        }
        int spent = 0;
        if (direct == null) {
            Outcome outcome = iterative.solve(preconditioner, b, x, scales, new Accuracy(accuracy.reduction(), accuracy.floor(), accuracy.leastIterations(), PATIENCE));
            if (outcome.reduction() <= accuracy.reduction()) {
                return outcome;
            }
            spent = outcome.iterations();
        }
        try {
return new Outcome(spent, host.run(() -> factors().solve(preconditioner, b, x, scales, accuracy)).reduction());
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
