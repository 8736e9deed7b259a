package brinkopt.linalg;

/** A sparse matrix on a device. It applies to a fixed number of interleaved vectors at once. */
public interface Matrix extends Operator {
    /** A matrix with other values that shares this one's pattern and scope. */
    Matrix withValues(double[] values);

    /** Replaces the values. */
    void upload(double[] values);

    /** A copy in the same scope, which does not follow later uploads. */
    @Override
    Matrix transpose();
}
