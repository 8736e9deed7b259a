package brinkopt.optimize;

import org.jspecify.annotations.Nullable;

/** Finds a stationary point: by the plain semismooth Newton method where that contracts, and else with safeguards. */
public final class Optimizer {
    /**
     * A stationary point.
     *
     * @param safeguarded whether the plain method was not enough
     */
    public record Optimum(Residual residual, boolean safeguarded) {}

    private Optimizer() {}

    /** With a control by cell to start from, the plain method is known to have failed on the mesh before. */
    public static Optimum solve(KktSystem system, @Nullable Guess guess) {
        Residual plain = guess == null || guess.cellControl() == null ? SemismoothNewton.solve(system, guess) : null;
        return plain != null ? new Optimum(plain, false) : new Optimum(system.effort().timed(Effort.Phase.STEPS, new InteriorPoint(system, guess)::solve), true);
    }
}
