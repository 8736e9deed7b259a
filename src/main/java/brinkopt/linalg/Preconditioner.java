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

    /** The iterations for each digit of the residual beyond which a stronger form should be tried. */
    default double patience() {
        return Double.POSITIVE_INFINITY;
    }

    /** Changes to a stronger form, if there is one that fits in memory. */
    default boolean strengthen() {
        return false;
    }
}
