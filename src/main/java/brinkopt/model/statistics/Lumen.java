package brinkopt.model.statistics;

import brinkopt.fem.Interval;
import brinkopt.mesh.Grid;
import brinkopt.mesh.Image;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * The fluid in a scan, with a smooth wall. The wall starts as a strongly smoothed one, and then moves to where the
 * voxels' magnitudes have it: on each scale of length as far as their evidence exceeds their noise.
 *
 * @param level positive in the fluid, and zero on the wall
 */
public record Lumen(Image level, Signal signal) {
    /** In voxels, from the widest on. The first takes all the evidence. */
    private static final double[] SCALES = {5, 2.5, 1.6, 1.1};

    /** On the others a move counts from so many of its standard deviations on. */
    private static final double SIGNIFICANT = 2;

    private static final int ROUNDS = 3;

    /** The first wall is smoothed over three quarters of the vessel's radius, within these numbers of voxels. */
    private static final Interval FIRST_WIDTH = new Interval(0.8, 3.5);

    /**
     * No scan places a wall better than a voxel with this share of its contrast as noise: a mask has as much from its
     * steps.
     */
    private static final double LEAST_NOISE = 0.08;

    private static final double MASK_NOISE = 0.25;

    /** One move is at most this many voxels, since the evidence is linearised. */
    private static final double LONGEST = 0.5;

    /**
     * What data say about moving the wall outwards near each voxel, in halves of a sum of χ².
     *
     * @param pull minus the first derivative
     * @param weight the second
     */
    public record Evidence(Image pull, Image weight) {
        public Evidence plus(Evidence other) {
            return new Evidence(
                    Image.of(pull.grid(), voxel -> pull.get(voxel) + other.pull.get(voxel)),
                    Image.of(pull.grid(), voxel -> weight.get(voxel) + other.weight.get(voxel)));
        }
    }

    /** From the voxels that are mostly fluid. */
    public static Lumen of(Image magnitude, BitSet fluid) {
        Grid grid = magnitude.grid();
        Signal signal = Signal.of(magnitude, fluid);
        BitSet rim = grid.grown(grid.where(voxel -> !fluid.get(voxel)), 1);
        rim.and(grid.grown(fluid, 1));
        // The rim is two layers thick, and a tube's volume over its surface is half its radius.
        double width = FIRST_WIDTH.clamp(1.5 * (grid.dimension() - 1.0) * fluid.cardinality() / rim.cardinality());
        Image blurred = Image.of(grid, voxel -> fluid.get(voxel) ? 1 : 0).smoothed(width);
        Image middle = blurred.smoothed(width, Image.of(grid, voxel -> rim.get(voxel) ? 1 : 0), 0.5, 1e-3);
        Lumen lumen = new Lumen(Image.of(grid, voxel -> blurred.get(voxel) - middle.get(voxel)), signal);
        for (int k = 0; k < ROUNDS * SCALES.length; k++) {
            lumen = lumen.moved(lumen.ofMagnitudes(), k % SCALES.length);
        }
        return lumen;
    }

    public Grid grid() {
        return level.grid();
    }

    public Lumen with(double[] values) {
        return new Lumen(new Image(grid(), values), signal);
    }

    /**
     * A voxel's depth below the wall, over the half width of the wall as the voxel's box blurs it; and that half width.
     */
    private double[] reach(int voxel) {
        double steepness = level.steepness(voxel) + Double.MIN_NORMAL;
        double variance = 0;
        for (int axis = 0; axis < grid().dimension(); axis++) {
            variance += Math.pow(level.slope(voxel, axis) / steepness * grid().spacing()[axis], 2) / 12;
        }
        // Epanechnikov's kernel stands for the box's shadow on the normal, with the same variance.
        double half = Math.max(Math.sqrt(5 * variance), Math.ulp(grid().side()));
        return new double[] {Math.max(-1, Math.min(1, level.get(voxel) / steepness / half)), half};
    }

    /** The share of a voxel that is fluid. */
    public double share(int voxel) {
        double t = reach(voxel)[0];
        return (2 + 3 * t - t * t * t) / 4;
    }

    public double volume() {
        return IntStream.range(0, grid().count()).mapToDouble(this::share).sum()
                * Math.pow(grid().side(), grid().dimension());
    }

    /** The hydraulic diameter: that of a tube, or the gap of a plane channel, with the same volume for its wall. */
    public double width() {
        double wall = IntStream.range(0, grid().count())
                        .mapToDouble(voxel -> growth(reach(voxel)))
                        .sum()
                * Math.pow(grid().side(), grid().dimension());
        return 2 * (grid().dimension() - 1) * volume() / wall;
    }

    /** The derivative of a voxel's share by a move of the wall. */
    private static double growth(double[] reach) {
        return 0.75 * (1 - reach[0] * reach[0]) / reach[1];
    }

    private Evidence ofMagnitudes() {
        double[] pulls = new double[grid().count()];
        Image weights = Image.of(grid(), voxel -> {
            double[] reach = reach(voxel);
            double contrast = signal.expected(voxel, 1) - signal.expected(voxel, 0);
            if (Math.abs(reach[0]) == 1 || contrast == 0) {
                return 0;
            }
            double noise = signal.noise() > 0
                    ? Math.max(signal.noise(), LEAST_NOISE * Math.abs(contrast))
                    : MASK_NOISE * Math.abs(contrast);
            double slope = contrast / noise * growth(reach);
            pulls[voxel] = slope * (signal.magnitude().get(voxel) - signal.expected(voxel, share(voxel))) / noise;
            return slope * slope;
        });
        return new Evidence(new Image(grid(), pulls), weights);
    }

    /** After one step with other evidence beside that of the magnitudes. */
    public Lumen corrected(Evidence more) {
        return moved(ofMagnitudes().plus(more), 0);
    }

    /** The deviation of the wall's place over patches of some voxels, in the mean. */
    public double deviation() {
        Image weights = ofMagnitudes().weight;
        Image sums = weights.smoothed(SCALES[1]);
        return Math.sqrt(IntStream.range(0, grid().count())
                .filter(voxel -> weights.get(voxel) > 0)
                .mapToDouble(voxel -> variance(SCALES[1], sums.get(voxel)))
                .average()
                .orElse(0));
    }

    /** Of a move on a scale. Over a sheet, the squares of a Gaussian add up to √2 times what they do over all space. */
    private double variance(double width, double weight) {
        return Math.sqrt(2) / Math.pow(2 * Math.sqrt(Math.PI) * width, grid().dimension()) / weight;
    }

    private Lumen moved(Evidence evidence, int scale) {
        Image pulls = evidence.pull.smoothed(SCALES[scale]);
        Image weights = evidence.weight.smoothed(SCALES[scale]);
        Interval allowed = new Interval(-LONGEST * grid().side(), LONGEST * grid().side());
        return with(Image.of(grid(), voxel -> {
                    double move = pulls.get(voxel) / weights.get(voxel);
                    double kept = 1
                            - (scale == 0
                                    ? 0
                                    : SIGNIFICANT
                                            * SIGNIFICANT
                                            * variance(SCALES[scale], weights.get(voxel))
                                            / (move * move));
                    return level.get(voxel)
                            + (kept > 0 && Double.isFinite(move)
                                    ? allowed.clamp(kept * move) * level.steepness(voxel)
                                    : 0);
                })
                .values());
    }
}
