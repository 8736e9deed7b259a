package brinkopt.linalg.direct;

import brinkopt.error.ConvergenceException;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/** Scales the matrices that one solver factorises in turn. */
final class Equilibration {
    /** Scales that differ by more than this show a matrix on which Ruiz's iteration alone is unreliable. */
    private static final double BADLY_SCALED = 1 << 12;

    /** Exponents are rounded in the end, so a change this small does not matter. */
    private static final double SETTLED_EXPONENT = 0.02;

    /** Both scalings usually settle within tens of sweeps, and any scales are valid. */
    private static final int MOST_SWEEPS = 200;

    /** Those of the matrix before. The next is much like it, so its sweeps start there and are few. */
    private double[] exponents = new double[0];

    /**
     * Scales with which the largest entry of every row of S A S is near one. Many do that, and from a badly scaled
     * matrix Ruiz's iteration finds poor ones. It then starts again from scales that owe nothing to the given ones.
     */
    double[] scales(Csr a) {
        double[] ones = new double[a.rows()];
        Arrays.fill(ones, 1);
        double[] scales = ruiz(a, ones);
        DoubleSummaryStatistics range = Arrays.stream(scales).summaryStatistics();
        return range.getMax() <= BADLY_SCALED * range.getMin() ? scales : ruiz(a, curtisReid(a));
    }

    /** Minimises Σ (log |s_i a_ij s_j|)² by Gauss-Seidel sweeps, and rounds to powers of two. */
    private double[] curtisReid(Csr a) {
        exponents = exponents.length == a.rows() && Arrays.stream(exponents).allMatch(Double::isFinite)
                ? exponents
                : new double[a.rows()];
        double change = 1;
        for (int sweep = 0; sweep < MOST_SWEEPS && change > SETTLED_EXPONENT; sweep++) {
            change = 0;
            for (int i = 0; i < a.rows(); i++) {
                double excess = 0;
                int count = 0;
                for (int k = a.starts()[i]; k < a.starts()[i + 1]; k++) {
                    if (a.values()[k] != 0) {
                        excess += Math.getExponent(a.values()[k]) + exponents[i] + exponents[a.indices()[k]];
                        count += a.indices()[k] == i ? 2 : 1;
                    }
                }
                exponents[i] -= excess / count;
                change = Math.max(change, Math.abs(excess / count));
            }
        }
        return Arrays.stream(exponents)
                .map(exponent -> Math.scalb(1.0, (int) Math.rint(exponent)))
                .toArray();
    }

    private static double[] ruiz(Csr a, double[] scales) {
        for (int pass = 0; pass < MOST_SWEEPS; pass++) {
            double[] before = scales.clone();
            Parallel.ranges(a.rows(), 2048, (from, to) -> {
                for (int i = from; i < to; i++) {
                    double largest = 0;
                    for (int k = a.starts()[i]; k < a.starts()[i + 1]; k++) {
                        largest = Math.max(largest, Math.abs(a.values()[k]) * before[a.indices()[k]]);
                    }
                    if (!(largest > 0 && largest <= Double.MAX_VALUE)) {
                        throw largest == 0
                                ? Safeguards.singular()
                                : new ConvergenceException("the matrix has an entry of " + largest);
                    }
                    scales[i] = Math.scalb(before[i], -(Math.getExponent(largest * before[i]) / 2));
                }
            });
            if (Arrays.equals(before, scales)) {
                break;
            }
        }
        return scales;
    }
}
