package brinkopt.optimize;

import static java.util.Objects.requireNonNull;

import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Model;
import org.jspecify.annotations.Nullable;

/** Newton steps without a safeguard. They go on until the residual is small, or has stopped falling. */
abstract class WholeStep implements Newton.Course, Newton.Rule {
    /** The residual may rise for so many steps: after a first one from afar, or while active sets settle. */
    static final int PATIENCE = 3;

    /** A step counts as progress if it leaves at most this share of the best residual. Newton does far better. */
    private static final double CONTRACTION = 0.7;

    /** Looser solves save few iterations, and cost Newton steps. */
    private static final double LOOSEST = 1e-2;

    /** The linear solver's norm is not the stopping test's, so a last step aims this far below the tolerance. */
    private static final double MARGIN = 0.2;

    final KktSystem system;
    final Model model;
    private final double tolerance;
    private final @Nullable Regime regime;
    private @Nullable Residual point;
    double best = Double.POSITIVE_INFINITY;
    private int misses;

    /** The error before the last step, or zero. */
    double previous;

    boolean failed;

    /** It stops at the system's tolerance, or at this one if that is looser. */
    WholeStep(KktSystem system, double tolerance, @Nullable Regime regime) {
        this.system = system;
        this.tolerance = tolerance;
        this.regime = regime;
        model = system.model;
    }

    /** It takes the iterate over, and closes the one before. */
    void moveTo(Iterate next) {
        if (point != null) {
            previous = error();
            point.close();
        }
        point = system.residual(next);
    }

    double error() {
        return point().error();
    }

    boolean isSolved() {
        return error() <= Math.max(tolerance, system.tolerance());
    }

    @Override
    public Newton.@Nullable Rule next() {
        return goesOn(error(), PATIENCE);
    }

    /** Ends the iteration after so many steps in a row without a clearly lower residual. */
    Newton.@Nullable Rule goesOn(double residual, int patience) {
        misses = residual < CONTRACTION * best ? 0 : misses + 1;
        best = Math.min(best, residual);
        return isSolved() || failed || misses >= patience || Double.isNaN(residual) ? null : this;
    }

    @Override
    public Residual point() {
        return requireNonNull(point);
    }

    @Override
    public @Nullable Regime regime() {
        return regime;
    }

    /** A reduction of the linear residual, or the looser one that reaches the tolerance. */
    double atMost(double reduction) {
        return Math.max(reduction, MARGIN * Math.max(tolerance, system.tolerance()) / error());
    }

    /** Eisenstat and Walker: as well as the last step's contraction promises to pay, and no better. */
    double reduction() {
        return atMost(previous > 0 ? Math.min(LOOSEST, Math.pow(error() / previous, 2)) : LOOSEST);
    }
}
