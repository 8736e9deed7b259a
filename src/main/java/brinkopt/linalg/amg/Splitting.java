package brinkopt.linalg.amg;

import brinkopt.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** A matrix with a part D of it that is easy to invert and bounds it: the spectrum of D⁻¹A ends at or below one. */
public interface Splitting {
    /** y = step D⁻¹ b. */
    void start(double step, Vector b, Vector y);

    /** y = x + momentum (x - previous) + step D⁻¹ (b - A x). A missing previous is zero, and y may be previous. */
    void relax(double momentum, double step, Vector b, Vector x, @Nullable Vector previous, Vector y);

    /** r = b - A x. */
    void residual(Vector b, Vector x, Vector r);
}
