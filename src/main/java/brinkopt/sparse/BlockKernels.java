package brinkopt.sparse;

/**
 * Products with a {@link BlockCsr}, on two interleaved vectors and some rows of blocks. A subclass has them with SIMD.
 * Where the blocks stand, x has {@link #MARGIN} finite entries before it and after it, and y may be b.
 */
public class BlockKernels {
    /** A load brings an entry of x to the lane of any component, and takes in its neighbours on the way. */
    public static final int MARGIN = 8;

    BlockKernels() {}

    /** y += factor A x, for blocks that lie. */
    public void addLying(BlockCsr a, double factor, Slice x, Slice y, int from, int to) {
        int[] starts = a.blocks().starts();
        int[] indices = a.blocks().indices();
        double[] values = a.blocks().values();
        double[] in = x.data();
        for (int i = from, k = starts[from], v = k * a.length(); i < to; i++) {
            double even = 0;
            double odd = 0;
            for (int end = starts[i + 1]; k < end; k++) {
                for (int at = x.offset() + 2 * a.length() * indices[k]; v < (k + 1) * a.length(); v++, at += 2) {
                    even += values[v] * in[at];
                    odd += values[v] * in[at + 1];
                }
            }
            y.data()[y.offset() + 2 * i] += factor * even;
            y.data()[y.offset() + 2 * i + 1] += factor * odd;
        }
    }

    /** y = b + factor A x, for blocks that stand. */
    public void standing(BlockCsr a, double factor, double[] x, Slice b, Slice y, int from, int to) {
        int[] starts = a.blocks().starts();
        int[] indices = a.blocks().indices();
        double[] values = a.blocks().values();
        int length = a.length();
        for (int i = from; i < to; i++) {
            for (int c = 0, at = 2 * length * i; c < length; c++, at += 2) {
                double even = 0;
                double odd = 0;
                for (int k = starts[i], end = starts[i + 1]; k < end; k++) {
                    even += values[k * length + c] * x[MARGIN + 2 * indices[k]];
                    odd += values[k * length + c] * x[MARGIN + 2 * indices[k] + 1];
                }
                y.data()[y.offset() + at] = b.data()[b.offset() + at] + factor * even;
                y.data()[y.offset() + at + 1] = b.data()[b.offset() + at + 1] + factor * odd;
            }
        }
    }

    /** The same in single precision, with these values. */
    public void standing(
            BlockCsr a, float[] values, float factor, float[] x, SingleSlice b, SingleSlice y, int from, int to) {
        int[] starts = a.blocks().starts();
        int[] indices = a.blocks().indices();
        int length = a.length();
        for (int i = from; i < to; i++) {
            for (int c = 0, at = 2 * length * i; c < length; c++, at += 2) {
                float even = 0;
                float odd = 0;
                for (int k = starts[i], end = starts[i + 1]; k < end; k++) {
                    even += values[k * length + c] * x[MARGIN + 2 * indices[k]];
                    odd += values[k * length + c] * x[MARGIN + 2 * indices[k] + 1];
                }
                y.data()[y.offset() + at] = b.data()[b.offset() + at] + factor * even;
                y.data()[y.offset() + at + 1] = b.data()[b.offset() + at + 1] + factor * odd;
            }
        }
    }
}
