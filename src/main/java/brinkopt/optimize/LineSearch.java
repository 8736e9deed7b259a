package brinkopt.optimize;

import brinkopt.model.discrete.Model;
import brinkopt.optimize.linear.Norms;

/** Seeks a lower cost of the barrier problem along a direction. The flow is solved as well as that needs. */
record LineSearch(KktSystem system, double mu) {
    /**
     * The cost j(u) = J(y(u), u) plus μ times the barrier, over the domain's measure and up to a constant.
     *
     * @param uncertainty a bound on what the residuals of flows that are not quite solved have added
     * @param noise how far rounding may have moved it
     */
    record Merit(double value, double uncertainty, double noise) {}

    /** Where a search ended: at a new point after this multiple of the step, or at the old one with length zero. */
    record End(BarrierPoint point, double length) {}

    /** Each try costs a solve of the flow, so there are few. After them a shorter direction serves better. */
    private static final int TRIES = 4;

    static final double BACKTRACK = 0.4;

    /** On a parabola, twice the step gains more once a step gains two thirds of what its slope promised. */
    private static final double STRAIGHT = 0.6;

    /** A value is good enough once its uncertainty is this share of the change in it, or the square of this of μ. */
    private static final double CERTAINTY = 0.1;

    /** Rounding keeps a flow from getting better after so many solves, each of at most this reduction. */
    private static final int MOST_SOLVES = 4;

    private static final double TIGHTEST_REDUCTION = 1e-4;

    /** The misfit is a difference of large terms, each summed with an error of some hundred units in the last place. */
    private static final double ROUNDING = 1e-13;

    /** With inertia a point may have no flow near it, and then its merit says nothing. */
    static boolean hasFlow(BarrierPoint point) {
        return point.residual().error() < CERTAINTY;
    }

    /** It takes the Lagrangian for j, from which that differs by products of the residuals. */
    Merit merit(BarrierPoint point) {
        Model model = system.model;
        Cost cost = Cost.of(model, point.residual());
        double measure = model.space().measure();
        Norms errors = point.residual().errors();
        double leastDrag = model.bounds().drag(model.bounds().interval().lower());
        return new Merit(
                cost.value() / measure + mu * model.bounds().barrier(point.control()),
                errors.state() * (errors.adjoint() + errors.state() / (2 * leastDrag)) / measure,
                ROUNDING * cost.size() / measure);
    }

    /** The start stays open. The sign is -1 to go against the direction. */
    End search(BarrierPoint start, Merit before, Direction direction, double sign) {
        double length = 1;
        for (int tries = 0; tries < TRIES; tries++, length *= BACKTRACK) {
            BarrierPoint trial = certain(start.after(system, direction, sign * length, mu), before.value());
            Merit after = merit(trial);
            double decrease = before.value() - after.value();
            if (hasFlow(trial) && decrease > -before.noise() - before.uncertainty() - after.uncertainty()) {
                return new End(trial, length);
            }
            trial.close();
        }
        return new End(start, 0);
    }

    /** Doubles a whole step, which it takes over, while the cost falls almost as its slope says. */
    End extend(BarrierPoint start, Merit before, Direction direction, double decrement, End whole) {
        End best = whole;
        double least = merit(whole.point()).value();
        while (best.length() < 1 << (TRIES - 1)
                && decrement > before.noise()
                && before.value() - least > STRAIGHT * best.length() * decrement) {
            BarrierPoint trial = certain(start.after(system, direction, 2 * best.length(), mu), least);
            double value = merit(trial).value();
            if (!(hasFlow(trial) && value < least)) {
                trial.close();
                break;
            }
            best.point().close();
            best = new End(trial, 2 * best.length());
            least = value;
        }
        return best;
    }

    /** The point with a flow that is good enough to compare its merit with another. It takes the point over. */
    BarrierPoint certain(BarrierPoint point, double other) {
        BarrierPoint better = point;
        for (int solves = 0; solves < MOST_SOLVES; solves++) {
            Merit merit = merit(better);
            double allowed = CERTAINTY * Math.max(Math.abs(other - merit.value()), CERTAINTY * mu) + merit.noise();
            if (merit.uncertainty() < allowed && hasFlow(better)) {
                break;
            }
            // The uncertainty goes with the square of the residual.
            double reduction = Math.min(1, Math.sqrt(allowed / merit.uncertainty())) / 3;
            better = better.improved(system, Math.max(TIGHTEST_REDUCTION, Math.min(CERTAINTY / 2, reduction)));
        }
        return better;
    }
}
