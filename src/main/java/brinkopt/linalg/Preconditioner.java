package brinkopt.linalg;

/** An approximate inverse P⁻¹. It is linear, but need not have a transpose. */
@FunctionalInterface
public interface Preconditioner {
    /** x = P⁻¹ r. The two must not overlap. */
    void apply(Vector r, Vector x);

    /** x = P⁻¹ r and y = A x, for the matrix that this preconditions. The two may share work. */
    default void applyAndMultiply(Operator matrix, Vector r, Vector x, Vector y) {
        apply(r, x);
        matrix.apply(x, y);
    }
}
