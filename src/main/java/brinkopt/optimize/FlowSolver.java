package brinkopt.optimize;

import brinkopt.linalg.Vector;
import brinkopt.runtime.Text;
import org.jspecify.annotations.Nullable;

/**
 * Solves the flow's equations for a control that stays. Without inertia they are linear, and its steps only refine one
 * solve.
 */
public final class FlowSolver {
    /** A residual that stops halving within this factor of solver.tolerance has met rounding errors. */
    private static final double ROUNDING_MARGIN = 10;

    /** A step that leaves more than this share of the residual has stalled. */
    private static final double STALLED = 0.9;

    /** One solve goes no further: the next has the fields' true scales. */
    private static final double TIGHTEST_REDUCTION = 1e-6;

    /** A stall below this residual is more likely rounding than a fault of the solver. */
    private static final double NEAR_ROUNDING = 1e-6;

    private FlowSolver() {}

    /** A simulation, from a coarser mesh's flow or from none. */
    public static Residual simulate(KktSystem system, @Nullable Guess guess) {
        Iterate start = Iterate.atPrior(system.model, guess);
        double tolerance = system.settings.tolerance();
        return system.hasInertia()
                ? Continuation.solve(system, start, guess != null, tolerance)
                : refine(system, start, tolerance, true);
    }

    /** Takes the start over, whose control must stay. With inertia it should be near a flow. */
    static Residual solve(KktSystem system, Iterate start, double tolerance) {
        Iterate state = system.hasInertia()
                ? Continuation.solve(system, start, true, tolerance).at()
                : start;
        return refine(system, state, tolerance, false);
    }

    /** To the usual tolerance, from a flow that is near it. It takes the start over. */
    static Residual polish(KktSystem system, Iterate start) {
        return refine(system, start, system.settings.tolerance(), false);
    }

    /** For equations that are linear, or whose state is nearly solved. A simulation counts its steps. */
    private static Residual refine(KktSystem system, Iterate start, double tolerance, boolean counted) {

        Residual now = system.residual(start);
        for (double previous = Double.POSITIVE_INFINITY; ; ) {
            double error = now.error();
            if (isSolved(system, error, previous, tolerance)) {
                return now;
            }
            if (!(error < STALLED * previous)) {
                throw system.breakdown(
                        "the flow equations",
                        "their relative residual stays at " + Text.number(error)
                                + (error < NEAR_ROUNDING
                                        ? "; rounding may allow no less, so raise solver.tolerance"
                                        : ""));
            }
            if (counted) {
                system.beginNewtonStep(Regime.FLOW, error);
            }
            now = improve(system, now, Math.max(Forcing.enough(error, tolerance), TIGHTEST_REDUCTION));
            previous = error;
        }
    }

    static boolean isSolved(KktSystem system, double error, double previous, double tolerance) {
        double attainable = ROUNDING_MARGIN * Math.max(system.settings.tolerance(), SolverSettings.DEFAULT.tolerance());
        return error <= tolerance || (error <= attainable && error > previous / 2);
    }

    /** One solve. It takes the start over. */
    static Residual improve(KktSystem system, Residual start, double reduction) {
        Iterate next;
        try (Iterate at = start.at()) {
            Vector step = at.memory().vector(at.flow().size());
            system.solve(start, null, step, reduction);
            next = at.after(system.model, 1, step, at.control());
        }
        return system.residual(next);
    }
}
