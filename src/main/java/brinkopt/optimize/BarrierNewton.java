package brinkopt.optimize;

import brinkopt.sparse.Kernels;
import org.jspecify.annotations.Nullable;

/**
 * A Newton method that decreases the reduced cost from any start. It is a primal-dual interior-point method with a
 * line search on
 *
 * <pre>φ(u) = j(u) + (β/2) ‖u - u₀‖² - μ ∫ log((u - a)(b - u)),</pre>
 *
 * in which β, the continuation in α, and μ are driven to zero. A damping of relative changes acts as a trust region,
 * and a direction of negative curvature is followed downhill. Near the solution {@link ActiveSetNewton} takes over.
 * Every constant is a ratio, so the path does not depend on units.
 */
final class BarrierNewton {
    /** The share of its distance to a bound that a point keeps in a step, and a multiplier of its size. */
    private static final double KEEP = 0.02;
    /** The most by which the drag at a point may grow or shrink in a step. */
    private static final double GROWTH = 10;

    /** The relative residual at which the active-set method is first tried, and its fall before each further try. */
    private static final double FIRST_HANDOVER = 1e-4;

    private static final double NEXT_HANDOVER = 0.01;
    private static final double REDUCTION = 1e-5;
    private static final double BACKTRACK = 0.4;
    private static final int BACKTRACKS = 4;

    private final ReducedCost cost;
    private final KktSystem system;
    private final double lower;
    private final double upper;
    private ReducedCost.Point point;
    /** The multipliers of the lower and the upper bound. */
    private double[] below;

    private double[] above;
    private final double leastMu;
    private double mu;
    private double beta;
    private double damping;

    /** Starts near the prior or, without continuation, near a control by cell. */
    BarrierNewton(ReducedCost cost, @Nullable Guess guess) {
        double[] cellControl = guess == null ? null : guess.cellControl();
        this.cost = cost;
        system = cost.system;
        lower = cost.bounds.lower();
        upper = Math.min(cost.bounds.upper(), 1e30 * cost.drag(lower));
        double range = Math.min(cost.drag(lower), 3 * (upper - lower));
        double margin = (cellControl == null ? 0.1 : 1e-2) * range;
        int points = cost.cells.space().controlsPerCell();
        double[] u = cost.control(k -> between(
                lower + margin, cellControl == null ? cost.cells.priorAt(k) : cellControl[k / points], upper - margin));
        point = cost.at(
                u,
                cost.model.problem().withBoundaryValues(guess == null || cellControl == null ? null : guess.flow()),
                1e-7);
        double[] g = point.gradient();
        double typical = cost.mean(k -> Math.abs(g[k]));
        mu = (cellControl == null ? 0.1 : 1) * typical * margin;
        leastMu = 1e-40 * typical * range;
        beta = cellControl == null ? 0.1 * Math.sqrt(cost.mean(k -> square(g[k] / cost.drag(u[k])))) : 0;
        below = cost.map(k -> Math.max(g[k], 0) + mu / (u[k] - lower));
        above = cost.map(k -> Math.max(-g[k], 0) + mu / (upper - u[k]));
    }

    Residual solve() {
        double handover = FIRST_HANDOVER;
        while (true) {
            ActiveSetNewton finish = new ActiveSetNewton(cost, point);
            Residual residual = finish.residual();
            double error = residual.error();
            if (error <= system.settings.tolerance() && beta == 0) {
                return residual;
            }
            residual.close();
            if (error < handover && beta == 0) {
                Residual solution = finish.solve(error);
                if (solution != null) {
                    return solution;
                }
                handover = NEXT_HANDOVER * error;
            }
            system.beginNewtonStep(error);
            step(error);
        }
    }

    private void step(double error) {
        double[] u = point.control();
        double[] slope = cost.map(
                k -> point.gradient()[k] + beta * cost.offset(u, k) - mu / (u[k] - lower) + mu / (upper - u[k]));
        // The damping under which a gradient step changes the drag by about itself.
        double natural = cost.mean(
                k -> Math.abs(slope[k]) * Math.min(cost.drag(u[k]), slope[k] > 0 ? u[k] - lower : upper - u[k]));
        double[] sensitivity = cost.map(k -> 1
                / (cost.alpha
                        + beta
                        + below[k] / (u[k] - lower)
                        + above[k] / (upper - u[k])
                        + damping / square(cost.drag(u[k]))));
        ReducedCost.Direction direction =
                cost.direction(u, point.flow(), cost.map(k -> -sensitivity[k] * slope[k]), sensitivity, REDUCTION);
        if (direction == null) {
            damping = Math.max(10 * damping, natural);
            return;
        }
        // Along a Newton direction the decrease to first order is also the curvature.
        double curvature = -cost.mean(k -> slope[k] * direction.control()[k]);
        boolean convex = curvature > -point.noise();
        double length = search(direction, convex ? 1 : -1, Math.abs(curvature), between(1e-12, 1e-7 * error, 1));
        if (!convex) {
            damping = Math.max(
                    4 * damping
                            - 2 * curvature / cost.mean(k -> square(direction.control()[k] / cost.drag(u[k]))),
                    0.1 * natural);
        } else if (length == 0) {
            damping = Math.max(4 * damping, natural);
        } else {
            damping = length == 1 ? damping / 3 : length == BACKTRACK ? damping : Math.max(2 * damping, 0.1 * natural);
            relax(curvature, length == 1);
        }
    }

    /** Backtracks along a direction until φ falls. Moves there, and returns the length of the step, or zero. */
    private double search(ReducedCost.Direction direction, double sign, double decrease, double tolerance) {
        double[] u = point.control();
        double before = merit(point);
        double length = 1;
        for (int tries = 0; tries < BACKTRACKS; tries++, length *= BACKTRACK) {
            double t = sign * length;
            double[] next = cost.control(k -> limited(u[k], t * direction.control()[k]));
            double[] guess = point.flow().clone();
            Kernels.FASTEST.axpy(t, direction.flow(), 0, guess, 0, guess.length);
            ReducedCost.Point trial = cost.at(next, guess, tolerance);
            if (before - merit(trial) > 1e-4 * length * decrease - point.noise()) {
                double[] low = below;
                double[] high = above;
                below = cost.map(k -> multiplier(
                        low[k], u[k] - lower, next[k] - lower, t * direction.control()[k], Math.abs(t)));
                above = cost.map(k -> multiplier(
                        high[k], upper - u[k], upper - next[k], -t * direction.control()[k], Math.abs(t)));
                point = trial;
                return length;
            }
        }
        return 0;
    }

    /** Lowers β and then μ, once the last step promised little beside what those terms cost. */
    private void relax(double decrease, boolean fullStep) {
        double continuation = beta * cost.mean(k -> square(cost.offset(point.control(), k)));
        if (decrease > 3 * mu + 0.05 * continuation + 1e-6 * point.noise()) {
            return;
        }
        boolean continuing = continuation > 3 * mu;
        mu = Math.max(leastMu, mu * (continuing ? 0.5 : fullStep && decrease < 0.3 * mu ? 0.05 : 0.2));
        beta = beta < cost.alpha ? 0 : beta * (continuing ? 0.2 : 0.01);
    }

    private double merit(ReducedCost.Point at) {
        double[] u = at.control();
        return at.value()
                + cost.mean(k -> beta / 2 * square(cost.offset(u, k)) - mu * Math.log((u[k] - lower) * (upper - u[k])));
    }

    /** Each point is held back on its own, so that one near a bound does not shorten the step of all. */
    private double limited(double u, double change) {
        double drag = cost.drag(u);
        double next = u
                + between(
                        Math.max(drag / GROWTH - drag, (1 - KEEP) * (lower - u)),
                        change,
                        Math.min(drag * GROWTH - drag, (1 - KEEP) * (upper - u)));
        return between(Math.nextUp(lower), next, Math.nextDown(upper));
    }

    /** Newton's step for multiplier × gap = μ, kept positive and not far below μ / gap. */
    private double multiplier(double old, double gap, double newGap, double change, double length) {
        double newton = old + length * (mu / gap - old) - old / gap * change;
        return Math.max(Math.max(KEEP * old, 0.01 * mu / newGap), newton);
    }

    private static double between(double least, double value, double most) {
        return Math.max(least, Math.min(value, most));
    }

    private static double square(double value) {
        return value * value;
    }
}
