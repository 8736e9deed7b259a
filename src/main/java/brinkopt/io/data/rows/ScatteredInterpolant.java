package brinkopt.io.data.rows;

import brinkopt.mesh.Box;
import brinkopt.mesh.Nearest;
import brinkopt.runtime.Parallel;
import java.util.Arrays;
import java.util.function.BiConsumer;

/**
 * Moving least squares with a linear function, over the nearest samples. A point has data if it is within the samples'
 * box, and its nearest sample is usable and within reach. The reach follows the local spacing unless it is given.
 */
public final class ScatteredInterpolant implements Interpolant {
    /** A sample reaches this share of the way to its sixth nearest neighbour. */
    private static final double REACH = 0.8;

    /** A point of a regular pattern has six neighbours, in a plane or in space. */
    private static final int SPACING_RANK = 6;
    /** A stray sample far from the others reaches no more than this many times as far as its nearest one. */
    private static final double STRAY = 3;

    /** Keeps the weight 1/r² finite at a sample, which still outweighs all others there. */
    private static final double PEAK_WIDTH = 0.01;

    /** The least standard deviation of the samples along an axis, over the radius, that shows a slope. */
    private static final double VISIBLE_SLOPE = 3e-3;

    /** Beside a line or plane a slope is followed for so many standard deviations, which bounds the gain in noise. */
    private static final double LEVER = 6;

    /** The same where the samples span a volume. The corners of a random scatter need up to so many. */
    private static final double LONG_LEVER = 18;

    private final Samples samples;
    private final Box extent;
    private final boolean spansVolume;
    private final int d;
    private final Nearest tree;
    private final double[] reach;

    public ScatteredInterpolant(Samples samples, Box extent, Nearest tree, double maxDistance, boolean spansVolume) {
        this.samples = samples;
        this.extent = extent;
        d = samples.dimension();
        this.tree = tree;
        this.spansVolume = spansVolume;
        double[] own = new double[samples.count()];
        int[] neighbours = new int[own.length];
        Parallel.ranges(maxDistance > 0 ? 0 : own.length, 1024, (from, to) -> {
            Nearest.Search nearest = tree.new Search(SPACING_RANK + 1);
            for (int i = from; i < to; i++) {
                nearest.find(samples.position(i));
                own[i] = REACH * Math.sqrt(nearest.squares[nearest.found.length - 1]);
                neighbours[i] = nearest.found[1];
            }
        });
        reach = new double[own.length];
        Arrays.setAll(reach, i -> maxDistance > 0 ? maxDistance : Math.min(own[i], STRAY * own[neighbours[i]]));
    }

    @Override
    public String layout() {
        return spansVolume ? "scattered" : d == 2 ? "along lines" : "along lines or on planes";
    }

    @Override
    public boolean spansVolume() {
        return spansVolume;
    }

    @Override
    public BiConsumer<double[], double[]> get() {
        Nearest.Search nearest = tree.new Search(d == 2 ? 12 : 20);
        Spread spread = new Spread(samples);
        return (point, velocity) -> {
            Arrays.fill(velocity, Double.NaN);
            if (spansVolume && !isInside(point, 0)) {
                return;
            }
            nearest.find(point);
            int first = nearest.found[0];
            if (samples.isUsable(first)
                    && nearest.squares[0] <= reach[first] * reach[first]
                    && isInside(point, reach[first])) {
                fit(point, nearest, spread, velocity);
            }
        };
    }

    /** In the samples' box, apart from its sides below a length: rows on one line or plane reach across it. */
    private boolean isInside(double[] point, double leastSide) {
        for (int axis = 0; axis < d; axis++) {
            if (extent.side(axis) >= leastSide
                    && (point[axis] < extent.lower()[axis] || point[axis] > extent.upper()[axis])) {
                return false;
            }
        }
        return true;
    }

    /** The weighted mean, plus the slope along each principal axis of the samples that shows one at this point. */
    private void fit(double[] point, Nearest.Search nearest, Spread spread, double[] velocity) {
        int[] found = nearest.found;
        double radius = 1.01 * Math.sqrt(nearest.squares[found.length - 1]) + Double.MIN_NORMAL;
        double[] weights = new double[found.length];
        double total = 0;
        for (int k = 0; k < found.length; k++) {
            double r = Math.sqrt(nearest.squares[k]) / radius;
            weights[k] = samples.isUsable(found[k]) ? (1 - r) * (1 - r) / (r * r + PEAK_WIDTH) : 0;
            total += weights[k];
        }
        for (int k = 0; k < found.length; k++) {
            weights[k] /= total;
        }
        spread.of(found, weights, found.length);
        double[] levers = new double[d];
        for (int axis = 0; axis < d; axis++) {
            double offset = spread.offset(axis, point, 0);
            double deviation = spread.deviation(axis);
            boolean shown = deviation > VISIBLE_SLOPE * radius
                    && Math.abs(offset) < (spansVolume ? LONG_LEVER : LEVER) * deviation;
            levers[axis] = shown ? offset / deviation / deviation : 0;
        }
        Arrays.fill(velocity, 0);
        for (int k = 0; k < found.length; k++) {
            double factor = 1;
            for (int axis = 0; axis < d; axis++) {
                factor += levers[axis] * spread.offset(axis, samples.positions(), found[k] * d);
            }
            if (weights[k] > 0) {
                samples.addVelocity(weights[k] * factor, found[k], velocity);
            }
        }
    }
}
