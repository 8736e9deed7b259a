package brinkopt.linalg.amg;

import brinkopt.linalg.Alternating;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;

/** A skew-symmetric K that is added for the first of each two interleaved vectors, and subtracted for the second. */
final class Skew {
    final Copy matrix;
    private final Backend backend;
    private final Vector signs;
    private final Vector flipped;

    Skew(Backend backend, Matrix matrix, int size, Precision precision) {
        this.backend = backend;
        this.matrix = Copy.of(backend, matrix, precision);
        signs = Alternating.vector(backend, 1, -1, size, precision);
        flipped = backend.vector(size, precision);
    }

    /** r -= ±K x. */
    void subtract(Vector x, Vector r) {
        backend.scaleRows(1, signs, x, flipped);
        backend.multiply(matrix.working(), -1, flipped, r, r);
    }
}
