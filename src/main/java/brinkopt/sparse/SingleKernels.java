package brinkopt.sparse;

import org.jspecify.annotations.Nullable;

/**
 * Products with a {@link Sliced} matrix, on rows that start a window and for an x that comes first in its array. A
 * window's sums go to the first half of a buffer and its scales to the second, so that the rest works on whole
 * stretches. A subclass has the loops with SIMD.
 */
public class SingleKernels {
    /** y = keep x + older z + step D⁻¹ (b - A x). y may be z. */
    public record Sweep(
            float keep, float older, float step, SingleSlice inverseDiagonal, SingleSlice b, SingleSlice z) {}

    /** So many interleaved vectors fill a register. */
    static final int LANES = 8;

    private static final ThreadLocal<float[]> BUFFERS =
            ThreadLocal.withInitial(() -> new float[2 * LANES * Sliced.WINDOW]);

    SingleKernels() {}

    /** y = b + factor A x, where a missing b is zero and y may be b. */
    public final void multiply(
            Sliced a, float factor, SingleSlice x, @Nullable SingleSlice b, SingleSlice y, int from, int to) {
        int width = a.width();
        float[] buffer = buffer(width);
        for (int first = from; first < to; first += Sliced.WINDOW) {
            int n = width * Math.min(Sliced.WINDOW, to - first);
            sums(a, x.data(), first, buffer);
            if (b == null) {
                add(factor, buffer, 0, buffer, 0, y.slice(width * first, n));
            } else {
                add(factor, buffer, 1, b.data(), b.offset() + width * first, y.slice(width * first, n));
            }
        }
    }

    public final void relax(Sliced a, Sweep sweep, SingleSlice x, SingleSlice y, int from, int to) {
        int width = a.width();
        float[] buffer = buffer(width);
        for (int first = from; first < to; first += Sliced.WINDOW) {
            int rows = Math.min(Sliced.WINDOW, to - first);
            sums(a, x.data(), first, buffer);
            spread(sweep.inverseDiagonal.slice(first, rows), width, buffer);
            step(sweep, buffer, x, y, width * first, 0, width * rows);
        }
    }

    private static float[] buffer(int width) {
        return width <= LANES ? BUFFERS.get() : new float[2 * width * Sliced.WINDOW];
    }

    /** The products of the rows of one window, in their order. */
    void sums(Sliced a, float[] x, int first, float[] buffer) {
        int width = a.width();
        int[] columns = a.columns;
        float[] values = a.values;

        for (int c = 0; c < width; c += 2) {
            int next = Kernels.partner(c, width);

            for (int place = first; place < first + Sliced.WINDOW; place += 2) {
                float even = 0;
                float odd = 0;
                float secondEven = 0;
                float secondOdd = 0;
                int slice = place / Sliced.HEIGHT;
                for (int k = a.starts[slice] + place % Sliced.HEIGHT; k < a.starts[slice + 1]; k += Sliced.HEIGHT) {
                    even += values[k] * x[c + columns[k]];
                    odd += values[k] * x[c + columns[k] + next];
                    secondEven += values[k + 1] * x[c + columns[k + 1]];
                    secondOdd += values[k + 1] * x[c + columns[k + 1] + next];
                }
                int at = width * Sliced.row(a.order[slice], place % Sliced.HEIGHT) + c;
                int second = width * Sliced.row(a.order[slice], place % Sliced.HEIGHT + 1) + c;
                buffer[at] = even;
                buffer[at + next] = odd;
                buffer[second] = secondEven;
                buffer[second + next] = secondOdd;
            }
        }
    }

    /** Repeats each entry so many times, in the buffer's second half. */
    void spread(SingleSlice diagonal, int width, float[] buffer) {
        for (int c = 0; c < width; c++) {
            for (int i = 0; i < diagonal.size(); i++) {
                buffer[buffer.length / 2 + width * i + c] = diagonal.data()[diagonal.offset() + i];
            }
        }
    }

    /** y = factor sums + share b. */
    void add(float factor, float[] sums, float share, float[] b, int at, SingleSlice y) {
        addFrom(0, factor, sums, share, b, at, y);
    }

    static void addFrom(int from, float factor, float[] sums, float share, float[] b, int at, SingleSlice y) {
        for (int i = from; i < y.size(); i++) {
            y.data()[y.offset() + i] = factor * sums[i] + share * b[at + i];
        }
    }

    /** A sweep on the entries of a window that starts at {@code at}. */
    void step(Sweep sweep, float[] buffer, SingleSlice x, SingleSlice y, int at, int from, int to) {
        for (int i = from, k = at + from; i < to; i++, k++) {
            y.data()[y.offset() + k] = sweep.step
                            * buffer[buffer.length / 2 + i]
                            * (sweep.b.data()[sweep.b.offset() + k] - buffer[i])
                    + sweep.keep * x.data()[x.offset() + k]
                    + sweep.older * sweep.z.data()[sweep.z.offset() + k];
        }
    }
}
