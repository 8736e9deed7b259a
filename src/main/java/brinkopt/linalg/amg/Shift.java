package brinkopt.linalg.amg;

import brinkopt.linalg.Backend;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.RowBuilder;

/**
 * What is added to a scalar matrix A, row by row, on pairs of vectors with n components. The triangular blend makes
 * [A + G, 0; -m, A + G]. G is symmetric and positive semidefinite. Without m the sum is symmetric too.
 *
 * @param order n, which is two or three
 * @param rows for each row m and the n² entries of G
 */
public record Shift(int order, double[] rows, Backend.Blend blend) {
    /** Numbers a row. */
    public static int width(int order) {
        return 1 + order * order;
    }

    /** The whole sum, on the interleaved entries of pairs. */
    public Csr addedTo(Csr a) {
        return addedTo(a, new double[a.entries()], 2);
    }

    /** The same with a skew part on the pattern of A, which the second of two fields subtracts. */
    Csr addedTo(Csr a, double[] skew, int fields) {
        int n = fields * order;
        return RowBuilder.build(a.rows() * n, a.rows() * n, (entry, row) -> {
            int i = entry / n;
            for (int k = a.starts()[i]; k < a.starts()[i + 1]; k++) {
                row.add(a.indices()[k] * n + entry % n, a.values()[k] + (entry % fields == 0 ? skew[k] : -skew[k]));
            }
            int g = i * width(order) + 1;
            int own = g + entry % n / fields * order;
            for (int c = 0; c < order; c++) {
                row.add(i * n + fields * c + entry % fields, blend.diagonal() * rows[own + c]);
                if (blend.upper() > 0 && entry % fields == 0 && rows[g - 1] > 0) {
                    row.add(
                            i * n + fields * c + 1,
                            blend.upper() * Kernels.PLAIN.dot(rows, own, rows, g + c * order, order) / rows[g - 1]);
                }
            }
            if (entry % fields == 1) {
                row.add(entry - 1, -rows[i * width(order)]);
            }
        });
    }
}
