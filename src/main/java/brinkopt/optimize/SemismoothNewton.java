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
        double drag = drag(system.model, next);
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
                VectorPool.Lease memory = system.model.pool().lease();
                Vector step = memory.vector(now.vector().size());
                if (!system.solves(now, null, step, Forcing.adaptive(now.error(), previous, tolerance))) {
                    memory.close();
                    return null;
                }
                next = system.effort()
                        .timed(Effort.Phase.STEPS, () -> now.at().projectedAfter(system.model, step, memory));
                previous = now.error();
                double before = drag;
                drag = drag(system.model, next);
                if (drag > LEAP * before) {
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
