package brinkopt.optimize;

import brinkopt.fem.Interval;
import brinkopt.sparse.Kernels;
import org.jspecify.annotations.Nullable;

/**
 * The semismooth Newton method with the control kept as an unknown, on u = Π(u - j′(u)/γ). That has the same solutions
 * for every γ > 0, and for γ = α it is the plain method. A larger γ keeps a tiny α from magnifying rounding errors.
 * Like j″, γ - α falls with the square of the local drag, so the test is as sharp in a porous medium as in free flow.
 */
final class ActiveSetNewton {
    /** γ - α in the stopping test and in the choice of active sets, as shares of the typical curvature of j. */
    private static final double TEST_SHARE = 1e-2;

    private static final double CHOICE_SHARE = 1e-5;
    private static final double REDUCTION = 1e-6;

    /** The first step often raises the residual, while the active sets settle. From this one there is no way back. */
    private static final double LOST = 0.1;

    private final ReducedCost cost;
    private final KktSystem system;
    private final Interval bounds;
    private final ReducedCost.Point start;
    /** The mean change of j for a change of the control by the local drag, and the same with a floor for rounding. */
    private final double slope;

    private final double testSlope;

    ActiveSetNewton(ReducedCost cost, ReducedCost.Point start) {
        this.cost = cost;
        this.system = cost.system;
        this.bounds = cost.bounds;
        this.start = start;
        slope = cost.mean(k -> Math.abs(start.gradient()[k]) * cost.drag(start.control()[k]));
        // y·z is known only to a share of the fields' scales, however small the gradient has become.
        testSlope = Math.max(slope, cost.productScale(start));
    }

    private double gamma(double scale, int point) {
        double drag = cost.drag(start.control()[point]);
        return cost.alpha + scale / (drag * drag);
    }

    /** The residual at the start, with the projected control. */
    Residual residual() {
        return residual(start.flow(), start.control(), start.gradient());
    }

    private Residual residual(double[] flow, double[] u, double[] gradient) {
        double[] projected = cost.control(k -> bounds.clamp(u[k] - gradient[k] / gamma(TEST_SHARE * testSlope, k)));
        return system.residual(Iterate.of(cost.model, flow, projected));
    }

    /** Iterates from the start, and returns the solution if it finds one. */
    @Nullable
    Residual solve(double firstError) {

        double[] control = start.control();
        double[] gradient = start.gradient();
        double[] flow = start.flow();
        Progress progress = new Progress(2);
        double error = firstError;
        do {
            system.beginNewtonStep(error);
            double[] u = control;
            double[] g = gradient;
            double[] wanted = cost.map(k -> u[k] - g[k] / gamma(CHOICE_SHARE * slope, k));
            double[] sensitivity =
                    cost.map(k -> bounds.isInside(wanted[k]) ? 1 / gamma(1e-3 * CHOICE_SHARE * slope, k) : 0);
            double[] shift =
                    cost.map(k -> sensitivity[k] > 0 ? -sensitivity[k] * g[k] : bounds.clamp(wanted[k]) - u[k]);
            ReducedCost.Direction direction = cost.direction(
                    cost.control(k -> bounds.clamp(u[k])),
                    flow,
                    cost.map(k -> u[k] - bounds.clamp(u[k]) + shift[k]),
                    sensitivity,
                    REDUCTION);
            if (direction == null) {
                return null;
            }
            control = cost.control(k -> bounds.clamp(u[k]) + direction.control()[k]);
            flow = flow.clone();
            Kernels.FASTEST.axpy(1, direction.flow(), 0, flow, 0, flow.length);
            try (Iterate next = Iterate.of(cost.model, flow, control)) {
                gradient = cost.gradient(next);
            }
            Residual residual = residual(flow, control, gradient);
            error = residual.error();
            if (error <= system.settings.tolerance()) {
                return residual;
            }
            residual.close();
        } while (progress.goesOn(error) && error < LOST);
        return null;
    }
}
