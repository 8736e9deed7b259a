package brinkopt.optimize;

import brinkopt.optimize.linear.Method;

/**
 * How a discrete problem is solved.
 *
 * @param tolerance for the residuals of the state and the adjoint, relative to their sizes
 */
public record SolverSettings(Method method, double tolerance, int maxNewtonSteps, int maxLinearIterations) {
    public static final SolverSettings DEFAULT = new SolverSettings(Method.GMRES, 1e-10, 2000, 2000);

    public SolverSettings with(Method other) {
        return new SolverSettings(other, tolerance, maxNewtonSteps, maxLinearIterations);
    }
}
