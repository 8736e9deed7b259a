package brinkopt.linalg;

/** A linear map between vectors on one device. */
@FunctionalInterface
public interface Operator {
    /** y = A x. The two must not overlap. */
    void apply(Vector x, Vector y);
}
