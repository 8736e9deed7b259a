package brinkopt.optimize.linear;

import brinkopt.error.ConvergenceException;
import brinkopt.error.ResourceException;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.discrete.Lagrangian;
import brinkopt.model.discrete.Model;
import brinkopt.runtime.HostWork;

/**
 * GMRES until it meets a system that its preconditioner cannot reach, and the direct solver from then on. Those come
 * from a tiny α with a target that no admissible flow is near, where the terms in z rule W, and from eddies at a
 * high Reynolds number. It iterates for about as long as a factorisation takes, and is only for small meshes. A fast
 * plane flow on the host goes to the factors at once, and so do matrices that are solved with many times.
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

    /** From this Reynolds number on a plane flow takes longer to iterate on than to factorise. */
    private static final double FAST = 50;

    private final SystemSolver iterative;
    private final SystemSolver direct;
    private final NewtonOperator matrix;
    private final HostWork host;
    private boolean resorted;
    private boolean fast;

    /** The iterations on the present matrix, and whether one has had enough to pay for its factors. */
    private int onThisMatrix;

    private boolean reused;

    LastResort(SystemSolver iterative, SystemSolver direct, NewtonOperator matrix, HostWork host) {
        this.iterative = iterative;
        this.direct = direct;
        this.matrix = matrix;
        this.host = host;
    }

    @Override
    public boolean prepare(Lagrangian at) {
        Model model = matrix.model;
        fast = model.backend().isHost()
                && model.space().dimension() == 2
                && isAffordable()
                && !model.isLinear()
                && model.stokes().reynoldsNumber(model.of(0, at.at().flow())) > FAST;
        onThisMatrix = 0;
        fast |= reused && matrix.isUntied();
        direct.prepare(at);
        return !fast;
    }

    /** Of a pair of fields, or the half of that. */
    private double size() {
        return matrix.model.space().whole().size() * (matrix.flows.get(0).layout.fields() / 2.0);
    }

    private boolean isAffordable() {
        return size() * matrix.flows.size() <= LARGEST[matrix.model.space().dimension() - 2];
    }

    /** Only solves with a least number of iterations have a shifted preconditioner, and can be out of its reach. */
    @Override
    public Outcome solve(Preconditioner preconditioner, Vector b, Vector x, double[] scales, Accuracy accuracy) {
        int d = matrix.model.space().dimension();

        int patience = (int) (LEAST_PATIENCE * Math.max(1, Math.pow(size() / EVEN[d - 2], (d - 1) / 2.0)));
        if (onThisMatrix > patience
                && matrix.isUntied()
                && matrix.model.backend().isHost()
                && isAffordable()
                && accuracy.leastIterations() > 0) {
            reused = true;
            fast = true;
        }
        Outcome outcome =
                solve(preconditioner, b, x, scales, accuracy, patience * (matrix.hasExactEntries() ? 1 : STAND_IN));
        onThisMatrix += outcome.iterations();
        return outcome;
    }

    private Outcome solve(
            Preconditioner preconditioner, Vector b, Vector x, double[] scales, Accuracy accuracy, int patience) {

        if (!fast && (!isAffordable() || accuracy.leastIterations() == 0 || accuracy.maxIterations() <= patience)) {
            return iterative.solve(preconditioner, b, x, scales, accuracy);
        }
        int spent = 0;
        if (!fast && (!resorted || !matrix.hasExactEntries())) {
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
