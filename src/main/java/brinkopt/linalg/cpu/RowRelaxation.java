package brinkopt.linalg.cpu;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** {@link Backend#relaxRows} for the orders two and three, written out since the JIT unrolls no loop. */
final class RowRelaxation {
    private final Backend.RowSweep sweep;
    private final double[] h;
    private final double[] r;
    private final double[] x;
    private final double[] z;
    private final double[] y;

    /** A missing vector is x with the weight zero. */
    private final double loaded;

    private final double older;

    RowRelaxation(Backend.RowSweep sweep, @Nullable Vector r, Vector x, @Nullable Vector z, Vector y) {
        this.sweep = sweep;
        h = HostVector.whole(sweep.rows());
        this.x = HostVector.whole(x);
        this.r = r == null ? this.x : HostVector.whole(r);
        this.z = z == null ? this.x : HostVector.whole(z);
        this.y = HostVector.whole(y);
        loaded = r == null ? 0 : 1;
        older = z == null ? 0 : sweep.older();
    }

    void ofOrderTwo(int from, int to) {
        for (int i = from; i < to; i++) {
            int at = 4 * i;
            int row = 6 * i;
            double s0 = load(h[row], at);
            double s1 = load(h[row], at + 2);
            double u0 = h[row + 2] * s0 + h[row + 3] * s1;
            double u1 = h[row + 4] * s0 + h[row + 5] * s1;
            double t0 = load(h[row], at + 1) + h[row + 1] * u0;
            double t1 = load(h[row], at + 3) + h[row + 1] * u1;
            store(at, u0);
            store(at + 1, h[row + 2] * t0 + h[row + 3] * t1);
            store(at + 2, u1);
            store(at + 3, h[row + 4] * t0 + h[row + 5] * t1);
        }
    }

    void ofOrderThree(int from, int to) {
        for (int i = from; i < to; i++) {
            int at = 6 * i;
            int row = 11 * i;
            double s0 = load(h[row], at);
            double s1 = load(h[row], at + 2);
            double s2 = load(h[row], at + 4);
            double u0 = h[row + 2] * s0 + h[row + 3] * s1 + h[row + 4] * s2;
            double u1 = h[row + 5] * s0 + h[row + 6] * s1 + h[row + 7] * s2;
            double u2 = h[row + 8] * s0 + h[row + 9] * s1 + h[row + 10] * s2;
            double t0 = load(h[row], at + 1) + h[row + 1] * u0;
            double t1 = load(h[row], at + 3) + h[row + 1] * u1;
            double t2 = load(h[row], at + 5) + h[row + 1] * u2;
            store(at, u0);
            store(at + 1, h[row + 2] * t0 + h[row + 3] * t1 + h[row + 4] * t2);
            store(at + 2, u1);
            store(at + 3, h[row + 5] * t0 + h[row + 6] * t1 + h[row + 7] * t2);
            store(at + 4, u2);
            store(at + 5, h[row + 8] * t0 + h[row + 9] * t1 + h[row + 10] * t2);
        }
    }

    private double load(double diagonal, int at) {
        return loaded * r[at] + diagonal * x[at];
    }

    private void store(int at, double value) {
        y[at] = sweep.keep() * x[at] + older * z[at] + sweep.step() * value;
    }
}
