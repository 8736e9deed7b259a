package brinkopt.fem.kernels;

/** The data of a problem at the quadrature points of one cell at a time. Each thread has its own. */
@FunctionalInterface
public interface CellData {
    /** One where the flow is observed, else zero. The target is zero where it is not observed. */
    int OBSERVED = 0;

    int PRIOR = 1;
    /** One where the control acts, else zero. */
    int CONTROLLED = 2;
    /** The d components of the force, and after them those of the target. */
    int FORCE = 3;

    /** Rows by the constants above, valid until the next call. */
    double[][] sample(int cell);

    static int target(int dimension) {
        return FORCE + dimension;
    }

    static int rows(int dimension) {
        return FORCE + 2 * dimension;
    }
}
