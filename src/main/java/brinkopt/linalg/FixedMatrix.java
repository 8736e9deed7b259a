package brinkopt.linalg;

/** A sparse matrix on a device, in double precision, that is only multiplied by. So it may have any format. */
public interface FixedMatrix extends Sparse {
    /** The same matrix for another number of interleaved vectors. */
    FixedMatrix withWidth(int width);
}
