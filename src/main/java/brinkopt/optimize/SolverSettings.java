package brinkopt.optimize;

import brinkopt.optimize.linear.Method;

/**
 * How a discrete problem is solved.
 *
 * @param lastResort whether GMRES may have the host factorise
 * @param tolerance for the residuals of the state and the adjoint, relative to their sizes
 * @param rough whether a solve from a coarser mesh's solution ends once it is far better than that was
 */
public record SolverSettings(
        Method method,
        boolean lastResort,
        double tolerance,
        boolean rough,
        int maxNewtonSteps,
        int maxLinearIterations) {
    public static final SolverSettings DEFAULT = new SolverSettings(Method.GMRES, true, 1e-10, false, 2000, 2000);

    public SolverSettings with(Method other) {
        return new SolverSettings(other, lastResort, tolerance, rough, maxNewtonSteps, maxLinearIterations);
    }

    /** For a solve that must reach the tolerance. */
    public SolverSettings exact() {
        return within(tolerance);
    }

    /** With another tolerance. */
    public SolverSettings within(double other) {
        return new SolverSettings(method, lastResort, other, false, maxNewtonSteps, maxLinearIterations);
    }
}
