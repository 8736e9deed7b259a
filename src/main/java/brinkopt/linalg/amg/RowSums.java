package brinkopt.linalg.amg;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** The splitting whose D holds the absolute row sums of A. There is no eigenvalue to estimate. */
public final class RowSums implements Splitting {
    private final Backend backend;
    private final Matrix matrix;
    private final IntPredicate free;
    private final Vector inverse;

    /** Rows that are not free stay zero. */
    public RowSums(Backend backend, Matrix matrix, Csr entries, IntPredicate free) {
        this.backend = backend;
        this.matrix = matrix;
        this.free = free;
        inverse = backend.vector(inverse(entries, free));
    }

    /** D⁻¹, with zeros in the rows that are not free. */
    public static double[] inverse(Csr a, IntPredicate free) {
        double[] inverse = new double[a.rows()];
        Parallel.ranges(a.rows(), 2048, (from, to) -> {
            for (int i = from; i < to; i++) {
                double sum = 0;
                for (int k = a.starts()[i], end = a.starts()[i + 1]; k < end; k++) {
                    sum += Math.abs(a.values()[k]);
                }
                inverse[i] = free.test(i) ? 1 / sum : 0;
            }
        });
        return inverse;
    }

    double[] inverse() {
        return inverse.read();
    }

    Matrix matrix() {
        return matrix;
    }

    /** Follows a change of the matrix's values. */
    void update(Csr entries) {
        inverse.upload(inverse(entries, free));
    }

    @Override
    public void start(double step, Vector b, Vector y) {
        backend.scaleRows(step, inverse, b, y);
    }

    @Override
    public void relax(double momentum, double step, Vector b, Vector x, @Nullable Vector previous, Vector y) {
        backend.relax(new Backend.Sweep(matrix, inverse, momentum, step), b, x, previous, y);
    }

    @Override
    public void residual(Vector b, Vector x, Vector r) {
        backend.multiply(matrix, -1, x, b, r);
    }
}
