package brinkopt.sparse;

import static brinkopt.sparse.SimdKernels.FOUR;
import static brinkopt.sparse.SimdKernels.all;
import static brinkopt.sparse.SimdKernels.load;

import jdk.incubator.vector.DoubleVector;

/** The sparse kernels on four interleaved vectors, which fill one register. */
final class FourWide {
    private FourWide() {}

    static void multiply(Csr a, double factor, double[] x, double[] b, int stride, double[] y, int from, int to) {
        int[] starts = a.starts();
        int[] indices = a.indices();
        double[] values = a.values();
        for (int i = from, k = starts[from]; i < to; i++) {
            DoubleVector sum = DoubleVector.zero(FOUR);
            for (int end = starts[i + 1]; k < end; k++) {
                sum = load(x, 4 * indices[k]).fma(all(values[k]), sum);
            }
            sum.fma(all(factor), load(b, stride * i)).intoArray(y, 4 * i);
        }
    }

    static void multiplyCoupled(Csr a, double[] mass, double[] free, double[] x, double[] y, int from, int to) {
        int[] starts = a.starts();
        int[] indices = a.indices();
        double[] values = a.values();
        double[] masses = new double[4];
        for (int i = from, k = starts[from]; i < to; i++) {
            DoubleVector sum = DoubleVector.zero(FOUR);
            DoubleVector massSum = sum;
            for (int end = starts[i + 1]; k < end; k++) {
                DoubleVector column = load(x, 4 * indices[k]);
                sum = column.fma(all(values[k]), sum);
                massSum = column.fma(all(mass[k]), massSum);
            }
            sum.fma(all(free[i]), all(0)).intoArray(y, 4 * i);
            massSum.fma(all(free[i]), all(0)).intoArray(masses, 0);
            y[4 * i + 1] -= masses[0];
            y[4 * i + 3] -= masses[2];
        }
    }

    static void addRankOne(Kernels.RankOne terms, double[] x, double[] y, int from, int to) {
        int[] rows = terms.rows();
        double[] m = terms.m();
        double[] free = terms.free();
        int n = terms.n();
        double[] lanes = new double[4];
        for (int group = from; group < to; group++) {
            int place = terms.places()[group];
            if (place < 0) {
                continue;
            }
            // A load that is one place off brings each neighbour to the lane that needs it, so no shuffle is needed.
            DoubleVector ahead = DoubleVector.zero(FOUR);
            DoubleVector behind = ahead;
            for (int i = 0; i < n; i++) {
                DoubleVector column = load(x, 4 * rows[group * n + i]);
                ahead = load(m, place + 4 * i + 1).fma(column, ahead);
                behind = load(m, place + 4 * i - 1).fma(column, behind);
            }
            ahead.intoArray(lanes, 0);
            double sum = lanes[0] + lanes[2];
            behind.intoArray(lanes, 0);
            sum = (sum + lanes[1] + lanes[3]) * terms.weights()[group];
            for (int i = 0; i < n; i++) {
                int row = rows[group * n + i];
                load(m, place + 4 * i)
                        .fma(all(sum * free[row]), load(y, 4 * row))
                        .intoArray(y, 4 * row);
            }
        }
    }
}
