package brinkopt.model;

import brinkopt.linalg.Vector;

/** A convex penalty that acts point by point, and so has a projection formula. */
public interface PointwisePenalty extends Penalty {
    /**
     * The admissible control that minimises R(u) - (y·z, u), and its derivative by y·z. Where the control does not act
     * it is the prior. The control may replace the products.
     */
    void minimize(Vector products, Vector control, Vector sensitivity);
}
