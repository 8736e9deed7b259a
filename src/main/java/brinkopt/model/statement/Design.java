package brinkopt.model.statement;

import brinkopt.fem.Interval;

/**
 * Channels of least dissipation, after Borrvall and Petersson. A cell with the share φ of fluid has the drag
 * u = b + (a - b) φ (1 + q)/(φ + q), which is C/(φ + q) - c₀. A small q makes grey cells cheap and the problem convex.
 *
 * @param share of the domain that is fluid
 * @param bounds a and b
 * @param thickness to which a plane channel is extruded
 */
public record Design(double share, double q, Interval bounds, double thickness) {
    public Design with(double otherQ) {
        return new Design(share, otherQ, bounds, thickness);
    }

    /** C. */
    public double resistance() {
        return (bounds.upper() - bounds.lower()) * q * (1 + q);
    }

    public double drag(double fluid) {
        return fluid >= 1
                ? bounds.lower()
                : bounds.upper() + (bounds.lower() - bounds.upper()) * fluid * (1 + q) / (fluid + q);
    }

    /** A drag beyond the bounds counts as all fluid, or as none. */
    public double fluid(double drag) {
        double gap = bounds.upper() - bounds.clamp(drag);
        return drag <= bounds.lower() ? 1 : q * gap / ((bounds.upper() - bounds.lower()) * (1 + q) - gap);
    }
}
