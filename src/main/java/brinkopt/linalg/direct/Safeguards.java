package brinkopt.linalg.direct;

import brinkopt.error.ConvergenceException;
import brinkopt.error.ResourceException;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import brinkopt.runtime.Text;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** What makes a factorisation trustworthy: scaling before it, a test for singularity, and refinement of solutions. */
final class Safeguards {
    /** An equilibrated matrix with an eigenvalue below this is singular for all that doubles can tell. */
    private static final double SINGULAR = 1e-14;

    /** Threshold pivoting can lift a zero eigenvalue above that in the factors, though by far less than to here. */
    private static final double SUSPECT = 1e-10;

    /** A backward error of two units in the last place. */
    private static final double GOOD_ENOUGH = 4e-16;

    /** Refinement that stalls above this backward error has not made up for the factorisation. */
    private static final double UNUSABLE = 1e-9;

    /** With no pivot of the equilibrated matrix below this, the test for singularity is not worth its two solves. */
    private static final double SUSPECT_PIVOT = 1e-6;

    private Safeguards() {}

    /** Refuses factors that lack pivots or are singular, from the entries of D⁻¹ on its diagonal and beside it. */
    static void requirePivots(
            List<double[]> diagonal, List<double[]> beside, Csr a, double[] scales, UnaryOperator<double[]> solver) {
        if (diagonal.stream().mapToInt(inverses -> inverses.length).sum() < a.rows()) {
            throw singular();
        }
        Stream<double[]> all = Stream.concat(diagonal.stream(), beside.stream());
        if (!all.allMatch(inverses -> Kernels.PLAIN.largest(inverses, 0, inverses.length) < 1 / SUSPECT_PIVOT)) {
            requireRegular(a, scales, solver);
        }
    }

    /** Two steps of inverse iteration on S A S bound its smallest eigenvalue from above. */
    static void requireRegular(Csr a, double[] scales, UnaryOperator<double[]> solver) {
        double[] x = new SplittableRandom(1).doubles(scales.length, -1, 1).toArray();
        for (int step = 0; step < 2; step++) {
            double norm = Kernels.FASTEST.largest(x, 0, x.length);
            Arrays.setAll(x, i -> x[i] / (norm * scales[i]));
            double[] solved = solver.apply(x);
            Arrays.setAll(x, i -> solved[i] / scales[i]);
        }
        double growth = Kernels.FASTEST.largest(x, 0, x.length);
        if (!(growth < 1 / SINGULAR) || (growth > 1 / SUSPECT && leadsToNullVector(a, scales, x, solver))) {
            throw singular();
        }
    }

    /**
     * Inverse iteration sees the factors, whose rounding depends on the order of the pivots. Refining its vector as a
     * solution of A v = 0 removes that rounding, and the matrix itself then says whether v is a null vector.
     */
    private static boolean leadsToNullVector(Csr a, double[] scales, double[] x, UnaryOperator<double[]> solver) {
        double[] v = new double[x.length];
        Arrays.setAll(v, i -> x[i] * scales[i]);
        Kernels.FASTEST.axpy(-1, solver.apply(a.times(v)), 0, v, 0, v.length);
        double[] image = a.times(v);
        Arrays.setAll(image, i -> image[i] * scales[i]);
        Arrays.setAll(v, i -> v[i] / scales[i]);
        return Kernels.FASTEST.largest(image, 0, v.length) < SINGULAR * Kernels.FASTEST.largest(v, 0, v.length);
    }

    static ConvergenceException singular() {
        return new ConvergenceException("the matrix is singular to working precision");
    }

    /** Iterative refinement, until the backward error in the equilibrated system is at rounding or stops falling. */
    static double[] refine(Csr a, double[] scales, double[] b, UnaryOperator<double[]> solver) {
        double[] x = solver.apply(b);
        double[] residual = new double[b.length];
        for (double previous = Double.POSITIVE_INFINITY; ; ) {
            Parallel.ranges(
                    a.rows(),
                    2048,
                    (from, to) ->
                            Kernels.PLAIN.multiply(a, -1, Slice.of(x), Slice.of(b), Slice.of(residual), from, to));
            double worst = 0;
            double size = Double.MIN_NORMAL;
            for (int i = 0; i < x.length; i++) {
                worst = Math.max(worst, Math.abs(residual[i] * scales[i]));
                size = Math.max(size, 4 * Math.abs(x[i] / scales[i]) + Math.abs(b[i] * scales[i]));
            }
            double error = worst / size;
            if (!(error > GOOD_ENOUGH && error < previous / 2)) {
                if (!(error <= UNUSABLE)) {
                    throw new ConvergenceException(
                            "the direct solve is inaccurate: its backward error is " + Text.number(error));
                }
                return x;
            }
            previous = error;
            Kernels.FASTEST.axpy(1, solver.apply(residual), 0, x, 0, x.length);
        }
    }

    static ResourceException tooLarge(long entries, long bytes, long free) {
        return new ResourceException(Text.format(
                "the factorisation would have %.2g entries and need %s, but only %s are free;"
                        + " use solver.method = \"gmres\"",
                (double) entries, Memory.describe((double) bytes), Memory.describe((double) free)));
    }
}
