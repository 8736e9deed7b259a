package brinkopt.sparse;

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

    static void multiply(
            SingleKernels.Rows a, SingleKernels.Product product, SingleSlice x, SingleSlice y, int from, int to) {
        int[] starts = a.pattern().starts();
        int[] indices = a.pattern().indices();
        float[] values = a.values();
        float[] in = x.data();
        int inAt = x.offset();
        float[] added = product.b().data();
        int addedAt = product.b().offset() + from * product.stride();
        float[] out = y.data();
        int outAt = y.offset();
        for (int i = from, k = starts[from]; i < to; i++, addedAt += product.stride()) {
            float even = 0;
            float odd = 0;
            for (int end = starts[i + 1]; k < end; k++) {
                even += values[k] * in[inAt + 2 * indices[k]];
                odd += values[k] * in[inAt + 2 * indices[k] + 1];
            }
            out[outAt + 2 * i] = product.factor() * even + added[addedAt];
            out[outAt + 2 * i + 1] = product.factor() * odd + added[addedAt + 1];
        }
    }

    static void relax(SingleKernels.Rows a, SingleKernels.Sweep sweep, SingleSlice x, SingleSlice y, int from, int to) {
        int[] starts = a.pattern().starts();
        int[] indices = a.pattern().indices();
        float[] values = a.values();
        float[] in = x.data();
        float[] b = sweep.b().data();
        float[] z = sweep.z().data();
        float[] diagonal = sweep.inverseDiagonal().data();
        float[] out = y.data();
        int inAt = x.offset();
        for (int i = from, k = starts[from]; i < to; i++) {
            float even = b[sweep.b().offset() + 2 * i];
            float odd = b[sweep.b().offset() + 2 * i + 1];
            for (int end = starts[i + 1]; k < end; k++) {
                even -= values[k] * in[inAt + 2 * indices[k]];
                odd -= values[k] * in[inAt + 2 * indices[k] + 1];
            }
            float step = sweep.step() * diagonal[sweep.inverseDiagonal().offset() + i];
            int older = sweep.z().offset() + 2 * i;
            out[y.offset() + 2 * i] = step * even + sweep.keep() * in[inAt + 2 * i] + sweep.older() * z[older];
            out[y.offset() + 2 * i + 1] =
                    step * odd + sweep.keep() * in[inAt + 2 * i + 1] + sweep.older() * z[older + 1];
        }
    }
}
