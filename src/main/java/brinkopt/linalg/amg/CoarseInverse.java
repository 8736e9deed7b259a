package brinkopt.linalg.amg;

import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.RowBuilder;

/** The inverse of a coarsest matrix, written out so that a device applies it in one product. */
final class CoarseInverse {
    private CoarseInverse() {}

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
        return RowBuilder.build(n, n, (i, row) -> {
            for (int j = 0; j < n; j++) {
                row.add(j, inverse[i][j]);
            }
        });
    }

    /** A step of Gauss and Jordan's inversion in place. A positive definite matrix needs no pivoting. */
    private static void eliminate(double[][] rows, int k) {
        double[] pivotRow = rows[k];
        double pivot = pivotRow[k];
        pivotRow[k] = 1;
        for (int j = 0; j < rows.length; j++) {
            pivotRow[j] /= pivot;
        }
        for (int i = 0; i < rows.length; i++) {
            if (i != k) {
                double factor = rows[i][k];
                rows[i][k] = 0;
                Kernels.PLAIN.axpy(-factor, pivotRow, 0, rows[i], 0, rows.length);
            }
        }
    }
}
