package brinkopt.model;

import brinkopt.fem.kernels.Integrals;
import brinkopt.linalg.Vector;

/** The part R(u) of the cost that the control bears. Derivatives are in L², with a value at each control point. */
public interface Penalty {
    /** The value, up to a constant. */
    double value(Vector control);

    /** The value that outputs give. */
    default double reportedValue(Vector control, Integrals integrals) {
        return value(control);
    }

    /** R′(u). */
    void gradient(Vector control, Vector gradient);

    /** R″(u), which is positive. */
    void curvature(Vector control, Vector curvature);

    /**
     * The admissible control that minimises R(u) - (y·z, u), and its derivative by y·z. Where the control does not act
     * it is the prior. The control may replace the products.
     */
    void minimize(Vector products, Vector control, Vector sensitivity);
}
