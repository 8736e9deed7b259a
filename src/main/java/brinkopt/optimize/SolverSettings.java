package brinkopt.optimize;

import brinkopt.optimize.linear.Method;

/**
 * How a discrete problem is solved.
 *
 * @param tolerance for the residuals of the state and the adjoint, relative to their sizes
 * @param rough whether a solve from a coarser mesh's solution ends once it is far better than that was
 */
public record SolverSettings(
        Method method, double tolerance, boolean rough, int maxNewtonSteps, int maxLinearIterations) {
    public static final SolverSettings DEFAULT = new SolverSettings(Method.GMRES, 1e-10, false, 2000, 2000);

    public SolverSettings with(Method other) {
        return new SolverSettings(other, tolerance, rough, maxNewtonSteps, maxLinearIterations);
    }

    /** For a solve that must reach the tolerance. */
    public SolverSettings exact() {
        return new SolverSettings(method, tolerance, false, maxNewtonSteps, maxLinearIterations);
    }
}
