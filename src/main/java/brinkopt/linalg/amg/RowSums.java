package brinkopt.linalg.amg;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Halo;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** The splitting whose D holds the absolute row sums of A. There is no eigenvalue to estimate. */
public final class RowSums implements Splitting {
    private final Backend backend;
    private final Copy matrix;
    private final @Nullable Vector free;
    private final Vector inverse;
    private final Vector working;
    final Halo halo;

    /** Rows that are not free stay zero. Without that vector all are free. */
    public RowSums(Backend backend, Matrix matrix, int rows, @Nullable Vector free, Precision precision, Halo halo) {
        this.halo = halo;
        this.backend = backend;
        this.free = free;
        inverse = backend.vector(rows);
        working = backend.vector(rows, precision);
        sum(matrix);
        this.matrix = new Copy(matrix, precision == Precision.SINGLE ? backend.thinned(matrix, inverse) : matrix);
    }

    /** D⁻¹, in double precision. */
    public Vector inverse() {
        return inverse;
    }

    Matrix matrix() {
        return matrix.original();
    }

    /** Follows a change of the matrix's values. */
    void update() {
        sum(matrix());
        matrix.refresh();
    }

    private void sum(Matrix a) {
        backend.inverseRowSums(a, free, inverse);
        backend.scale(1, inverse, working);
    }

    @Override
    public void start(double step, Vector b, Vector y) {
        backend.scaleRows(step, working, b, y);
    }

    @Override
    public void relax(double momentum, double step, Vector b, Vector x, @Nullable Vector previous, Vector y) {
        halo.update(x);
        backend.relax(new Backend.Sweep(matrix.working(), working, momentum, step), b, x, previous, y);
    }

    @Override
    public void residual(Vector b, Vector x, Vector r) {
        halo.update(x);
        backend.multiply(matrix.working(), -1, x, b, r);
    }
}
