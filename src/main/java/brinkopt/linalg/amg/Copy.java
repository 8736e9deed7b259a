package brinkopt.linalg.amg;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Rounded;
import brinkopt.linalg.Sparse;

/** A matrix on a device, and what cycles multiply by: the same, or a copy in single precision. */
public record Copy(Matrix original, Sparse working) {
    public static Copy of(Backend backend, Matrix original, Precision precision) {
        return new Copy(original, precision == Precision.SINGLE ? backend.rounded(original) : original);
    }

    /** Follows a change of the original's values. */
    public void refresh() {
        if (working instanceof Rounded rounded) {
            rounded.refresh();
        }
    }
}
