package brinkopt.sparse;

/** The sparse product on three interleaved vectors, which a state has without its adjoint. */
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
}
