package brinkopt.linalg.krylov;

/**
 * When a linear solve may stop.
 *
 * @param reduction the share of the residual that may be left
 * @param floor a residual this small is rounding noise, part of which no step can remove
 */
public record Accuracy(double reduction, double floor, int maxIterations) {
    /** The residual that is good enough. */
    double goal(double initial) {
        return Math.max(reduction * initial, floor);
    }

    Outcome outcome(int iterations, double initial, double residual) {
        return new Outcome(iterations, residual <= floor ? 0 : residual / initial);
    }
}
