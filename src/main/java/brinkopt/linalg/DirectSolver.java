package brinkopt.linalg;

import brinkopt.sparse.Csr;

/** Factorises one matrix after the other, and keeps what it can of its analysis. */
public interface DirectSolver extends AutoCloseable {
    /** A symmetric matrix has both triangles too. It is kept for iterative refinement, so it must not change. */
    void factorize(Csr matrix);

    double[] solve(double[] b);

    /** The same without iterative refinement, which is enough for a preconditioner. */
    default double[] substitute(double[] b) {
        return solve(b);
    }

    /** The entries of the last factor. */
    long entries();

    /** Memory held outside the Java heap. */
    default long nativeBytes() {
        return 0;
    }

    @Override
    default void close() {}
}
