package brinkopt.optimize;

import brinkopt.model.PointwisePenalty;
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
    public static Optimum solve(KktSystem system, @Nullable Guess given) {
        Guess guess = given == null && system.hasInertia() ? firstFlow(system) : given;
        Residual plain =
                system.model.penalty() instanceof PointwisePenalty && (guess == null || guess.cellControl() == null)
                        ? SemismoothNewton.solve(system, guess)
                        : null;
        return plain != null
                ? new Optimum(plain, false)
                : new Optimum(system.effort().timed(Effort.Phase.STEPS, new InteriorPoint(system, guess)::solve), true);
    }

    /** With inertia, Newton's method needs a flow to start from. */
    private static Guess firstFlow(KktSystem system) {
        try (Residual flow =
                Continuation.solve(system, Iterate.atPrior(system.model, null), false, Continuation.ON_THE_WAY)) {
            return new Guess(flow.at().flow().toArray(), null);
        }
    }
}
