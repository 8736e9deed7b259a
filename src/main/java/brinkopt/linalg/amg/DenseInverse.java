package brinkopt.linalg.amg;

import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;

/** The inverse of a small matrix that needs no pivoting, such as a positive definite one. */
final class DenseInverse {
    private DenseInverse() {}

    /** Written out, so that a device applies it in one product. */
    static Csr of(Csr a) {
        int n = a.rows();
        double[][] inverse = new double[n][n];
        for (int i = 0; i < n; i++) {
            for (int k = a.starts()[i]; k < a.starts()[i + 1]; k++) {
                inverse[i][a.indices()[k]] = a.values()[k];
            }
        }
        for (int k = 0; k < n; k++) {
            eliminate(inverse, k);
        }
        double[] values = new double[n * n];
        for (int i = 0; i < n; i++) {
            System.arraycopy(inverse[i], 0, values, i * n, n);
        }
        return Csr.dense(n, n, values);
    }

    /** A step of Gauss and Jordan's elimination. */
    private static void eliminate(double[][] rows, int k) {
        double[] pivotRow = rows[k];
        double pivot = pivotRow[k];
        pivotRow[k] = 1;
        for (int j = 0; j < rows.length; j++) {
            pivotRow[j] /= pivot;
        }
        for (int i = 0; i < rows.length; i++) {
            if (i != k && rows[i][k] != 0) {
                double factor = rows[i][k];
                rows[i][k] = 0;
                Kernels.FASTEST.axpy(-factor, pivotRow, 0, rows[i], 0, rows.length);
            }
        }
    }
}
