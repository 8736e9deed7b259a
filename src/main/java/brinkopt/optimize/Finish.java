package brinkopt.optimize;

import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** How a {@link BarrierPath} ends, which depends on the kind of the penalty. The defaults suit a pointwise one. */
interface Finish {
    /** The rule of the next step: the path's own or another one, or null at the end. */
    Newton.@Nullable Rule next(BarrierPath path);

    /** The solution, once there is no next step. The path's last point stays open. */
    Residual solution(BarrierPoint last);

    default double leastMu() {
        return 0;
    }

    /** Whether the Hessian becomes Newton's, and a search may double its steps or take them with caution. */
    default boolean isExact() {
        return true;
    }

    /** The {@link Elimination#inverse}, which lasts until the next one. */
    default @Nullable Preconditioner inverse(Vector control, Vector sensitivity) {
        return null;
    }

    /** Hears of each direction: where it starts, and what it would gain. */
    default void observe(BarrierPath path, double decrement) {}

    /** Hears of each step of the control. */
    default void advance(Vector before, Vector after) {}

    /** After so many whole steps at one μ, steps are searched. */
    default int patience(double mu) {
        return BarrierPath.STUCK;
    }

    /** Whether whole steps get another try, now that a search has taken one. */
    default boolean triesWholeSteps(double mu) {
        return false;
    }
}
