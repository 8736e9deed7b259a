package brinkopt.sparse;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The inner loops, in plain Java. A subclass replaces those that are faster with SIMD. Sparse kernels work on the rows
 * from {@code from} to {@code to - 1}, and on w interleaved vectors: entry i of vector c stands at i w + c.
 */
public class Kernels {
    public static final Kernels PLAIN = new Kernels("plain loops");
    public static final Kernels FASTEST = KernelLoader.load();

    /** A tile takes eight of the sixteen 256-bit registers, which leaves room for its operands. */
    public static final int TILE_ROWS = 8;

    public static final int TILE_COLUMNS = 4;

    /** Empty rows are skipped this many at a time: a cache line of their starts. */
    private static final int EMPTY_RUN = 16;

    /** A step of a three-term iteration: x + momentum (x - previous) + step D⁻¹ (b - A x). */
    public record Relaxation(Csr matrix, double[] inverseDiagonal, double momentum, double step) {}

    /**
     * Σ weight m sᵀ over groups of n rows of interleaved vectors, where s is m with each two neighbours exchanged.
     *
     * @param rows n for each group
     * @param places where a group's m starts, or -1 if it has none. The array has a spare entry at each end
     * @param free a factor for each row of the result
     */
    public record RankOne(int[] rows, int n, int width, int[] places, double[] m, double[] weights, double[] free) {}

    private final String description;

    Kernels(String description) {
        this.description = description;
    }

    /** The loops in single precision that go with these. */
    public SingleKernels single() {
        return new SingleKernels();
    }

    /** Those for matrices of blocks. */
    public BlockKernels blocks() {
        return new BlockKernels();
    }

    /** Which loops these are and, for the plain ones, why. */
    public final String description() {
        return description;
    }

    /** y = b + factor A x, where a missing b is zero and y may be b.  */
    public void multiply(Csr a, double factor, Slice x, @Nullable Slice b, Slice y, int from, int to) {
        int width = y.size() / a.rows();
        if (width == 1) {
            multiplyOne(a, factor, x, b, y, from, to);
            return;
        }
        int[] starts = a.starts();
        int[] indices = a.indices();
        double[] values = a.values();
        double[] in = x.data();
        for (int c = 0; c < width; c += 2) {
            int base = x.offset() + c;
            int next = partner(c, width);
            for (int i = from; i < to; i++) {
                double even = 0;
                double odd = 0;
                for (int k = starts[i], end = starts[i + 1]; k < end; k++) {
                    int j = base + indices[k] * width;
                    even += values[k] * in[j];
                    odd += values[k] * in[j + next];
                }
                int at = i * width + c;
                even = factor * even + (b == null ? 0 : b.data()[b.offset() + at]);
                y.data()[y.offset() + at + next] = factor * odd + (b == null ? 0 : b.data()[b.offset() + at + next]);
                y.data()[y.offset() + at] = even;
            }
        }
    }

    /** Loops take two vectors a pass. This is how far the second is from vector c; an odd last one is taken twice. */
    public static int partner(int c, int width) {
        return c + 1 < width ? 1 : 0;
    }

    private static void multiplyOne(Csr a, double factor, Slice x, @Nullable Slice b, Slice y, int from, int to) {
        int[] starts = a.starts();
        int[] indices = a.indices();
        double[] values = a.values();
        double[] in = x.data();
        int base = x.offset();
        if (b == null) {
            Arrays.fill(y.data(), y.offset() + from, y.offset() + to, 0);
        } else if (b.data() != y.data() || b.offset() != y.offset()) {
            System.arraycopy(b.data(), b.offset() + from, y.data(), y.offset() + from, to - from);
        }
        for (int i = from, k = starts[from], last = starts[to]; k < last; i++) {
            // A matrix that acts on a part of the domain has empty rows, in long runs.
            while (i + EMPTY_RUN < to && starts[i + EMPTY_RUN] == k) {
                i += EMPTY_RUN;
            }
            if (k < starts[i + 1]) {
                double sum = 0;
                for (int end = starts[i + 1]; k < end; k++) {
                    sum += values[k] * in[base + indices[k]];
                }
                y.data()[y.offset() + i] += factor * sum;
            }
        }
    }

    /** y = x + momentum (x - previous) + step D⁻¹ (b - A x). A missing previous is zero, and y may be previous. */
    public final void relax(Relaxation r, Slice b, Slice x, @Nullable Slice previous, Slice y, int from, int to) {
        int width = y.size() / r.matrix().rows();
        int[] starts = r.matrix().starts();
        int[] indices = r.matrix().indices();
        double[] values = r.matrix().values();
        double[] in = x.data();
        for (int c = 0; c < width; c += 2) {
            int base = x.offset() + c;
            int next = partner(c, width);
            for (int i = from; i < to; i++) {
                int at = i * width + c;
                double even = b.data()[b.offset() + at];
                double odd = b.data()[b.offset() + at + next];
                for (int k = starts[i], end = starts[i + 1]; k < end; k++) {
                    int j = base + indices[k] * width;
                    even -= values[k] * in[j];
                    odd -= values[k] * in[j + next];
                }
                double step = r.step() * r.inverseDiagonal()[i];
                even = step * even + (1 + r.momentum()) * in[x.offset() + at];
                odd = step * odd + (1 + r.momentum()) * in[x.offset() + at + next];
                if (previous != null) {
                    even -= r.momentum() * previous.data()[previous.offset() + at];
                    odd -= r.momentum() * previous.data()[previous.offset() + at + next];
                }
                y.data()[y.offset() + at] = even;
                y.data()[y.offset() + at + next] = odd;
            }
        }
    }

    /** y = [A 0; -M A] x on each two vectors, row i times free[i]. M has the pattern of A. */
    public void multiplyCoupled(Csr a, double[] mass, double[] free, Slice x, Slice y, int from, int to) {
        int width = y.size() / a.rows();
        int[] starts = a.starts();
        int[] indices = a.indices();
        double[] values = a.values();
        double[] in = x.data();
        for (int c = 0; c < width; c += 2) {
            int base = x.offset() + c;
            for (int i = from; i < to; i++) {
                double even = 0;
                double odd = 0;
                for (int k = starts[i], end = starts[i + 1]; k < end; k++) {
                    int j = base + indices[k] * width;
                    even += values[k] * in[j];
                    odd += values[k] * in[j + 1] - mass[k] * in[j];
                }
                y.data()[y.offset() + i * width + c] = free[i] * even;
                y.data()[y.offset() + i * width + c + 1] = free[i] * odd;
            }
        }
    }

    /** Adds to y the products of x with the terms from {@code from} to {@code to - 1}. */
    public void addRankOne(RankOne terms, double[] x, double[] y, int from, int to) {
        int width = terms.width;
        for (int group = from; group < to; group++) {
            int place = terms.places[group];
            double sum = 0;
            for (int k = 0; place >= 0 && k < terms.n * width; k++) {
                sum += terms.m[place + (k ^ 1)] * x[terms.rows[group * terms.n + k / width] * width + k % width];
            }
            for (int i = 0; place >= 0 && i < terms.n; i++) {
                int row = terms.rows[group * terms.n + i];
                axpy(sum * terms.weights[group] * terms.free[row], terms.m, place + i * width, y, row * width, width);
            }
        }
    }

    /** Fills an array with the rows of four or six interleaved vectors that are named from rows[at] on. */
    public void gather(Slice x, int[] rows, int at, int width, double[] out) {
        for (int i = at, k = 0; k < out.length; i++, k += width) {
            System.arraycopy(x.data(), x.offset() + rows[i] * width, out, k, width);
        }
    }

    /** The inner product of two stretches of length n. */
    public double dot(double[] x, int xAt, double[] y, int yAt, int n) {
        double even = 0;
        double odd = n % 2 == 0 ? 0 : x[xAt + n - 1] * y[yAt + n - 1];
        for (int i = 0; i + 1 < n; i += 2) {
            even += x[xAt + i] * y[yAt + i];
            odd += x[xAt + i + 1] * y[yAt + i + 1];
        }
        return even + odd;
    }

    /** From sums[at] on, the inner products of x with the stretches of length n at {@code from} in some vectors. */
    public void dots(double[] x, Slice[] vectors, int from, int n, double[] sums, int at) {
        for (int k = 0; k < vectors.length; k++) {
            sums[at + k] = dot(x, 0, vectors[k].data(), vectors[k].offset() + from, n);
        }
    }

    /** Adds Σ factors[k] vectors[k], on n entries from {@code from} on, to the first n of a sum. */
    public void addAll(double[] factors, Slice[] vectors, int from, int n, double[] sum) {
        for (int k = 0; k < vectors.length; k++) {
            axpy(factors[k], vectors[k].data(), vectors[k].offset() + from, sum, 0, n);
        }
    }

    /** y += factor x, on stretches of length n. */
    public void axpy(double factor, double[] x, int xAt, double[] y, int yAt, int n) {
        for (int i = 0; i < n; i++) {
            y[yAt + i] += factor * x[xAt + i];
        }
    }

    /** The largest absolute value in a stretch of length n; NaN if there is one. */
    public double largest(double[] x, int at, int n) {
        double largest = 0;
        for (int i = 0; i < n; i++) {
            largest = Math.max(largest, Math.abs(x[at + i]));
        }
        return largest;
    }

    /** c[at + i + j stride] -= Σ a[aAt + k TILE_ROWS + i] b[bAt + k TILE_COLUMNS + j] over k below depth, on a tile. */
    public void subtractTile(double[] a, int aAt, double[] b, int bAt, int depth, double[] c, int at, int stride) {
        for (int i = 0; i < TILE_ROWS; i++) {
            for (int j = 0; j < TILE_COLUMNS; j += 2) {
                double even = 0;
                double odd = 0;
                for (int k = 0; k < depth; k++) {
                    even += a[aAt + k * TILE_ROWS + i] * b[bAt + k * TILE_COLUMNS + j];
                    odd += a[aAt + k * TILE_ROWS + i] * b[bAt + k * TILE_COLUMNS + j + 1];
                }
                c[at + i + j * stride] -= even;
                c[at + i + (j + 1) * stride] -= odd;
            }
        }
    }

    /** out = x + factor (y z), on the first n entries. */
    public void addProduct(double[] x, double factor, double[] y, double[] z, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = x[i] + factor * (y[i] * z[i]);
        }
    }

    /** out = x y, entry by entry, on stretches of length n; out starts at zero. */
    public void product(double[] x, int xAt, double[] y, int yAt, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            out[i] = x[xAt + i] * y[yAt + i];
        }
    }
}
