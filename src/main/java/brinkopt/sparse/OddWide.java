package brinkopt.sparse;

/** The sparse kernels on one vector and on three, which a state has without its adjoint. */
final class OddWide {
    private OddWide() {}

    static void multiplyThree(Csr a, double factor, Slice x, Slice b, int stride, Slice y, int from, int to) {
        int[] starts = a.starts();
        int[] indices = a.indices();
        double[] values = a.values();
        double[] in = x.data();
        int inAt = x.offset();
        double[] added = b.data();
        double[] out = y.data();
        for (int i = from, k = starts[from], addedAt = b.offset() + from * stride; i < to; i++, addedAt += stride) {
            double first = 0;
            double second = 0;
            double third = 0;
            for (int end = starts[i + 1]; k < end; k++) {
                int j = inAt + 3 * indices[k];
                first += values[k] * in[j];
                second += values[k] * in[j + 1];
                third += values[k] * in[j + 2];
            }
            int at = y.offset() + 3 * i;
            out[at] = factor * first + added[addedAt];
            out[at + 1] = factor * second + added[addedAt + 1];
            out[at + 2] = factor * third + added[addedAt + 2];
        }
    }

    static void multiplyOne(
            SingleKernels.Rows a, SingleKernels.Product product, SingleSlice x, SingleSlice y, int from, int to) {
        int[] starts = a.pattern().starts();
        int[] indices = a.pattern().indices();
        float[] values = a.values();
        float[] in = x.data();
        int inAt = x.offset();
        float[] added = product.b().data();
        int addedAt = product.b().offset() + from * product.stride();
        for (int i = from, k = starts[from]; i < to; i++, addedAt += product.stride()) {
            // Two sums, so that each addition need not wait for the one before.
            float even = 0;
            float odd = 0;
            int end = starts[i + 1];
            for (; k < end - 1; k += 2) {
                even += values[k] * in[inAt + indices[k]];
                odd += values[k + 1] * in[inAt + indices[k + 1]];
            }
            if (k < end) {
                even += values[k] * in[inAt + indices[k++]];
            }
            y.data()[y.offset() + i] = product.factor() * (even + odd) + added[addedAt];
        }
    }
}
