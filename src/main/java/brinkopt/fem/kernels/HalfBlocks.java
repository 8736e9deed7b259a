package brinkopt.fem.kernels;

import brinkopt.fem.FlowSpace;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The convection's blocks on the host, of which those on and above the diagonal are stored. They are most of a Newton
 * matrix, and both their assembly and their product wait for memory.
 */
final class HalfBlocks {
    private static final int GRAIN = 1 << 13;

    /** Rows that take longer than handing them to a thread. */
    private static final int LEAST_STRETCH = 256;

    final int count;
    /** For each entry twice the number of its block, plus one if that is stored for the entry's mirror image. */
    final int[] places;

    private final FlowSpace space;
    private final Csr pattern;
    private final int d;
    /** The entry on each row's diagonal. */
    private final int[] diagonals;
    /** How far beyond the diagonal a row goes at most. */
    private final int reach;
    /** The rows of a thread's turn in a product, and for each such stretch room for the sums of all that they reach. */
    private final int stretch;

    private final double[][] sums;

    HalfBlocks(FlowSpace space, Csr pattern) {
        this.space = space;
        this.pattern = pattern;
        d = space.dimension();
        places = new int[pattern.entries()];
        // Earlier rows have filled each row up to its diagonal.
        int[] next = pattern.starts().clone();
        diagonals = new int[pattern.rows()];
        int stored = 0;
        int furthest = 0;
        for (int row = 0; row < pattern.rows(); row++) {
            diagonals[row] = next[row];
            stored = number(row, stored, next);
            furthest = Math.max(furthest, pattern.indices()[pattern.starts()[row + 1] - 1] - row);
        }
        count = stored;
        reach = furthest;
        // So the sums are at most three times as long as a flow.
        stretch = Math.max(LEAST_STRETCH, reach / 2);
        sums = new double[Parallel.chunks(pattern.rows(), stretch)][];
        Arrays.setAll(sums, k -> new double[2 * d * Math.min(stretch + reach, pattern.rows() - k * stretch)]);
    }

    private int number(int row, int first, int[] next) {
        int stored = first;
        for (int k = next[row]; k < pattern.starts()[row + 1]; k++, stored++) {
            places[next[pattern.indices()[k]]++] = 2 * stored + 1;
            places[k] = 2 * stored;
        }
        return stored;
    }

    void transport(double[] v, double[] values, double[] transposed) {
        int size = v.length / count;
        Parallel.ranges(places.length, GRAIN, (from, to) -> {
            for (int k = from; k < to; k++) {
                values[k] = v[size * (places[k] >> 1) + (places[k] & 1)];
                transposed[k] = v[size * (places[k] >> 1) + 1 - (places[k] & 1)];
            }
        });
    }

    double[] expanded(double[] v) {
        int size = v.length / count;
        int h = ConvectionKernels.blockSize(d, 1);
        int[][] sources = {
            IntStream.range(0, size).toArray(),
            IntStream.range(0, size)
                    .map(t -> t < ConvectionKernels.GRADIENT ? 1 - t : t < h ? t : h + (t - h) % d * d + (t - h) / d)
                    .toArray()
        };
        double[] all = new double[Memory.arrayLength((long) size * places.length)];
        Parallel.ranges(places.length, GRAIN, (from, to) -> {
            for (int k = from; k < to; k++) {
                for (int t = 0; t < size; t++) {
                    all[size * k + t] = v[size * (places[k] >> 1) + sources[places[k] & 1][t]];
                }
            }
        });
        return all;
    }

    /** Each block is read once, for its own row and for its mirror image's. So a stretch has sums of its own. */
    void addProduct(double factor, double[] v, Slice x, int fields, Slice y) {
        int size = v.length / count;
        int width = d * fields;
        boolean alone = fields == 1 || size < ConvectionKernels.blockSize(d, 2);
        Parallel.ranges(pattern.rows(), stretch, (from, to) -> {
            double[] own = sums[from / stretch];
            Arrays.fill(own, 0);
            for (int row = from; row < to; row++) {
                if (alone) {
                    addState(v, size, x, fields, row, own, from);
                } else if (d == 2) {
                    addPairIn2d(v, x, row, own, from);
                } else {
                    addPairIn3d(v, x, row, own, from);
                }
            }
        });
        Parallel.ranges(pattern.rows(), stretch, (from, to) -> {
            double[] own = sums[from / stretch];
            for (int first = from - stretch; first >= 0 && first + stretch + reach > from; first -= stretch) {
                double[] earlier = sums[first / stretch];
                int shared = Math.min(to, first + earlier.length / (2 * d)) - from;
                Kernels.FASTEST.axpy(1, earlier, width * (from - first), own, 0, width * Math.max(0, shared));
            }
            for (int row = from; row < to; row++) {
                for (int c = 0; c < width && !space.isFixed(row); c++) {
                    y.data()[y.offset() + width * row + c] += factor * own[width * (row - from) + c];
                }
            }
        });
    }

    /** N + G on the state, for a row's stored blocks. The sums start at the first row.  */
    private void addState(double[] v, int size, Slice in, int fields, int row, double[] out, int first) {
        double[] x = in.data();
        int width = d * fields;
        int i = in.offset() + width * row;
        double y0 = 0;
        double y1 = 0;
        double y2 = 0;
        for (int k = diagonals[row], m = size * (places[k] >> 1), end = pattern.starts()[row + 1];
                k < end;
                k++, m += size) {
            int column = pattern.indices()[k];
            int j = in.offset() + width * column;
            int at = width * (column - first);
            double a = x[j];
            double b = x[j + fields];
            double p = column > row ? x[i] : 0;
            double q = column > row ? x[i + fields] : 0;
            if (d == 2) {
                y0 += (v[m] + v[m + 2]) * a + v[m + 3] * b;
                y1 += v[m + 4] * a + (v[m] + v[m + 5]) * b;
                out[at] += (v[m + 1] + v[m + 2]) * p + v[m + 3] * q;
                out[at + fields] += v[m + 4] * p + (v[m + 1] + v[m + 5]) * q;
            } else {
                double c = x[j + 2 * fields];
                double r = column > row ? x[i + 2 * fields] : 0;
                y0 += (v[m] + v[m + 2]) * a + v[m + 3] * b + v[m + 4] * c;
                y1 += v[m + 5] * a + (v[m] + v[m + 6]) * b + v[m + 7] * c;
                y2 += v[m + 8] * a + v[m + 9] * b + (v[m] + v[m + 10]) * c;
                out[at] += (v[m + 1] + v[m + 2]) * p + v[m + 3] * q + v[m + 4] * r;
                out[at + fields] += v[m + 5] * p + (v[m + 1] + v[m + 6]) * q + v[m + 7] * r;
                out[at + 2 * fields] += v[m + 8] * p + v[m + 9] * q + (v[m + 1] + v[m + 10]) * r;
            }
        }
        int at = width * (row - first);
        out[at] += y0;
        out[at + fields] += y1;
        out[at + (d - 1) * fields] += y2;
    }

    /** The same for both fields. It is written out, since the JIT unrolls no loop. */
    private void addPairIn2d(double[] v, Slice in, int row, double[] out, int first) {
        double[] x = in.data();
        int i = in.offset() + 4 * row;
        double own0 = 0;
        double own1 = 0;
        double own2 = 0;
        double own3 = 0;
        for (int k = diagonals[row], m = 10 * (places[k] >> 1), end = pattern.starts()[row + 1];
                k < end;
                k++, m += 10) {
            int column = pattern.indices()[k];
            int j = in.offset() + 4 * column;
            double y0 = x[j];
            double z0 = x[j + 1];
            double y1 = x[j + 2];
            double z1 = x[j + 3];
            own0 += (v[m] + v[m + 2]) * y0 + v[m + 3] * y1;
            own1 += (v[m + 1] + v[m + 2]) * z0 + v[m + 4] * z1 + (v[m + 6] * y0 + v[m + 7] * y1);
            own2 += v[m + 4] * y0 + (v[m] + v[m + 5]) * y1;
            own3 += v[m + 3] * z0 + (v[m + 1] + v[m + 5]) * z1 + (v[m + 8] * y0 + v[m + 9] * y1);
            if (column > row) {
                double other0 = (v[m + 1] + v[m + 2]) * x[i] + v[m + 3] * x[i + 2];
                double other1 =
                        (v[m] + v[m + 2]) * x[i + 1] + v[m + 4] * x[i + 3] + (v[m + 6] * x[i] + v[m + 8] * x[i + 2]);
                double other2 = v[m + 4] * x[i] + (v[m + 1] + v[m + 5]) * x[i + 2];
                double other3 =
                        v[m + 3] * x[i + 1] + (v[m] + v[m + 5]) * x[i + 3] + (v[m + 7] * x[i] + v[m + 9] * x[i + 2]);
                int at = 4 * (column - first);
                out[at] += other0;
                out[at + 1] += other1;
                out[at + 2] += other2;
                out[at + 3] += other3;
            }
        }
        int at = 4 * (row - first);
        out[at] += own0;
        out[at + 1] += own1;
        out[at + 2] += own2;
        out[at + 3] += own3;
    }

    private void addPairIn3d(double[] v, Slice in, int row, double[] out, int first) {
        double[] x = in.data();
        int i = in.offset() + 6 * row;
        double own0 = 0;
        double own1 = 0;
        double own2 = 0;
        double own3 = 0;
        double own4 = 0;
        double own5 = 0;
        for (int k = diagonals[row], m = 20 * (places[k] >> 1), end = pattern.starts()[row + 1];
                k < end;
                k++, m += 20) {
            int column = pattern.indices()[k];
            int j = in.offset() + 6 * column;
            double y0 = x[j];
            double z0 = x[j + 1];
            double y1 = x[j + 2];
            double z1 = x[j + 3];
            double y2 = x[j + 4];
            double z2 = x[j + 5];
            own0 += (v[m] + v[m + 2]) * y0 + v[m + 3] * y1 + v[m + 4] * y2;
            own1 += (v[m + 1] + v[m + 2]) * z0
                    + v[m + 5] * z1
                    + v[m + 8] * z2
                    + (v[m + 11] * y0 + v[m + 12] * y1 + v[m + 13] * y2);
            own2 += v[m + 5] * y0 + (v[m] + v[m + 6]) * y1 + v[m + 7] * y2;
            own3 += v[m + 3] * z0
                    + (v[m + 1] + v[m + 6]) * z1
                    + v[m + 9] * z2
                    + (v[m + 14] * y0 + v[m + 15] * y1 + v[m + 16] * y2);
            own4 += v[m + 8] * y0 + v[m + 9] * y1 + (v[m] + v[m + 10]) * y2;
            own5 += v[m + 4] * z0
                    + v[m + 7] * z1
                    + (v[m + 1] + v[m + 10]) * z2
                    + (v[m + 17] * y0 + v[m + 18] * y1 + v[m + 19] * y2);
            if (column > row) {
                double other0 = (v[m + 1] + v[m + 2]) * x[i] + v[m + 3] * x[i + 2] + v[m + 4] * x[i + 4];
                double other1 = (v[m] + v[m + 2]) * x[i + 1]
                        + v[m + 5] * x[i + 3]
                        + v[m + 8] * x[i + 5]
                        + (v[m + 11] * x[i] + v[m + 14] * x[i + 2] + v[m + 17] * x[i + 4]);
                double other2 = v[m + 5] * x[i] + (v[m + 1] + v[m + 6]) * x[i + 2] + v[m + 7] * x[i + 4];
                double other3 = v[m + 3] * x[i + 1]
                        + (v[m] + v[m + 6]) * x[i + 3]
                        + v[m + 9] * x[i + 5]
                        + (v[m + 12] * x[i] + v[m + 15] * x[i + 2] + v[m + 18] * x[i + 4]);
                double other4 = v[m + 8] * x[i] + v[m + 9] * x[i + 2] + (v[m + 1] + v[m + 10]) * x[i + 4];
                double other5 = v[m + 4] * x[i + 1]
                        + v[m + 7] * x[i + 3]
                        + (v[m] + v[m + 10]) * x[i + 5]
                        + (v[m + 13] * x[i] + v[m + 16] * x[i + 2] + v[m + 19] * x[i + 4]);
                int at = 6 * (column - first);
                out[at] += other0;
                out[at + 1] += other1;
                out[at + 2] += other2;
                out[at + 3] += other3;
                out[at + 4] += other4;
                out[at + 5] += other5;
            }
        }
        int at = 6 * (row - first);
        out[at] += own0;
        out[at + 1] += own1;
        out[at + 2] += own2;
        out[at + 3] += own3;
        out[at + 4] += own4;
        out[at + 5] += own5;
    }
}
