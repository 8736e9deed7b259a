package brinkopt.fem.kernels;

/**
 * Where the numbers of a velocity at one point stand in an array, or the factors of those in a linear form. There are
 * always three components, since the JIT unrolls no loop. In 2D the third are zeros.
 */
final class Jet {
    static final int VALUE = 0;

    /** Row by row: component a along the axis c is at 3 a + c. */
    static final int GRADIENT = 3;

    /** -νΔy + ∇p. */
    static final int STOKES = 12;

    static final int DIVERGENCE = 15;
    static final int SIZE = 16;

    private Jet() {}

    static double dot(double[] x, int xAt, double[] y, int yAt) {
        return x[xAt] * y[yAt] + x[xAt + 1] * y[yAt + 1] + x[xAt + 2] * y[yAt + 2];
    }

    /** The same with a column of a gradient for x. */
    static double dotColumn(double[] x, int xAt, double[] y, int yAt) {
        return x[xAt] * y[yAt] + x[xAt + 3] * y[yAt + 1] + x[xAt + 6] * y[yAt + 2];
    }
}
