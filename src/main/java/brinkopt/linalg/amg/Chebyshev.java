package brinkopt.linalg.amg;

import brinkopt.linalg.Vector;

/**
 * Chebyshev iteration on D⁻¹A. It damps the eigenvalues from {@code lowest} to one, and converges for every symmetric
 * positive definite A.
 */
public final class Chebyshev {
    private final Splitting splitting;
    private final double lowest;

    public Chebyshev(Splitting splitting, double lowest) {
        this.splitting = splitting;
        this.lowest = lowest;
    }

    /** Iterates from zero. The result is in x. */
    public void fromZero(int degree, Vector b, Vector x, Vector scratch) {
        Vector first = degree % 2 == 0 ? scratch : x;
        splitting.start(2 / (1 + lowest), b, first);
        iterate(1, degree, b, first, degree % 2 == 0 ? x : scratch);
    }

    /** Iterates from x. The result is in x for an even degree, and in the other vector for an odd one. */
    void improve(int degree, Vector b, Vector x, Vector other) {
        iterate(0, degree, b, x, other);
    }

    private void iterate(int first, int degree, Vector b, Vector x, Vector other) {
        double centre = (1 + lowest) / 2;
        double radius = (1 - lowest) / 2;
        double ratio = radius / centre;
        for (int k = 0; k < degree; k++) {
            double nextRatio = k == 0 ? ratio : 1 / (2 * centre / radius - ratio);
            if (k >= first) {
                Vector current = (k - first) % 2 == 0 ? x : other;
                Vector next = (k - first) % 2 == 0 ? other : x;
                splitting.relax(
                        k == 0 ? 0 : nextRatio * ratio,
                        k == 0 ? 1 / centre : 2 * nextRatio / radius,
                        b,
                        current,
                        k == first ? null : next,
                        next);
            }
            ratio = nextRatio;
        }
    }
}
