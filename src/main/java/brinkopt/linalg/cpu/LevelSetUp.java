package brinkopt.linalg.cpu;

import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowSum;
import brinkopt.sparse.Slice;
import org.jspecify.annotations.Nullable;

/** What a backend computes when the values of a multigrid level change. */
final class LevelSetUp {
    private static final int ROWS = 64;

    private LevelSetUp() {}

    static void inverseRowSums(Csr a, double @Nullable [] free, Slice inverse) {
        HostMatrix.forRows(a, (from, to) -> {
            invertSums(a, inverse, from, to);
            for (int i = from; free != null && i < to; i++) {
                inverse.data()[inverse.offset() + i] =
                        free[i] == 0 ? 0 : free[i] * inverse.data()[inverse.offset() + i];
            }
        });
    }

    private static void invertSums(Csr a, Slice inverse, int from, int to) {
        for (int i = from, k = a.starts()[from]; i < to; i++) {
            double sum = 0;
            for (int end = a.starts()[i + 1]; k < end; k++) {
                sum += Math.abs(a.values()[k]);
            }
            inverse.data()[inverse.offset() + i] = 1 / sum;
        }
    }

    static void upwind(Csr s, double[] skew, double share) {
        HostMatrix.forRows(s, (from, to) -> {
            for (int i = from; i < to; i++) {
                double diffusion = 0;
                double transport = 0;
                for (int k = s.starts()[i]; k < s.starts()[i + 1]; k++) {
                    diffusion += Math.abs(s.values()[k]);
                    transport += Math.abs(skew[k]);
                }
                double factor = share - diffusion / (2 * transport);
                for (int k = s.starts()[i]; factor > 0 && k < s.starts()[i + 1]; k++) {
                    s.values()[k] += factor * ((s.indices()[k] == i ? transport : 0) - Math.abs(skew[k]));
                }
            }
        });
    }

    static void galerkin(Csr restriction, Csr a, Csr interpolation, Csr coarse) {
        Parallel.ranges(coarse.rows(), ROWS, () -> {
            RowSum between = new RowSum(a.columns());
            RowSum sum = new RowSum(coarse.columns());
            return (from, to) -> {
                for (int row = from; row < to; row++) {
                    sum.addProductRow(restriction, row, a, interpolation, between);
                    sum.moveTo(coarse, row);
                }
            };
        });
    }
}
