package brinkopt.linalg.cpu;

import brinkopt.linalg.Vector;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowSum;
import brinkopt.sparse.Slice;
import org.jspecify.annotations.Nullable;

/** What a backend computes when the values of a multigrid level change. */
final class LevelSetUp {
    private static final int ROWS = 512;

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
        Parallel.ranges(coarse.rows(), ROWS / 8, () -> {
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

    static void shiftRows(int order, double @Nullable [] inverseDiagonal, double[] shift, Vector rows) {
        int width = 2 + order * order;
        Parallel.ranges(rows.size() / width, ROWS, (from, to) -> {
            double[] chunk = new double[(to - from) * width];
            for (int i = from, at = 0; i < to; i++, at += width) {
                if (inverseDiagonal == null || inverseDiagonal[i] > 0) {
                    chunk[at] = inverseDiagonal == null ? 1 : 1 / inverseDiagonal[i];
                    System.arraycopy(shift, i * (width - 1), chunk, at + 1, width - 1);
                    if (inverseDiagonal != null) {
                        invertShifted(order, chunk[at], chunk, at + 2);
                    }
                }
            }
            rows.slice(from * width, chunk.length).upload(chunk);
        });
    }

    /** Replaces a symmetric G by (d + G)⁻¹, from the cofactors of I + G / d. */
    private static void invertShifted(int order, double d, double[] g, int at) {
        double unit = 1 / d;
        double xx = 1 + g[at] * unit;
        double xy = g[at + 1] * unit;
        double yy = 1 + g[at + order + 1] * unit;
        double xz = order == 3 ? g[at + 2] * unit : 0;
        double yz = order == 3 ? g[at + 5] * unit : 0;
        double zz = order == 3 ? 1 + g[at + 8] * unit : 1;
        double scale = unit / (xx * (yy * zz - yz * yz) + xy * (xz * yz - xy * zz) + xz * (xy * yz - xz * yy));
        g[at] = scale * (yy * zz - yz * yz);
        g[at + 1] = scale * (xz * yz - xy * zz);
        g[at + order] = g[at + 1];
        g[at + order + 1] = scale * (xx * zz - xz * xz);
        if (order == 3) {
            g[at + 2] = scale * (xy * yz - xz * yy);
            g[at + 5] = scale * (xy * xz - xx * yz);
            g[at + 6] = g[at + 2];
            g[at + 7] = g[at + 5];
            g[at + 8] = scale * (xx * yy - xy * xy);
        }
    }
}
