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
    /** Less work than this takes longer to hand to another thread than to do. */
    private static final int LEAST_ENTRIES = 8192;

    /** On large matrices, longer chunks keep each thread's memory streams going. */
    private static final int CHUNKS_PER_THREAD = 64;

    private final Csr entries;

    HostMatrix(Csr entries) {
        this.entries = entries;
    }

    static Csr of(Sparse matrix) {
        return ((HostMatrix) matrix).entries;
    }

    /** Runs over the rows in chunks of about equal work. */
    static void forRows(Csr matrix, Parallel.Range body) {
        long least = (long) LEAST_ENTRIES * matrix.rows() / (matrix.entries() + matrix.rows() + 1L);
        int even = matrix.rows() / (CHUNKS_PER_THREAD * Parallel.threads());
        Parallel.ranges(matrix.rows(), (int) Math.max(least, even + 1), body);
    }

    @Override
    public Matrix withValues(double[] values) {
        return new HostMatrix(entries.withValues(values));
    }

    @Override
    public Matrix withWidth(int width) {
        return this;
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
        return new HostMatrix(entries.transpose());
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
