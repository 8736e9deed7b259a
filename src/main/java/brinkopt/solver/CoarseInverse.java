package brinkopt.solver;

import brinkopt.runtime.DisjointSets;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/** The inverse of a coarsest matrix, written out so that a device applies it in one product. */
final class CoarseInverse {
    private CoarseInverse() {}

    /** Of a matrix with constants in its kernel, the result is a symmetric generalised inverse. */
    static Csr of(Csr a) {
        int n = a.rows();
        BitSet held = floatingParts(a);
        double[][] inverse = new double[n][n];
        for (int i = 0; i < n; i++) {
            for (int k = a.starts()[i]; k < a.starts()[i + 1]; k++) {
                inverse[i][a.indices()[k]] = a.values()[k];
            }
            inverse[i][i] *= held.get(i) ? 2 : 1;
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

    /** The stiffest point of each connected part whose entries sum to nothing. A spring there holds the part. */
    private static BitSet floatingParts(Csr a) {
        DisjointSets parts = new DisjointSets(a.rows());
        for (int i = 0; i < a.rows(); i++) {
            for (int k = a.starts()[i]; k < a.starts()[i + 1]; k++) {
                parts.join(i, a.indices()[k]);
            }
        }
        double[] diagonal = a.diagonal();
        double[] sums = new double[a.rows()];
        int[] stiffest = IntStream.range(0, a.rows()).toArray();
        for (int i = 0; i < a.rows(); i++) {
            int root = parts.root(i);
            sums[root] +=
                    Arrays.stream(a.values(), a.starts()[i], a.starts()[i + 1]).sum();
            stiffest[root] = diagonal[i] > diagonal[stiffest[root]] ? i : stiffest[root];
        }
        BitSet held = new BitSet();
        for (int i = 0; i < a.rows(); i++) {
            if (parts.root(i) == i && sums[i] < 1e-10 * diagonal[stiffest[i]]) {
                held.set(stiffest[i]);
            }
        }
        return held;
    }
}
