package brinkopt.linalg.cpu;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Parallel;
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
        int size = n * (n + 1) / 2;
        double[] h = HostVector.whole(sweep.rows());
        double[] in = HostVector.whole(x);
        return (from, to) -> {
            double[] load = new double[fields * n];
            for (int i = from; i < to; i++) {
                int row = i * Backend.RowSweep.width(n);
                int first = i * load.length;
                for (int k = 0; k < load.length; k++) {
                    load[k] = (r == null ? 0 : HostVector.whole(r)[first + k]) + h[row] * in[first + k];
                }
                for (int k = 0, at = first; k < load.length; k++, at++) {
                    int field = k % fields;
                    double solved = 0;
                    for (int c = 0; c < n; c++) {
                        int place = row + 1 + Backend.RowSweep.place(n, k / fields, c);
                        solved += h[place] * load[fields * c + field];
                        if (fields > 1) {
                            solved +=
                                    field == 0 ? -h[place + 2 * size] * load[2 * c + 1] : h[place + size] * load[2 * c];
                        }
                    }
                    HostVector.whole(y)[at] = sweep.keep() * in[at]
                            + (z == null ? 0 : sweep.older() * HostVector.whole(z)[at])
                            + sweep.step() * solved;
                }
            }
        };
    }

    private void aloneOfOrderTwo(int from, int to) {
        for (int at = 2 * from, row = 10 * from; at < 2 * to; at += 2, row += 10) {
            float s0 = loaded * r[at] + h[row] * x[at];
            float s1 = loaded * r[at + 1] + h[row] * x[at + 1];
            y[at] = keep * x[at] + older * z[at] + step * (h[row + 1] * s0 + h[row + 3] * s1);
            y[at + 1] = keep * x[at + 1] + older * z[at + 1] + step * (h[row + 3] * s0 + h[row + 2] * s1);
        }
    }

    private void aloneOfOrderThree(int from, int to) {
        for (int at = 3 * from, row = 19 * from; at < 3 * to; at += 3, row += 19) {
            float s0 = loaded * r[at] + h[row] * x[at];
            float s1 = loaded * r[at + 1] + h[row] * x[at + 1];
            float s2 = loaded * r[at + 2] + h[row] * x[at + 2];
            y[at] = keep * x[at] + older * z[at] + step * (h[row + 1] * s0 + h[row + 4] * s1 + h[row + 5] * s2);
            y[at + 1] =
                    keep * x[at + 1] + older * z[at + 1] + step * (h[row + 4] * s0 + h[row + 2] * s1 + h[row + 6] * s2);
            y[at + 2] =
                    keep * x[at + 2] + older * z[at + 2] + step * (h[row + 5] * s0 + h[row + 6] * s1 + h[row + 3] * s2);
        }
    }

    private void ofOrderTwo(int from, int to) {
        for (int at = 4 * from, row = 10 * from; at < 4 * to; at += 4, row += 10) {
            float s0 = loaded * r[at] + h[row] * x[at];
            float t0 = loaded * r[at + 1] + h[row] * x[at + 1];
            float s1 = loaded * r[at + 2] + h[row] * x[at + 2];
            float t1 = loaded * r[at + 3] + h[row] * x[at + 3];
            float u0 = h[row + 1] * s0 + h[row + 3] * s1 - (h[row + 7] * t0 + h[row + 9] * t1);
            float v0 = h[row + 1] * t0 + h[row + 3] * t1 + (h[row + 4] * s0 + h[row + 6] * s1);
            float u1 = h[row + 3] * s0 + h[row + 2] * s1 - (h[row + 9] * t0 + h[row + 8] * t1);
            float v1 = h[row + 3] * t0 + h[row + 2] * t1 + (h[row + 6] * s0 + h[row + 5] * s1);
            y[at] = keep * x[at] + older * z[at] + step * u0;
            y[at + 1] = keep * x[at + 1] + older * z[at + 1] + step * v0;
            y[at + 2] = keep * x[at + 2] + older * z[at + 2] + step * u1;
            y[at + 3] = keep * x[at + 3] + older * z[at + 3] + step * v1;
        }
    }

    private void ofOrderThree(int from, int to) {
        for (int at = 6 * from, row = 19 * from; at < 6 * to; at += 6, row += 19) {
            float s0 = loaded * r[at] + h[row] * x[at];
            float t0 = loaded * r[at + 1] + h[row] * x[at + 1];
            float s1 = loaded * r[at + 2] + h[row] * x[at + 2];
            float t1 = loaded * r[at + 3] + h[row] * x[at + 3];
            float s2 = loaded * r[at + 4] + h[row] * x[at + 4];
            float t2 = loaded * r[at + 5] + h[row] * x[at + 5];
            float u0 = h[row + 1] * s0
                    + h[row + 4] * s1
                    + h[row + 5] * s2
                    - (h[row + 13] * t0 + h[row + 16] * t1 + h[row + 17] * t2);
            float v0 = h[row + 1] * t0
                    + h[row + 4] * t1
                    + h[row + 5] * t2
                    + (h[row + 7] * s0 + h[row + 10] * s1 + h[row + 11] * s2);
            float u1 = h[row + 4] * s0
                    + h[row + 2] * s1
                    + h[row + 6] * s2
                    - (h[row + 16] * t0 + h[row + 14] * t1 + h[row + 18] * t2);
            float v1 = h[row + 4] * t0
                    + h[row + 2] * t1
                    + h[row + 6] * t2
                    + (h[row + 10] * s0 + h[row + 8] * s1 + h[row + 12] * s2);
            float u2 = h[row + 5] * s0
                    + h[row + 6] * s1
                    + h[row + 3] * s2
                    - (h[row + 17] * t0 + h[row + 18] * t1 + h[row + 15] * t2);
            float v2 = h[row + 5] * t0
                    + h[row + 6] * t1
                    + h[row + 3] * t2
                    + (h[row + 11] * s0 + h[row + 12] * s1 + h[row + 9] * s2);
            y[at] = keep * x[at] + older * z[at] + step * u0;
            y[at + 1] = keep * x[at + 1] + older * z[at + 1] + step * v0;
            y[at + 2] = keep * x[at + 2] + older * z[at + 2] + step * u1;
            y[at + 3] = keep * x[at + 3] + older * z[at + 3] + step * v1;
            y[at + 4] = keep * x[at + 4] + older * z[at + 4] + step * u2;
            y[at + 5] = keep * x[at + 5] + older * z[at + 5] + step * v2;
        }
    }
}
