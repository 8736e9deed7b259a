package brinkopt.linalg.cpu;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Parallel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One thread's part of {@link Backend#shiftRows}. With g = G/D and E = 1 + diagonal g, all blocks are functions of g
 * and commute. So for Q = (E² + upper g²)⁻¹ the inverse has P = Q E/D, L = m Q/D² and U = upper Q g²/m.
 */
final class RowInverses {
    private static final int ROWS = 256;

    private final int order;
    private final Backend.Blend blend;
    /** Symmetric matrices of order three, as xx, yy, zz, xy, xz, yz. Order two is padded with zeros. */
    private final double[] g = new double[6];

    private final double[] q = new double[6];
    private final double[] first = new double[6];
    private final double[] second = new double[6];
    private final double[] chunk;

    private RowInverses(int order, Backend.Blend blend) {
        this.order = order;
        this.blend = blend;
        chunk = new double[ROWS * Backend.RowSweep.width(order)];
    }

    static void fill(int order, double @Nullable [] inverseDiagonal, double[] shift, Backend.Blend blend, Vector rows) {
        int width = Backend.RowSweep.width(order);
        Parallel.ranges(rows.size() / width, ROWS, () -> {
            RowInverses own = new RowInverses(order, blend);
            return (from, to) -> {
                Arrays.fill(own.chunk, 0);
                for (int i = from; i < to; i++) {
                    own.store(inverseDiagonal, shift, i, (i - from) * width);
                }
                rows.slice(from * width, (to - from) * width).upload(own.chunk);
            };
        });
    }

    private void store(double @Nullable [] inverseDiagonal, double[] shift, int row, int at) {
        double unit = inverseDiagonal == null ? 1 : inverseDiagonal[row];
        if (!(unit > 0)) {
            return;
        }
        int given = row * (1 + order * order);
        double m = shift[given];
        g[0] = unit * shift[given + 1];
        g[1] = unit * shift[given + order + 2];
        g[3] = unit * shift[given + 2];
        if (order == 3) {
            g[2] = unit * shift[given + 9];
            g[4] = unit * shift[given + 3];
            g[5] = unit * shift[given + 6];
        }
        chunk[at] = 1 / unit;
        if (inverseDiagonal == null) {
            put(1, g, 0, g, at + 1);
            return;
        }
        int size = order * (order + 1) / 2;
        multiply(g, g, second);
        double square = blend.diagonal() * blend.diagonal() + blend.upper();
        for (int k = 0; k < first.length; k++) {
            first[k] = 2 * blend.diagonal() * g[k] + square * second[k];
        }
        invertOnePlus(first, q);
        multiply(q, g, first);
        multiply(first, g, second);
        put(unit, q, unit * blend.diagonal(), first, at + 1);
        put(m * unit * unit, q, 0, q, at + 1 + size);
        put(m > 0 ? blend.upper() / m : 0, second, 0, second, at + 1 + 2 * size);
    }

    /** Stores α a + β b. */
    private void put(double alpha, double[] a, double beta, double[] b, int at) {
        chunk[at] = alpha * a[0] + beta * b[0];
        chunk[at + 1] = alpha * a[1] + beta * b[1];
        chunk[at + order] = alpha * a[3] + beta * b[3];
        if (order == 3) {
            chunk[at + 2] = alpha * a[2] + beta * b[2];
            chunk[at + 4] = alpha * a[4] + beta * b[4];
            chunk[at + 5] = alpha * a[5] + beta * b[5];
        }
    }

    /** For two that commute. */
    private static void multiply(double[] a, double[] b, double[] product) {
        product[5] = a[3] * b[4] + a[1] * b[5] + a[5] * b[2];
        product[4] = a[0] * b[4] + a[3] * b[5] + a[4] * b[2];
        product[3] = a[0] * b[3] + a[3] * b[1] + a[4] * b[5];
        product[2] = a[4] * b[4] + a[5] * b[5] + a[2] * b[2];
        product[1] = a[3] * b[3] + a[1] * b[1] + a[5] * b[5];
        product[0] = a[0] * b[0] + a[3] * b[3] + a[4] * b[4];
    }

    /** By cofactors. */
    private static void invertOnePlus(double[] a, double[] inverse) {
        double yz = a[5];
        double xx = 1 + a[0];
        double yy = 1 + a[1];
        double zz = 1 + a[2];
        double xy = a[3];
        double xz = a[4];
        double scale = 1 / (xx * (yy * zz - yz * yz) + xy * (xz * yz - xy * zz) + xz * (xy * yz - xz * yy));
        inverse[5] = scale * (xy * xz - xx * yz);
        inverse[4] = scale * (xy * yz - xz * yy);
        inverse[3] = scale * (xz * yz - xy * zz);
        inverse[2] = scale * (xx * yy - xy * xy);
        inverse[1] = scale * (xx * zz - xz * xz);
        inverse[0] = scale * (yy * zz - yz * yz);
    }
}
