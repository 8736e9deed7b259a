package brinkopt.linalg.direct;

import brinkopt.runtime.Memory;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Supernode;
import java.util.Arrays;

/**
 * A dense symmetric front and its partial LDLᵀ factorisation, with the threshold pivoting of Duff and Reid: a pivot of
 * order one or two is taken only if it keeps the entries of L below 1 / THRESHOLD, and what finds no such pivot is left
 * to the parent. Pivots are found a panel at a time, and the rest of the front is then updated in tiles. Only the lower
 * triangle counts; entry (i, j) stands at i + j stride. One thread uses an instance for front after front.
 */
final class Front {
    private static final Kernels KERNELS = Kernels.FASTEST;

    /** Duff and Reid's u: a pivot is at least this share of its column. It is the default of MA57 and MUMPS. */
    static final double THRESHOLD = 0.01;

    /** Pivots between two updates of the rest of the front, so that a panel stays in the cache. */
    private static final int PANEL = 64;

    /** A determinant above this share of the square of its off-diagonal entry has lost at most two bits. */
    private static final double UNCANCELLED = 0.25;

    private double[] a = new double[0];
    /** L D for the open panel, and two columns for candidates. */
    private double[] scaled = new double[0];

    private double[] packedRows = new double[0];
    private double[] packedColumns = new double[0];
    private int[] unknowns = new int[0];
    private double[] inverseDiagonal = new double[0];
    private double[] inverseBeside = new double[0];
    private int size;
    private int stride;
    private int panelStart;
    private int done;

    /** Starts a front of zeros on these unknowns. The array is permuted along with the pivots. */
    void reset(int[] onUnknowns) {
        unknowns = onUnknowns;
        size = unknowns.length;
        stride = Tiles.stride(size);
        int length = Memory.arrayLength((long) stride * (size + Kernels.TILE_COLUMNS));
        if (a.length < length) {
            a = new double[length];
            scaled = new double[stride * (PANEL + 2)];
            packedRows = new double[scaled.length];
            packedColumns = new double[scaled.length];
        }
        for (int j = 0; j < size; j++) {
            Arrays.fill(a, j * stride + Math.max(0, j - 2 * Kernels.TILE_ROWS), (j + 1) * stride, 0);
        }
        done = 0;
        panelStart = 0;
    }

    void add(int i, int j, double value) {
        a[Math.max(i, j) + Math.min(i, j) * stride] += value;
    }

    /** Adds a child's remainder, whose unknowns stand at these rising places here. */
    void extendAdd(double[] triangle, int[] places) {
        int[] runEnds = Tiles.runEnds(places);
        for (int j = 0, at = 0; j < places.length; at += places.length - j, j++) {
            for (int i = j; i < places.length; i = runEnds[i]) {
                KERNELS.axpy(1, triangle, at + i - j, a, places[j] * stride + places[i], runEnds[i] - i);
            }
        }
    }

    /** Eliminates as many of the first {@code candidates} unknowns as is stable. */
    Supernode factorize(int candidates) {
        inverseDiagonal = new double[candidates];
        inverseBeside = new double[candidates];
        for (int before = -1; before < done && done < candidates; ) {
            before = done;
            // A column that fails goes to the end, and is tried again once others have changed it.
            for (int untried = candidates; done < untried; ) {
                if (!pivot(candidates)) {
                    swap(done, --untried);
                }
                if (done - panelStart >= PANEL) {
                    updateRest();
                }
            }
        }
        updateRest();
        return new Supernode(
                unknowns,
                Arrays.copyOf(inverseDiagonal, done),
                Arrays.copyOf(inverseBeside, done),
                triangle(0, done, 1));
    }

    /** What is left of the front, as the columns of its lower triangle. */
    double[] remainder() {
        return triangle(done, size, 0);
    }

    private double[] triangle(int from, int to, int below) {
        long columns = (long) to - from;
        double[] packed = new double[Memory.arrayLength(columns * (size - from - below) - columns * (columns - 1) / 2)];
        for (int j = from, at = 0; j < to; at += size - j - below, j++) {
            System.arraycopy(a, j * stride + j + below, packed, at, size - j - below);
        }
        return packed;
    }

    /** Tries the next column alone, then with its largest partner among the candidates. */
    private boolean pivot(int candidates) {
        int k = done;
        int first = (k - panelStart) * stride;
        int second = first + stride;
        loadColumn(k, first);
        double p = scaled[first + k];
        double beyond = KERNELS.largest(scaled, first + k + 1, size - k - 1);
        if (p != 0 && Math.abs(p) >= THRESHOLD * beyond) {
            inverseDiagonal[k] = 1 / p;
            storeColumn(k, 1 / p, first, 0, first);
            done++;
            return true;
        }
        int partner = k + 1;
        for (int i = k + 2; i < candidates; i++) {
            partner = Math.abs(scaled[first + i]) > Math.abs(scaled[first + partner]) ? i : partner;
        }
        if (partner >= candidates || scaled[first + partner] == 0) {
            return false;
        }
        swap(k + 1, partner);
        exchange(scaled, first + k + 1, first + partner);
        loadColumn(k + 1, second);
        double q = scaled[first + k + 1];
        double r = scaled[second + k + 1];
        double determinant = p * r - q * q;
        double largest = KERNELS.largest(scaled, first + k + 2, size - k - 2);
        double partnerLargest = KERNELS.largest(scaled, second + k + 2, size - k - 2);
        double growth = Math.max(
                Math.abs(r) * largest + Math.abs(q) * partnerLargest,
                Math.abs(q) * largest + Math.abs(p) * partnerLargest);

        if (!(THRESHOLD * growth <= Math.abs(determinant) && Math.abs(determinant) > UNCANCELLED * q * q)) {
            return false;
        }
        inverseDiagonal[k] = r / determinant;
        inverseDiagonal[k + 1] = p / determinant;
        inverseBeside[k] = -q / determinant;
        storeColumn(k, inverseDiagonal[k], first, inverseBeside[k], second);
        storeColumn(k + 1, inverseBeside[k], first, inverseDiagonal[k + 1], second);
        a[k * stride + k + 1] = 0;
        done += 2;
        return true;
    }

    /** Column j from the diagonal down, as the open panel's pivots have changed it. */
    private void loadColumn(int j, int to) {
        System.arraycopy(a, j * stride + j, scaled, to + j, size - j);
        for (int k = panelStart; k < done; k++) {
            KERNELS.axpy(-scaled[(k - panelStart) * stride + j], a, k * stride + j, scaled, to + j, size - j);
        }
    }

    /** A column of L from one or two columns of L D. */
    private void storeColumn(int j, double factor, int column, double otherFactor, int other) {
        Arrays.fill(a, j * stride + j + 1, j * stride + size, 0);
        KERNELS.axpy(factor, scaled, column + j + 1, a, j * stride + j + 1, size - j - 1);
        if (otherFactor != 0) {
            KERNELS.axpy(otherFactor, scaled, other + j + 1, a, j * stride + j + 1, size - j - 1);
        }
    }

    /** Exchanges the unknowns i and j ≥ i, neither of which is eliminated yet. */
    private void swap(int i, int j) {
        if (i == j) {
            return;
        }
        LuFront.exchange(unknowns, i, j);
        for (int k = 0; k < i; k++) {
            exchange(a, k * stride + i, k * stride + j);
        }
        for (int k = 0; k < done - panelStart; k++) {
            exchange(scaled, k * stride + i, k * stride + j);
        }
        exchange(a, i * stride + i, j * stride + j);
        for (int k = i + 1; k < j; k++) {
            exchange(a, i * stride + k, k * stride + j);
        }
        for (int k = j + 1; k < size; k++) {
            exchange(a, i * stride + k, j * stride + k);
        }
    }

    static void exchange(double[] values, int i, int j) {
        double value = values[i];
        values[i] = values[j];
        values[j] = value;
    }

    /** Subtracts the panel's L D Lᵀ from the columns after it. */
    private void updateRest() {
        int depth = done - panelStart;
        int rest = size - done;
        if (depth > 0 && rest > 0) {
            new Tiles.Lines(a, panelStart * stride + done, 1, stride).pack(rest, depth, Kernels.TILE_ROWS, packedRows);
            new Tiles.Lines(scaled, done, 1, stride).pack(rest, depth, Kernels.TILE_COLUMNS, packedColumns);
            new Tiles.Product(packedRows, packedColumns, rest, depth).subtract(a, done * stride + done, stride, true);
        }
        panelStart = done;
    }
}
