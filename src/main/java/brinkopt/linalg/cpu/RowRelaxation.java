package brinkopt.linalg.cpu;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Kernels;
import org.jspecify.annotations.Nullable;

/** {@link Backend#relaxRows} on whole vectors. Single precision is written out, which the JIT would not do. */
final class RowRelaxation {
    private final float keep;
    private final float step;
    private final float[] h;
    private final float[] r;
    private final float[] x;
    private final float[] z;
    private final float[] y;

    /** A missing vector is x with the weight zero. */
    private final float loaded;

    private final float older;

    private RowRelaxation(Backend.RowSweep sweep, @Nullable Vector r, Vector x, @Nullable Vector z, Vector y) {

        h = SingleVector.whole(sweep.rows());
        this.x = SingleVector.whole(x);
        this.r = r == null ? this.x : SingleVector.whole(r);
        this.z = z == null ? this.x : SingleVector.whole(z);
        this.y = SingleVector.whole(y);
        loaded = r == null ? 0 : 1;
        older = z == null ? 0 : (float) sweep.older();
        keep = (float) sweep.keep();
        step = (float) sweep.step();
    }

    static Parallel.Range of(Backend.RowSweep sweep, @Nullable Vector r, Vector x, @Nullable Vector z, Vector y) {
        if (y instanceof SingleVector) {
            RowRelaxation rows = new RowRelaxation(sweep, r, x, z, y);
            if (sweep.fields(x) == 1) {
                return sweep.order() == 2 ? rows::aloneOfOrderTwo : rows::aloneOfOrderThree;
            }
            return sweep.order() == 2 ? rows::ofOrderTwo : rows::ofOrderThree;
        }
        int n = sweep.order();
        int fields = sweep.fields(x);
        double[] h = HostVector.whole(sweep.rows());
        double[] in = HostVector.whole(x);
        return (from, to) -> {
            double[] load = new double[n];
            double[] solved = new double[n];
            for (int pass = fields * from; pass < fields * to; pass++) {
                int row = pass / fields * (2 + n * n);
                int first = pass / fields * fields * n + pass % fields;
                for (int c = 0, at = first; c < n; c++, at += fields) {
                    load[c] = (r == null ? 0 : HostVector.whole(r)[at])
                            + h[row] * in[at]
                            + (pass % fields == 0 ? 0 : h[row + 1] * solved[c]);
                }
                for (int c = 0, at = first; c < n; c++, at += fields) {
                    solved[c] = Kernels.PLAIN.dot(h, row + 2 + c * n, load, 0, n);
                    HostVector.whole(y)[at] = sweep.keep() * in[at]
                            + (z == null ? 0 : sweep.older() * HostVector.whole(z)[at])
                            + sweep.step() * solved[c];
                }
            }
        };
    }

    private void aloneOfOrderTwo(int from, int to) {
        for (int at = 2 * from, row = 6 * from; at < 2 * to; at += 2, row += 6) {
            float s0 = loaded * r[at] + h[row] * x[at];
            float s1 = loaded * r[at + 1] + h[row] * x[at + 1];
            y[at] = keep * x[at] + older * z[at] + step * (h[row + 2] * s0 + h[row + 3] * s1);
            y[at + 1] = keep * x[at + 1] + older * z[at + 1] + step * (h[row + 4] * s0 + h[row + 5] * s1);
        }
    }

    private void aloneOfOrderThree(int from, int to) {
        for (int at = 3 * from, row = 11 * from; at < 3 * to; at += 3, row += 11) {
            float s0 = loaded * r[at] + h[row] * x[at];
            float s1 = loaded * r[at + 1] + h[row] * x[at + 1];
            float s2 = loaded * r[at + 2] + h[row] * x[at + 2];
            for (int c = at, k = row + 2; c < at + 3; c++, k += 3) {
                y[c] = keep * x[c] + older * z[c] + step * (h[k] * s0 + h[k + 1] * s1 + h[k + 2] * s2);
            }
        }
    }

    private void ofOrderTwo(int from, int to) {
        for (int at = 4 * from, row = 6 * from; at < 4 * to; at += 4, row += 6) {
            float s0 = loaded * r[at] + h[row] * x[at];
            float s1 = loaded * r[at + 2] + h[row] * x[at + 2];
            float u0 = h[row + 2] * s0 + h[row + 3] * s1;
            float u1 = h[row + 4] * s0 + h[row + 5] * s1;
            float t0 = loaded * r[at + 1] + h[row] * x[at + 1] + h[row + 1] * u0;
            float t1 = loaded * r[at + 3] + h[row] * x[at + 3] + h[row + 1] * u1;
            y[at] = keep * x[at] + older * z[at] + step * u0;
            y[at + 1] = keep * x[at + 1] + older * z[at + 1] + step * (h[row + 2] * t0 + h[row + 3] * t1);
            y[at + 2] = keep * x[at + 2] + older * z[at + 2] + step * u1;
            y[at + 3] = keep * x[at + 3] + older * z[at + 3] + step * (h[row + 4] * t0 + h[row + 5] * t1);
        }
    }

    private void ofOrderThree(int from, int to) {
        for (int at = 6 * from, row = 11 * from; at < 6 * to; at += 6, row += 11) {
            float s0 = loaded * r[at] + h[row] * x[at];
            float s1 = loaded * r[at + 2] + h[row] * x[at + 2];
            float s2 = loaded * r[at + 4] + h[row] * x[at + 4];
            float u0 = h[row + 2] * s0 + h[row + 3] * s1 + h[row + 4] * s2;
            float u1 = h[row + 5] * s0 + h[row + 6] * s1 + h[row + 7] * s2;
            float u2 = h[row + 8] * s0 + h[row + 9] * s1 + h[row + 10] * s2;
            float t0 = loaded * r[at + 1] + h[row] * x[at + 1] + h[row + 1] * u0;
            float t1 = loaded * r[at + 3] + h[row] * x[at + 3] + h[row + 1] * u1;
            float t2 = loaded * r[at + 5] + h[row] * x[at + 5] + h[row + 1] * u2;
            float v0 = h[row + 2] * t0 + h[row + 3] * t1 + h[row + 4] * t2;
            float v1 = h[row + 5] * t0 + h[row + 6] * t1 + h[row + 7] * t2;
            float v2 = h[row + 8] * t0 + h[row + 9] * t1 + h[row + 10] * t2;
            y[at] = keep * x[at] + older * z[at] + step * u0;
            y[at + 1] = keep * x[at + 1] + older * z[at + 1] + step * v0;
            y[at + 2] = keep * x[at + 2] + older * z[at + 2] + step * u1;
            y[at + 3] = keep * x[at + 3] + older * z[at + 3] + step * v1;
            y[at + 4] = keep * x[at + 4] + older * z[at + 4] + step * u2;
            y[at + 5] = keep * x[at + 5] + older * z[at + 5] + step * v2;
        }
    }
}
