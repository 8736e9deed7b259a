package brinkopt.sparse;

/**
 * The columns of L and the blocks of D⁻¹ that one front gave.
 *
 * @param unknowns those of the front, the eliminated ones first
 * @param inverseBeside entry (k + 1, k) of D⁻¹, which is zero unless a pivot of order two starts at k
 * @param columns those of L below the diagonal, one after the other
 */
public record Supernode(int[] unknowns, double[] inverseDiagonal, double[] inverseBeside, double[] columns) {

    public int pivots() {
        return inverseDiagonal.length;
    }

    /** Its part of x = D⁻¹ L⁻¹ x. */
    void forward(double[] x, double[] work) {
        int size = gather(x, work);
        for (int k = 0, at = 0; k < pivots(); k++, at += size - k) {
            Kernels.FASTEST.axpy(-work[k], columns, at, work, k + 1, size - k - 1);
        }
        for (int k = 0; k < pivots(); k++) {
            x[unknowns[k]] = inverseDiagonal[k] * work[k]
                    + (k > 0 ? inverseBeside[k - 1] * work[k - 1] : 0)
                    + (k + 1 < pivots() ? inverseBeside[k] * work[k + 1] : 0);
        }
        for (int k = pivots(); k < size; k++) {
            x[unknowns[k]] = work[k];
        }
    }

    /** Its part of x = L⁻ᵀ x. */
    void backward(double[] x, double[] work) {
        int size = gather(x, work);
        for (int k = pivots() - 1, at = columns.length; k >= 0; k--) {
            at -= size - k - 1;
            work[k] -= Kernels.FASTEST.dot(columns, at, work, k + 1, size - k - 1);
            x[unknowns[k]] = work[k];
        }
    }

    private int gather(double[] x, double[] work) {
        for (int k = 0; k < unknowns.length; k++) {
            work[k] = x[unknowns[k]];
        }
        return unknowns.length;
    }
}
