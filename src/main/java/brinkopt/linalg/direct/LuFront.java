package brinkopt.linalg.direct;

import brinkopt.runtime.Memory;
import brinkopt.sparse.Kernels;
import java.util.Arrays;

/**
 * A dense front and its partial LU factorisation. A pivot is the largest entry that a column has in the rows that are
 * fully summed. A column in which that is too small beside the other rows is left to the parent, and with it some row.
 * Entry (i, j) stands at i + j stride. One thread uses an instance for front after front.
 */
final class LuFront {
    private static final Kernels KERNELS = Kernels.FASTEST;

    /** Pivots between two updates of the rest of the front. Their own triangle is solved without tiles. */
    private static final int PANEL = 24;

    private double[] a = new double[0];
    private double[] candidate = new double[0];
    private double[] packedRows = new double[0];
    private double[] packedColumns = new double[0];
    private int[] rows = new int[0];
    private int[] columns = new int[0];
    private int size;
    private int stride;
    private int panelStart;
    private int done;

    /** Starts a front of zeros. The lists of its rows and its columns are permuted along with the pivots. */
    void reset(int[] onRows, int[] onColumns) {
        rows = onRows;
        columns = onColumns;
        size = rows.length;
        stride = Tiles.stride(size);
        int length = Memory.arrayLength((long) stride * (size + Kernels.TILE_COLUMNS));
        if (a.length < length) {
            a = new double[length];
            candidate = new double[stride];
            packedRows = new double[stride * PANEL];
            packedColumns = new double[stride * PANEL];
        }
        Arrays.fill(a, 0, length, 0);
        done = 0;
        panelStart = 0;
    }

    void add(int i, int j, double value) {
        a[i + j * stride] += value;
    }

    /** Adds a child's remainder, whose rows and columns stand at these places here. */
    void extendAdd(double[] square, int[] rowPlaces, int[] columnPlaces) {
        int[] ends = Tiles.runEnds(rowPlaces);
        int n = rowPlaces.length;
        for (int j = 0; j < n; j++) {
            for (int i = 0; i < n; i = ends[i]) {
                KERNELS.axpy(1, square, j * n + i, a, columnPlaces[j] * stride + rowPlaces[i], ends[i] - i);
            }
        }
    }

    /** Eliminates as many of the first {@code candidates} rows and columns as is stable. */
    LuNode factorize(int candidates) {
        for (int before = -1; before < done && done < candidates; ) {
            before = done;
            for (int untried = candidates; done < untried; ) {
                if (!pivot(candidates)) {
                    swapColumns(done, --untried);
                }
                if (done - panelStart >= PANEL) {
                    updateRest();
                }
            }
        }
        updateRest();
        double[] inverses = new double[done];
        double[] lower = new double[Memory.arrayLength((long) done * (2L * size - done - 1) / 2)];
        double[] upper = new double[lower.length];
        for (int k = 0, at = 0; k < done; k++) {
            inverses[k] = 1 / a[k * stride + k];
            System.arraycopy(a, k * stride + k + 1, lower, at, size - k - 1);
            at += size - k - 1;
            for (int j = k + 1, to = upper.length - at; j < size; j++) {
                upper[to++] = a[j * stride + k];
            }
        }
        return new LuNode(rows, columns, inverses, lower, upper);
    }

    /** What is left of the front, column by column. */
    double[] remainder() {
        int n = size - done;
        double[] square = new double[Memory.arrayLength((long) n * n)];
        for (int j = 0; j < n; j++) {
            System.arraycopy(a, (done + j) * stride + done, square, j * n, n);
        }
        return square;
    }

    /** Tries the next column, as the open panel's pivots have changed it. */
    private boolean pivot(int candidates) {
        int column = done * stride;
        System.arraycopy(a, column + panelStart, candidate, panelStart, size - panelStart);
        for (int k = panelStart; k < done; k++) {
            KERNELS.axpy(-candidate[k], a, k * stride + k + 1, candidate, k + 1, size - k - 1);
        }
        int best = done;
        for (int i = done + 1; i < candidates; i++) {
            best = Math.abs(candidate[i]) > Math.abs(candidate[best]) ? i : best;
        }
        double pivot = candidate[best];
        if (pivot == 0
                || !(Math.abs(pivot) >= Front.THRESHOLD * KERNELS.largest(candidate, candidates, size - candidates))) {
            return false;
        }
        System.arraycopy(candidate, panelStart, a, column + panelStart, size - panelStart);
        if (best != done) {
            swapRows(done, best);
        }
        double inverse = 1 / pivot;
        for (int i = column + done + 1; i < column + size; i++) {
            a[i] *= inverse;
        }
        done++;
        return true;
    }

    private void swapRows(int i, int other) {
        exchange(rows, i, other);
        for (int j = 0; j < size; j++) {
            Front.exchange(a, j * stride + i, j * stride + other);
        }
    }

    private void swapColumns(int j, int other) {
        exchange(columns, j, other);
        for (int i = 0; i < size; i++) {
            Front.exchange(a, j * stride + i, other * stride + i);
        }
    }

    static void exchange(int[] list, int i, int j) {
        int item = list[i];
        list[i] = list[j];
        list[j] = item;
    }

    /** Finds the panel's rows of U, and subtracts L U from what comes after it. */
    private void updateRest() {
        int depth = done - panelStart;
        int rest = size - done;
        if (depth > 0 && rest > 0) {
            new Tiles.Lines(a, panelStart * stride + done, 1, stride).pack(rest, depth, Kernels.TILE_ROWS, packedRows);
            for (int j = 0; j < rest; j += Kernels.TILE_COLUMNS) {
                solveStrip((done + j) * stride + panelStart, depth, j * depth);
            }
            new Tiles.Product(packedRows, packedColumns, rest, depth).subtract(a, done * stride + done, stride, false);
        }
        panelStart = done;
    }

    /** Forward substitution with the panel's triangle, in four columns at once. They are packed on the way. */
    private void solveStrip(int first, int depth, int packed) {
        double[] u = packedColumns;
        for (int i = 0; i < depth; i++) {
            int at = first + i;
            double s0 = a[at];
            double s1 = a[at + stride];
            double s2 = a[at + 2 * stride];
            double s3 = a[at + 3 * stride];
            int to = packed + 4 * i;
            for (int k = packed, l = panelStart * (stride + 1) + i; k < to; k += 4, l += stride) {
                double factor = a[l];
                s0 -= factor * u[k];
                s1 -= factor * u[k + 1];
                s2 -= factor * u[k + 2];
                s3 -= factor * u[k + 3];
            }
            u[to] = s0;
            u[to + 1] = s1;
            u[to + 2] = s2;
            u[to + 3] = s3;
            a[at] = s0;
            a[at + stride] = s1;
            a[at + 2 * stride] = s2;
            a[at + 3 * stride] = s3;
        }
    }
}
