package brinkopt.sparse;

/** The sparse loops of {@link Kernels} in single precision. A subclass replaces those that are faster with SIMD. */
public class SingleKernels {
    /** A matrix with the pattern of another, for so many interleaved vectors. */
    public record Rows(Csr pattern, float[] values, int width) {}

    /** y = keep x + older z + step D⁻¹ (b - A x). y may be z. */
    public record Sweep(
            float keep, float older, float step, SingleSlice inverseDiagonal, SingleSlice b, SingleSlice z) {}

    /** y = b + factor A x, where y may be b. Row i of b starts at i stride, so that one row of zeros can serve all. */
    public record Product(float factor, SingleSlice b, int stride) {}

    SingleKernels() {}

    public void multiply(Rows a, Product product, SingleSlice x, SingleSlice y, int from, int to) {
        int[] starts = a.pattern.starts();
        int[] indices = a.pattern.indices();
        float[] values = a.values;
        float[] in = x.data();
        float[] b = product.b.data();
        float[] out = y.data();
        int width = a.width;
        if (width == 2) {
            TwoWide.multiply(a, product, x, y, from, to);
            return;
        }
        if (width == 1) {
            OddWide.multiplyOne(a, product, x, y, from, to);
            return;
        }
        for (int c = 0; c < width; c += 2) {
            int next = Kernels.partner(c, width);
            int base = x.offset() + c;
            int stride = product.stride;
            for (int i = from, k = starts[from]; i < to; i++) {
                float even = 0;
                float odd = 0;
                for (int end = starts[i + 1]; k < end; k++) {
                    int j = base + indices[k] * width;
                    even += values[k] * in[j];
                    odd += values[k] * in[j + next];
                }
                int added = product.b.offset() + i * stride + c;
                even = product.factor * even + b[added];
                out[y.offset() + i * width + c + next] = product.factor * odd + b[added + next];
                out[y.offset() + i * width + c] = even;
            }
        }
    }

    public void relax(Rows a, Sweep sweep, SingleSlice x, SingleSlice y, int from, int to) {
        int[] starts = a.pattern.starts();
        int[] indices = a.pattern.indices();
        float[] values = a.values;
        float[] in = x.data();
        float[] b = sweep.b.data();
        float[] z = sweep.z.data();
        int width = a.width;
        if (width == 2) {
            TwoWide.relax(a, sweep, x, y, from, to);
            return;
        }
        for (int c = 0; c < width; c += 2) {
            int next = Kernels.partner(c, width);
            int base = x.offset() + c;
            for (int i = from, k = starts[from]; i < to; i++) {
                int at = i * width + c;
                float even = b[sweep.b.offset() + at];
                float odd = b[sweep.b.offset() + at + next];
                for (int end = starts[i + 1]; k < end; k++) {
                    int j = base + indices[k] * width;
                    even -= values[k] * in[j];
                    odd -= values[k] * in[j + next];
                }
                float step = sweep.step * sweep.inverseDiagonal.data()[sweep.inverseDiagonal.offset() + i];
                even = step * even + sweep.keep * in[x.offset() + at] + sweep.older * z[sweep.z.offset() + at];
                y.data()[y.offset() + at + next] = step * odd
                        + sweep.keep * in[x.offset() + at + next]
                        + sweep.older * z[sweep.z.offset() + at + next];
                y.data()[y.offset() + at] = even;
            }
        }
    }
}
