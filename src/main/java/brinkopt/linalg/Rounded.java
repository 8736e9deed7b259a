package brinkopt.linalg;

/** A copy of a matrix in single precision, in whatever format suits the device. */
public interface Rounded extends Sparse {
    /** Takes the original's present values, without the host. */
    void refresh();
}
