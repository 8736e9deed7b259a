package brinkopt.linalg.direct;

import brinkopt.sparse.Kernels;

/**
 * The columns of L and the rows of U that one front gave, each from beyond the diagonal on, in the order of their use.
 *
 * @param rows those of the front, the eliminated ones first. The columns likewise
 * @param inverses of the pivots
 */
record LuNode(int[] rows, int[] columns, double[] inverses, double[] lower, double[] upper) {
    int pivots() {
        return inverses.length;
    }

    /** Its part of b = L⁻¹ b. */
    void forward(double[] b, double[] work) {
        int size = rows.length;
        for (int k = 0; k < size; k++) {
            work[k] = b[rows[k]];
        }
        for (int k = 0, at = 0; k < pivots(); k++, at += size - k) {
            Kernels.FASTEST.axpy(-work[k], lower, at, work, k + 1, size - k - 1);
        }
        for (int k = 0; k < size; k++) {
            b[rows[k]] = work[k];
        }
    }

    /** Its part of x = U⁻¹ b. */
    void backward(double[] b, double[] x, double[] work) {
        int size = rows.length;
        for (int k = pivots(); k < size; k++) {
            work[k] = x[columns[k]];
        }
        for (int k = pivots() - 1, at = 0; k >= 0; at += size - k - 1, k--) {
            work[k] = inverses[k] * (b[rows[k]] - Kernels.FASTEST.dot(upper, at, work, k + 1, size - k - 1));
            x[columns[k]] = work[k];
        }
    }
}
