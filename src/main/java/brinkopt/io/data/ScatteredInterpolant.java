package brinkopt.io.data;

import brinkopt.mesh.Box;
import brinkopt.mesh.Nearest;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.function.BiConsumer;

/**
 * Moving least squares with a linear function, over the nearest samples. A point has data if it is within the samples'
 * box, and its nearest sample is usable and within reach. The reach follows the local spacing unless it is given.
 */
final class ScatteredInterpolant implements Interpolant {
    /** A sample reaches this share of the way to its sixth nearest neighbour. */
    private static final double REACH = 0.8;

    /** A point of a regular pattern has six neighbours, in a plane or in space. */
    private static final int SPACING_RANK = 6;
    /** A stray sample far from the others reaches no more than this many times as far as its nearest one. */
    private static final double STRAY = 3;

    /** Keeps the weight 1/r² finite at a sample, which still outweighs all others there. */
    private static final double PEAK_WIDTH = 0.01;

    /** The least spread of the samples along an axis, squared and over the radius squared, that shows a slope. */
    private static final double VISIBLE_SLOPE = 1e-5;

    private final Samples samples;
    private final Box extent;
    private final int d;
    private final Nearest tree;
    private final double[] reach;

    ScatteredInterpolant(Samples samples, Box extent, double maxDistance) {
        this.samples = samples;
        this.extent = extent;
        d = samples.dimension();
        tree = new Nearest(d, samples.positions());
        double[] own = new double[samples.count()];
        int[] neighbours = new int[own.length];
        Parallel.ranges(maxDistance > 0 ? 0 : own.length, 1024, (from, to) -> {
            Nearest.Search nearest = tree.new Search(SPACING_RANK + 1);
            for (int i = from; i < to; i++) {
                nearest.find(Arrays.copyOfRange(samples.positions(), i * d, (i + 1) * d));
                own[i] = REACH * Math.sqrt(nearest.squares[nearest.found.length - 1]);
                neighbours[i] = nearest.found[1];
            }
        });
        reach = new double[own.length];
        Arrays.setAll(reach, i -> maxDistance > 0 ? maxDistance : Math.min(own[i], STRAY * own[neighbours[i]]));
    }

    @Override
    public String layout() {
        return "scattered";
    }

    @Override
    public BiConsumer<double[], double[]> get() {
        Nearest.Search nearest = tree.new Search(d == 2 ? 12 : 20);
        return (point, velocity) -> {
            Arrays.fill(velocity, Double.NaN);
            for (int axis = 0; axis < d; axis++) {
                if (point[axis] < extent.lower()[axis] || point[axis] > extent.upper()[axis]) {
                    return;
                }
            }
            nearest.find(point);
            int first = nearest.found[0];
            if (samples.isUsable(first) && nearest.squares[0] <= reach[first] * reach[first]) {
                fit(point, nearest, velocity);
            }
        };
    }

    /** The normal equations for the slopes and, last, the value, which Gaussian elimination then leaves alone. */
    private void fit(double[] point, Nearest.Search nearest, double[] velocity) {
        double radius = 1.01 * Math.sqrt(nearest.squares[nearest.found.length - 1]) + Double.MIN_NORMAL;
        double[][] system = new double[d + 1][2 * d + 1];
        double[] row = new double[2 * d + 1];
        for (int k = 0; k < nearest.found.length; k++) {
            int sample = nearest.found[k];
            double r = Math.sqrt(nearest.squares[k]) / radius;
            for (int axis = 0; axis < d; axis++) {
                row[axis] = (samples.positions()[sample * d + axis] - point[axis]) / radius;
                row[d + 1 + axis] = samples.velocities()[sample * d + axis];
            }
            row[d] = 1;
            for (int i = 0; samples.isUsable(sample) && i <= d; i++) {
                Kernels.PLAIN.axpy(row[i] * (1 - r) * (1 - r) / (r * r + PEAK_WIDTH), row, 0, system[i], 0, row.length);
            }
        }
        for (int i = 0; i < d; i++) {
            // A slope that the samples hardly show, as across a line of them, is taken as zero.
            boolean known = system[i][i] > VISIBLE_SLOPE * system[d][d];
            for (int j = i + 1; known && j <= d; j++) {
                Kernels.PLAIN.axpy(-system[j][i] / system[i][i], system[i], 0, system[j], 0, row.length);
            }
        }
        Arrays.setAll(velocity, c -> system[d][d + 1 + c] / system[d][d]);
    }
}
