package brinkopt.io.data.rows;

import brinkopt.sparse.Kernels;
import java.util.Arrays;

/** The weighted mean and the principal axes of a few points. Each thread has its own. */
final class Spread {
    /** Jacobi's method converges quadratically, and on a 3 x 3 matrix reaches rounding in fewer sweeps than this. */
    private static final int SWEEPS = 8;

    /** An entry off the diagonal that is this small beside those on it changes nothing. */
    private static final double NEGLIGIBLE = 1e-15;

    private final int d;
    private final double[] positions;
    private final double[] mean;
    private final double[][] covariance;
    private final double[][] axes;

    Spread(Samples samples) {
        d = samples.dimension();
        positions = samples.positions();
        mean = new double[d];
        covariance = new double[d][d];
        axes = new double[d][d];
    }

    /** Of the first samples in a list, with weights that sum to one. */
    Spread of(int[] members, double[] weights, int count) {
        Arrays.fill(mean, 0);
        for (int k = 0; k < count; k++) {
            Kernels.PLAIN.axpy(weights[k], positions, members[k] * d, mean, 0, d);
        }
        for (int a = 0; a < d; a++) {
            for (int b = 0; b <= a; b++) {
                double sum = 0;
                for (int k = 0; k < count; k++) {
                    int at = members[k] * d;
                    sum += weights[k] * (positions[at + a] - mean[a]) * (positions[at + b] - mean[b]);
                }
                covariance[a][b] = sum;
                covariance[b][a] = sum;
            }
            Arrays.fill(axes[a], 0);
            axes[a][a] = 1;
        }
        for (int sweep = 0; sweep < SWEEPS; sweep++) {
            for (int a = 0; a < d; a++) {
                for (int b = 0; b < a; b++) {
                    decouple(a, b);
                }
            }
        }
        return this;
    }

    /** Of the first samples in a list, with equal weights. */
    Spread of(int[] members, int count) {
        double[] weights = new double[count];
        Arrays.fill(weights, 1.0 / count);
        return of(members, weights, count);
    }

    /** One of Jacobi's rotations. */
    private void decouple(int a, int b) {
        if (!(Math.abs(covariance[a][b]) > NEGLIGIBLE * (covariance[a][a] + covariance[b][b]))) {
            return;
        }
        double ratio = (covariance[b][b] - covariance[a][a]) / (2 * covariance[a][b]);
        double tangent = Math.copySign(1, ratio) / (Math.abs(ratio) + Math.sqrt(1 + ratio * ratio));
        double cosine = 1 / Math.sqrt(1 + tangent * tangent);
        for (int k = 0; k < d; k++) {
            rotate(covariance[k], a, covariance[k], b, cosine, tangent);
        }
        for (int k = 0; k < d; k++) {
            rotate(covariance[a], k, covariance[b], k, cosine, tangent);
            rotate(axes[a], k, axes[b], k, cosine, tangent);
        }
    }

    private static void rotate(double[] x, int i, double[] y, int j, double cosine, double tangent) {
        double before = x[i];
        x[i] = cosine * (before - tangent * y[j]);
        y[j] = cosine * (y[j] + tangent * before);
    }

    /** The standard deviation along a principal axis. */
    double deviation(int axis) {
        return Math.sqrt(Math.max(0, covariance[axis][axis]));
    }

    /** The least of the deviations. */
    double thickness() {
        return Math.min(deviation(0), Math.min(deviation(1), deviation(d - 1)));
    }

    /** The largest of them. */
    double length() {
        return Math.max(deviation(0), Math.max(deviation(1), deviation(d - 1)));
    }

    /** How far a point lies from the mean along a principal axis. Its coordinates start at an index. */
    double offset(int axis, double[] coordinates, int at) {
        double sum = 0;
        for (int k = 0; k < d; k++) {
            sum += axes[axis][k] * (coordinates[at + k] - mean[k]);
        }
        return sum;
    }
}
