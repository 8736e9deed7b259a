package brinkopt.sparse;

import brinkopt.sparse.Kernels.Relaxation;

/** The sparse kernels on two interleaved vectors. With the width a constant, the JIT checks the rows' bounds once. */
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

    static void relax(Relaxation r, Slice b, Slice x, double weight, Slice old, Slice y, int from, int to) {
        int[] starts = r.matrix().starts();
        int[] indices = r.matrix().indices();
        double[] values = r.matrix().values();
        double[] in = x.data();
        int inAt = x.offset();
        double keep = 1 + r.momentum();
        for (int i = from, k = starts[from]; i < to; i++) {
            double even = b.data()[b.offset() + 2 * i];
            double odd = b.data()[b.offset() + 2 * i + 1];
            for (int end = starts[i + 1]; k < end; k++) {
                even -= values[k] * in[inAt + 2 * indices[k]];
                odd -= values[k] * in[inAt + 2 * indices[k] + 1];
            }
            double step = r.step() * r.inverseDiagonal()[i];
            even = step * even + keep * in[inAt + 2 * i] + weight * old.data()[old.offset() + 2 * i];
            odd = step * odd + keep * in[inAt + 2 * i + 1] + weight * old.data()[old.offset() + 2 * i + 1];
            y.data()[y.offset() + 2 * i] = even;
            y.data()[y.offset() + 2 * i + 1] = odd;
        }
    }
}
