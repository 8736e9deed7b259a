package brinkopt.linalg;

/** A sparse matrix on a device. It applies to a fixed number of interleaved vectors at once. */
public interface Matrix extends Operator, FixedMatrix {
    /** A matrix with other values that shares this one's pattern and scope. */
    Matrix withValues(double[] values);

    /** Zeros on the same pattern. */
    default Matrix blank() {
        return withValues(new double[values().size()]);
    }

    /** The same pattern and values, for another number of interleaved vectors. */
    @Override
    Matrix withWidth(int width);

    /** The values, row by row. Writing to them changes the matrix. */
    Vector values();

    /** Replaces the values. */
    void upload(double[] values);

    /** A copy in the same scope, which does not follow later uploads. */
    Matrix transpose();
}
