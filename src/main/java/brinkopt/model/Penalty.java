package brinkopt.model;

import brinkopt.fem.kernels.Integrals;
import brinkopt.linalg.Vector;

/** The part R(u) of the cost that the control bears. Derivatives are in L², with a value at each control point. */
public interface Penalty {
    /** Those that a problem can name. */
    enum Kind {
        QUADRATIC,
        TOTAL_VARIATION
    }

    /** The value, up to a constant. */
    double value(Vector control);

    /** The value that outputs give. */
    default double reportedValue(Vector control, Integrals integrals) {
        return value(control);
    }

    /** R′(u). */
    void gradient(Vector control, Vector gradient);

    /** The part of R″(u) that acts point by point. It is not negative. */
    void curvature(Vector control, Vector curvature);
}
