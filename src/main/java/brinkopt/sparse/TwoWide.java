package brinkopt.sparse;

/** The sparse product on two interleaved vectors. With the width a constant, the JIT checks the rows' bounds once. */
final class TwoWide {
    private TwoWide() {}

    static void multiply(Csr a, double factor, Slice x, Slice b, int stride, Slice y, int from, int to) {
        int[] starts = a.starts();
        int[] indices = a.indices();
        double[] values = a.values();
        double[] in = x.data();
        int inAt = x.offset();
        double[] added = b.data();
        int addedAt = b.offset() + from * stride;
        double[] out = y.data();
        int outAt = y.offset();
        for (int i = from, k = starts[from]; i < to; i++, addedAt += stride) {
            double even = 0;
            double odd = 0;
            for (int end = starts[i + 1]; k < end; k++) {
                even += values[k] * in[inAt + 2 * indices[k]];
                odd += values[k] * in[inAt + 2 * indices[k] + 1];
            }
            out[outAt + 2 * i] = factor * even + added[addedAt];
            out[outAt + 2 * i + 1] = factor * odd + added[addedAt + 1];
        }
    }
}
