package brinkopt.solver;

import brinkopt.backend.LinearOperator;
import brinkopt.backend.Vector;
import brinkopt.fem.Linearization;

/** A preconditioner for GMRES that may have a stronger and costlier form to fall back on. */
public interface Preconditioner extends LinearOperator {
    /** x = P⁻¹ r and y = J x for the matrix J, which may share work. */
    void applyAndMultiply(Vector r, Vector x, Vector y);

    /** Takes note of a new matrix. */
    void update(Linearization linearization);

    /** Does the set-up that the next application needs. */
    void prepare();

    /** The iterations for each digit of the residual beyond which the stronger form should be tried. */
    double patience();

    /** Changes to a stronger form, if there is one that fits in memory. */
    boolean strengthen();
}
