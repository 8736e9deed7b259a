package brinkopt.linalg.amg;

import brinkopt.linalg.Alternating;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** A skew-symmetric K that is added for the first field, and subtracted for the second if there is one. */
final class Skew {
    final Copy matrix;
    private final Backend backend;
    private final @Nullable Vector signs;
    private final Vector flipped;

    Skew(Backend backend, Matrix matrix, int size, int fields, Precision precision) {
        this.backend = backend;
        this.matrix = Copy.of(backend, matrix, precision);
        signs = fields == 1 ? null : Alternating.vector(backend, 1, -1, size, precision);
        flipped = backend.vector(signs == null ? 0 : size, precision);
    }

    /** r -= ±K x. */
    void subtract(Vector x, Vector r) {
        if (signs != null) {
            backend.scaleRows(1, signs, x, flipped);
        }
        backend.multiply(matrix.working(), -1, signs == null ? x : flipped, r, r);
    }
}
