package brinkopt.linalg.amg;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import java.util.function.IntPredicate;

/**
 * Chebyshev iteration on D⁻¹A, where D holds the absolute row sums of A. The spectrum then ends at or below one, with
 * nothing to estimate, and the iteration converges for every symmetric positive definite A.
 */
public final class Chebyshev {
    /** As a smoother, a higher degree costs more than the iterations that it saves. */
    private static final int MAX_DEGREE = 3;

    private final Backend backend;
    private final Vector inverseDiagonal;
    /** The first k of them give the polynomial of degree k. */
    private final Backend.Sweep[] sweeps = new Backend.Sweep[MAX_DEGREE];

    private final IntPredicate free;

    /** Damps the eigenvalues from {@code lowest} to one. Rows that are not free stay zero. */
    public Chebyshev(Backend backend, Matrix matrix, Csr entries, IntPredicate free, double lowest) {
        this.backend = backend;
        this.free = free;
        inverseDiagonal = backend.vector(inverseRowSums(entries, free));
        double centre = (1 + lowest) / 2;
        double radius = (1 - lowest) / 2;
        sweeps[0] = new Backend.Sweep(matrix, inverseDiagonal, 0, 1 / centre);
        double rho = radius / centre;
        for (int k = 1; k < MAX_DEGREE; k++) {
            double next = 1 / (2 * centre / radius - rho);
            sweeps[k] = new Backend.Sweep(matrix, inverseDiagonal, next * rho, 2 * next / radius);
            rho = next;
        }
    }

    /** D⁻¹, with zeros in the rows that are not free. */
    public static double[] inverseRowSums(Csr a, IntPredicate free) {
        double[] inverse = new double[a.rows()];
        Parallel.ranges(a.rows(), 2048, (from, to) -> {
            for (int i = from; i < to; i++) {
                double sum = 0;
                for (int k = a.starts()[i], end = a.starts()[i + 1]; k < end; k++) {
                    sum += Math.abs(a.values()[k]);
                }
                inverse[i] = free.test(i) ? 1 / sum : 0;
            }
        });
        return inverse;
    }

    /** Follows a change of the matrix's values. */
    void update(Csr entries) {
        inverseDiagonal.upload(inverseRowSums(entries, free));
    }

    /** Iterates from zero. The result is in x. */
    public void fromZero(int degree, Vector b, Vector x, Vector scratch) {
        Vector first = degree % 2 == 0 ? scratch : x;
        backend.scaleRows(sweeps[0].step(), inverseDiagonal, b, first);
        iterate(1, degree, b, first, degree % 2 == 0 ? x : scratch);
    }

    /** Iterates from x. The result is in x for an even degree, and in the other vector for an odd one. */
    void improve(int degree, Vector b, Vector x, Vector other) {
        iterate(0, degree, b, x, other);
    }

    private void iterate(int first, int degree, Vector b, Vector x, Vector other) {
        for (int k = first; k < degree; k++) {
            Vector current = (k - first) % 2 == 0 ? x : other;
            Vector next = (k - first) % 2 == 0 ? other : x;
            backend.relax(sweeps[k], b, current, k == first ? null : next, next);
        }
    }
}
