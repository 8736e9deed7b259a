package brinkopt.optimize;

import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.Model;
import org.jspecify.annotations.Nullable;

/** Inexact semismooth Newton on the state and the adjoint, with the control eliminated by its projection formula. */
final class SemismoothNewton {
    /** On the paper's examples, active sets have settled after so many steps. */
    private static final int PATIENCE = 3;

    /** A step that raises the mean drag by this factor has thrown the control against its bounds. */
    private static final double LEAP = 30;

    private SemismoothNewton() {}

    /** Returns the solution, or null once the residual has stopped falling or the control has leapt. */
    static @Nullable Residual solve(KktSystem system, @Nullable Guess guess) {
        double tolerance = system.settings.tolerance();
        Progress progress = new Progress(PATIENCE);
        Iterate next = system.effort().host().run(() -> Iterate.first(system.model, guess));
        for (double previous = 0; ; ) {
            Residual now = system.residual(next);
            if (now.error() <= tolerance) {
                return now;
            }
            try (now) {
                if (!progress.goesOn(now.error())) {
                    return null;
                }
                system.beginNewtonStep(Regime.SEMISMOOTH, now.error());
                Vector step = now.at().memory().vector(now.vector().size());
                if (!system.solves(now, null, step, Forcing.adaptive(now.error(), previous, tolerance))) {
                    return null;
                }
                next = system.effort().timed(Effort.Phase.STEPS, () -> now.at().projectedAfter(system.model, step));
                previous = now.error();
                if (drag(system.model, next) > LEAP * drag(system.model, now.at())) {
                    next.close();
                    return null;
                }
            }
        }
    }

    private static double drag(Model model, Iterate at) {
        try (VectorPool.Lease scratch = model.pool().lease()) {
            Vector means = scratch.vector(model.space().mesh().cellCount());
            model.drag().setUp().cellMeans(at.control(), means);
            return model.problem().stokes().wallDrag() + model.space().mean(means.read());
        }
    }
}
