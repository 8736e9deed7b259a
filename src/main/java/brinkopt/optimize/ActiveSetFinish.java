package brinkopt.optimize;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** Hands over from the barrier to {@link ActiveSetStep}s, and goes back to it if those fail. */
final class ActiveSetFinish implements Finish {
    /** Active sets are tried from this residual on, and after a failure from RETRY times the one that failed. */
    private static final double HANDOVER = 1e-2;

    private static final double RETRY = 0.03;

    private double handover = HANDOVER;
    private @Nullable ActiveSetStep trial;

    @Override
    public Newton.@Nullable Rule next(BarrierPath path) {
        if (trial == null && path.isNearNewton()) {
            trial = new ActiveSetStep(path);
        }
        if (trial == null || trial.isSolved()) {
            return trial == null ? path : null;
        }
        if (trial.firstError < handover && trial.next() != null) {
            return trial;
        }
        handover = trial.firstError < handover ? RETRY * trial.firstError : handover;
        trial.point().close();
        trial = null;
        return path;
    }

    @Override
    public Residual solution(BarrierPoint last) {
        return requireNonNull(trial).point();
    }
}
