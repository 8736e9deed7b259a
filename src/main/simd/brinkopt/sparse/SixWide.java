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
    private static int place(int width, int row) {
        return (width * row) & (PLACES - 1);
    }
}
