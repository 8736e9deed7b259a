package brinkopt.optimize;

import brinkopt.error.ConvergenceException;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Vector;
import brinkopt.model.Model;
import brinkopt.runtime.Text;
import org.jspecify.annotations.Nullable;

/**
 * Finds a state with inertia for a control that stays: by Newton's method, and where that fails by way of lower
 * densities. The adjoint is left at zero, since it would only burden the linear solves.
 */
final class Continuation {
    /** A flow on the way is only the next one's start. */
    static final double ON_THE_WAY = 3e-2;

    /** Newton's first step from afar often raises the residual. */
    private static final int PATIENCE = 3;

    /** A failure cuts the step by this factor, and a success doubles it. */
    private static final double CUT = 3;

    /** With steps below this share of the density that was reached, the branch of flows has ended. */
    private static final double SHORTEST = 0.02;

    private static final double[] STATE_ALONE = {1, 0};

    private final KktSystem system;

    /** Whether it was the linear solver that ended the last try. */
    private boolean linearFailure;

    private Continuation(KktSystem system) {
        this.system = system;
    }

    /** Takes the start over. One that is near a flow is tried first; otherwise the way starts from Stokes's. */
    static Residual solve(KktSystem system, Iterate start, boolean near, double tolerance) {
        system.setBoundariesFitted(false);
        try {
            return new Continuation(system).from(start, near, tolerance);
        } finally {
            system.setBoundariesFitted(true);
        }
    }

    private Residual from(Iterate start, boolean near, double tolerance) {
        Residual direct = near ? newton(start, 1, tolerance) : null;
        if (direct != null) {
            start.close();
            return direct;
        }
        Residual stokes = newton(start, 0, ON_THE_WAY);
        start.close();
        if (stokes == null) {
            throw system.breakdown("the flow equations", "they were not solved even without inertia");
        }
        return follow(stokes, tolerance);
    }

    private Residual follow(Residual stokes, double tolerance) {
        Residual last = stokes;
        double reached = 0;
        try {
            for (double step = 1; reached < 1; ) {
                double share = Math.min(1, reached + step);
                Residual next = newton(last.at(), share, share < 1 ? ON_THE_WAY : tolerance);
                step = next == null ? (share - reached) / CUT : 2 * step;
                if (next != null) {
                    last.close();
                    last = next;
                    reached = share;
                } else if (step < SHORTEST * reached) {
                    throw linearFailure
                            ? system.breakdown("a Newton system a little beyond it", "it did not converge")
                            : new ConvergenceException("Newton's method fails a little beyond it");
                }
            }
            return last;
        } catch (ConvergenceException e) {
            double density = system.model.problem().cells().density();
            throw new ConvergenceException(
                    "no steady flow was found for flow.density = " + Text.number(density) + "; continuation reached "
                            + Text.number(reached * density) + ": " + e.getMessage()
                            + ". The flow may be unsteady, or the mesh too coarse for it",
                    e);
        }
    }

    /** Null if it does not converge. The start stays open. */
    private @Nullable Residual newton(Iterate start, double share, double tolerance) {
        Model model = system.model;
        Layout fields = model.space().layout().byField();
        system.setInertia(share);
        Progress progress = new Progress(PATIENCE);
        Iterate next = start.after(model, 0, start.flow(), start.control());
        for (double previous = 0; ; ) {
            fields.scale(model.backend(), STATE_ALONE, next.flow(), next.flow());
            Residual now = system.residual(next);
            double error = now.errors().state() / now.scales().state();
            if (FlowSolver.isSolved(system, error, previous > 0 ? previous : Double.POSITIVE_INFINITY, tolerance)) {
                return now;
            }
            try (now) {
                // The relative residual cannot exceed one, so it would hide a divergence.
                if (!progress.goesOn(now.errors().state())) {
                    linearFailure = false;
                    return null;
                }
                system.beginNewtonStep(Regime.INERTIA, error);
                Vector b = next.memory().vector(now.vector().size());
                Vector step = next.memory().vector(b.size());
                fields.scale(model.backend(), STATE_ALONE, now.vector(), b);
                double reduction = Forcing.adaptive(error, previous, tolerance);
                if (!(system.solve(now.ofStateAlone(), b, step, reduction).reduction() <= Math.sqrt(reduction))) {
                    linearFailure = true;
                    return null;
                }
                previous = error;
                next = next.after(model, 1, step, next.control());
            }
        }
    }
}
