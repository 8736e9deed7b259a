package brinkopt.linalg;

import brinkopt.sparse.Csr;

/** Factorises one symmetric matrix after the other, and keeps what it can of its analysis. */
public interface DirectSolver extends AutoCloseable {
    /** The matrix has both triangles. It is kept for iterative refinement, so it must not change. */
    void factorize(Csr matrix);

    double[] solve(double[] b);

    /** The entries of the last factor. */
    long entries();

    /** Memory held outside the Java heap. */
    default long nativeBytes() {
        return 0;
    }

    @Override
    default void close() {}
}
