package brinkopt.optimize;

import brinkopt.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** Inexact semismooth Newton on the state and the adjoint, with the control eliminated by its projection formula. */
final class SemismoothNewton {
    /** On the paper's examples, active sets have settled after so many steps. */
    private static final int PATIENCE = 3;

    private SemismoothNewton() {}

    /** Returns the solution, or null once the residual has stopped falling. */
    static @Nullable Residual solve(KktSystem system, @Nullable Guess guess) {
        double tolerance = system.settings.tolerance();
        Progress progress = new Progress(PATIENCE);
        Iterate next = Iterate.first(system.model, guess);
        for (double previous = 0; ; ) {
            Residual now = system.residual(next);
            if (now.error() <= tolerance) {
                return now;
            }
            try (now) {
                if (!progress.goesOn(now.error())) {
                    return null;
                }
                system.beginNewtonStep(now.error());
                Vector step = system.step(now, now.vector(), Forcing.adaptive(now.error(), previous, tolerance));
                if (step == null) {
                    return null;
                }
                next = now.at().projectedAfter(system.model, step);
                previous = now.error();
            }
        }
    }
}
