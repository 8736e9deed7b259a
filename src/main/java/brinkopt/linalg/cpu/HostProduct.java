package brinkopt.linalg.cpu;

import brinkopt.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** A matrix on the host, in any format and precision. */
interface HostProduct {
    /** y = b + factor A x, where a missing b is zero and y may be b. */
    void multiply(double factor, Vector x, @Nullable Vector b, Vector y);
}
