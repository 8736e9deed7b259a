package brinkopt.optimize;

/** How far the linear system of a Newton step is solved. */
final class Forcing {
    /** Looser solves save few iterations, and cost Newton steps. */
    private static final double LOOSEST = 1e-2;

    /** The linear solver's norm is not the stopping test's, so a last step aims this far below the tolerance. */
    private static final double MARGIN = 0.3;

    private Forcing() {}

    /** The reduction that takes a residual to the tolerance. */
    static double enough(double error, double tolerance) {
        return MARGIN * tolerance / error;
    }

    /** Eisenstat and Walker: as well as the last step's contraction promises to pay, and no better. */
    static double adaptive(double error, double previous, double tolerance) {
        double promised = previous > 0 ? Math.pow(error / previous, 2) : LOOSEST;
        return Math.max(Math.min(LOOSEST, promised), enough(error, tolerance));
    }
}
