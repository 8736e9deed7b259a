package brinkopt.linalg;

/** An approximate inverse P⁻¹. It is linear up to rounding, and need not have a transpose. */
@FunctionalInterface
public interface Preconditioner {
    /** x = P⁻¹ r. The two must not overlap. */
    void apply(Vector r, Vector x);
}
