package brinkopt.linalg.cpu;

import brinkopt.linalg.Matrix;
import brinkopt.linalg.Sparse;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import org.jspecify.annotations.Nullable;

/** A matrix in Java arrays. */
final class HostMatrix implements Matrix, HostProduct {

    final int width;
    private final Csr entries;

    HostMatrix(Csr entries, int width) {
        this.entries = entries;
        this.width = width;
    }

    static Csr of(Sparse matrix) {
        return ((HostMatrix) matrix).entries;
    }

    /** Runs over the rows in chunks of about equal work. */
    static void forRows(Csr matrix, Parallel.Range body) {
        Parallel.ranges(matrix.rows(), Csr.grain(matrix.rows(), matrix.entries()), body);
    }

    @Override
    public Matrix withValues(double[] values) {
        return new HostMatrix(entries.withValues(values), width);
    }

    @Override
    public Matrix withWidth(int other) {
        return new HostMatrix(entries, other);
    }

    @Override
    public Vector values() {
        return new HostVector(Slice.of(entries.values()));
    }

    @Override
    public void upload(double[] values) {
        values().upload(values);
    }

    @Override
    public Matrix transpose() {
        return new HostMatrix(entries.transpose(), width);
    }

    @Override
    public void apply(Vector x, Vector y) {
        multiply(1, x, null, y);
    }

    @Override
    public void multiply(double factor, Vector x, @Nullable Vector b, Vector y) {
        Csr matrix = entries;
        forRows(
                matrix,
                (from, to) -> Kernels.FASTEST.multiply(
                        matrix, factor, HostVector.of(x), HostVector.ofNullable(b), HostVector.of(y), from, to));
    }
}
