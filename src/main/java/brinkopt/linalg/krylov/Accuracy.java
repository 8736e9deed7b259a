package brinkopt.linalg.krylov;

import brinkopt.runtime.Interrupts;

/**
 * When a linear solve may stop.
 *
 * @param reduction the share of the residual that may be left
 * @param floor a residual this small is rounding noise, part of which no step can remove
 * @param size of the right side in the norm that counts, which a solver's cheaper one may understate; zero if unknown
 * @param leastIterations before so many, only a residual near rounding ends the solve
 */
public record Accuracy(double reduction, double floor, double size, int leastIterations, int maxIterations) {
    public Accuracy(double reduction, double floor, int maxIterations) {
        this(reduction, floor, 0, 0, maxIterations);
    }

    /** The same for a norm that is so many times as large. */
    public Accuracy inUnitsOf(double factor) {
        return new Accuracy(reduction, factor * floor, factor * size, leastIterations, maxIterations);
    }

    public Accuracy ofSize(double known) {
        return new Accuracy(reduction, floor, known, leastIterations, maxIterations);
    }

    Accuracy atMost(double share) {
        return new Accuracy(Math.min(reduction, share), floor, size, leastIterations, maxIterations);
    }

    public Accuracy after(int iterations) {
        return new Accuracy(reduction, floor, size, iterations, maxIterations);
    }

    public Accuracy within(int iterations) {
        return new Accuracy(reduction, floor, size, leastIterations, iterations);
    }

    /** Whether a solve goes on from this residual. */
    boolean wantsMore(int iterations, double initial, double residual) {
        Interrupts.check();
        return iterations < maxIterations
                && residual
                        > (iterations < leastIterations
                                ? Math.max(floor, Math.min(reduction, EXACT) * initial)
                                : goal(initial));
    }

    /** After this reduction the Krylov space holds the solution. */
    private static final double EXACT = 1e-6;

    /** The residual that is good enough. */
    double goal(double initial) {
        return Math.max(reduction * initial, floor);
    }

    Outcome outcome(int iterations, double initial, double residual) {
        return new Outcome(iterations, residual <= floor ? 0 : residual / initial);
    }
}
