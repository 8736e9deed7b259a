package brinkopt.sparse;

import static brinkopt.sparse.SimdKernels.FOUR;
import static brinkopt.sparse.SimdKernels.all;
import static brinkopt.sparse.SimdKernels.load;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShuffle;

/**
 * The sparse kernels on six interleaved vectors. They take two registers that overlap,
 * on the places 0 to 3 and 2 to 5.
 */
final class SixWide {
    /** The longest vector that these loops take. */
    static final int PLACES = 1 << 30;

    /** Copies the first vector of each two to the second's place. */
    private static final VectorShuffle<Double> FIRSTS = VectorShuffle.fromValues(FOUR, 0, 0, 2, 2);

    /** M stands only in the second's rows. */
    private static final DoubleVector COUPLING = load(new double[] {0, -1, 0, -1}, 0);

    private SixWide() {}

    static void multiply(Csr a, double factor, double[] x, double[] b, int stride, Slice y, int from, int to) {
        int[] starts = a.starts();
        int[] indices = a.indices();
        double[] values = a.values();
        int width = y.size() / a.rows();
        double[] out = y.data();
        for (int i = from, k = starts[from]; i < to; i++) {
            DoubleVector low = DoubleVector.zero(FOUR);
            DoubleVector high = low;
            for (int end = starts[i + 1]; k < end; k++) {
                int column = place(width, indices[k]);
                low = load(x, column).fma(all(values[k]), low);
                high = load(x, column + 2).fma(all(values[k]), high);
            }
            int at = place(width, i);
            low = low.fma(all(factor), load(b, place(stride, i)));
            high = high.fma(all(factor), load(b, place(stride, i) + 2));
            low.intoArray(out, at);
            high.intoArray(out, at + 2);
        }
    }

    static void multiplyCoupled(Csr a, double[] mass, double[] free, double[] x, Slice y, int from, int to) {
        int[] starts = a.starts();
        int[] indices = a.indices();
        double[] values = a.values();
        int width = y.size() / a.rows();
        double[] out = y.data();
        for (int i = from, k = starts[from]; i < to; i++) {
            DoubleVector low = DoubleVector.zero(FOUR);
            DoubleVector high = low;
            DoubleVector massLow = low;
            DoubleVector massHigh = low;
            for (int end = starts[i + 1]; k < end; k++) {
                DoubleVector first = load(x, place(width, indices[k]));
                DoubleVector second = load(x, place(width, indices[k]) + 2);
                low = first.fma(all(values[k]), low);
                high = second.fma(all(values[k]), high);
                massLow = first.fma(all(mass[k]), massLow);
                massHigh = second.fma(all(mass[k]), massHigh);
            }
            int at = place(width, i);
            low = massLow.rearrange(FIRSTS).fma(COUPLING, low);
            high = massHigh.rearrange(FIRSTS).fma(COUPLING, high);
            low.fma(all(free[i]), all(0)).intoArray(out, at);
            high.fma(all(free[i]), all(0)).intoArray(out, at + 2);
        }
    }

    /**
     * Where a row starts, in two instructions instead of eight. A width that is no constant is one multiplication, and
     * the mask, which changes nothing, tells the JIT that adding 2 cannot overflow.
     */
    static int place(int width, int row) {
        return (width * row) & (PLACES - 1);
    }

    /** As in {@link FourWide}, with the third pair apart. */
    static void addRankOne(Kernels.RankOne terms, double[] x, double[] y, int from, int to) {
        int[] rows = terms.rows();
        double[] m = terms.m();
        double[] free = terms.free();
        int n = terms.n();
        int width = terms.width();
        double[] lanes = new double[4];
        for (int group = from; group < to; group++) {
            int first = terms.places()[group];
            if (first < 0) {
                continue;
            }
            DoubleVector ahead = DoubleVector.zero(FOUR);
            DoubleVector behind = ahead;
            double sum = 0;
            for (int i = 0, k = first; i < n; i++, k += width) {
                int at = place(width, rows[group * n + i]);
                ahead = load(m, k + 1).fma(load(x, at), ahead);
                behind = load(m, k - 1).fma(load(x, at), behind);
                sum += m[k + 5] * x[at + 4] + m[k + 4] * x[at + 5];
            }
            ahead.intoArray(lanes, 0);
            sum += lanes[0] + lanes[2];
            behind.intoArray(lanes, 0);
            sum = (sum + lanes[1] + lanes[3]) * terms.weights()[group];
            for (int i = 0, k = first; i < n; i++, k += width) {
                int row = rows[group * n + i];
                int at = place(width, row);
                DoubleVector high = load(m, k + 2).fma(all(sum * free[row]), load(y, at + 2));
                load(m, k).fma(all(sum * free[row]), load(y, at)).intoArray(y, at);
                high.intoArray(y, at + 2);
            }
        }
    }
}
