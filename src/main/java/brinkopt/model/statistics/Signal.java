package brinkopt.model.statistics;

import brinkopt.mesh.Grid;
import brinkopt.mesh.Image;
import java.util.BitSet;
import java.util.function.BiFunction;

/**
 * What an MRI scan's magnitude is expected to be: the fluid's level and that of what lies around it, mixed by volume,
 * under Rice's noise.
 *
 * @param noise the deviation of the signal's real part, and of its imaginary one
 */
public record Signal(Image magnitude, Image inside, Image outside, double noise) {
    /** In voxels: the levels vary over about this length, as coils and tissues do. */
    private static final double INSIDE_WIDTH = 8;

    private static final double OUTSIDE_WIDTH = 2;

    /** The level of the whole counts as much as a voxel in a thousand. */
    private static final double OF_WHOLE = 1e-3;

    /** A level below this many times the noise is taken as none. */
    private static final double FLOOR = 1;

    /** The median of |x - y| over the deviation, for normal x and y. */
    private static final double MEDIAN_DIFFERENCE = 0.954;

    /** For the voxels that are mostly fluid. The levels are those a voxel off their border. */
    public static Signal of(Image magnitude, BitSet mostly) {
        Grid grid = magnitude.grid();
        BitSet rim = grid.grown(grid.where(voxel -> !mostly.get(voxel)), 1);
        BitSet fluid = grid.where(voxel -> !rim.get(voxel));
        BitSet near = grid.grown(mostly, 1);
        BitSet around = grid.grown(near, 2);
        around.andNot(near);
        double noise = Median.of(fluid.stream()
                        .filter(voxel -> grid.next(voxel, 0, 1) != voxel && fluid.get(voxel + 1))
                        .mapToDouble(voxel -> Math.abs(magnitude.get(voxel + 1) - magnitude.get(voxel))))
                / MEDIAN_DIFFERENCE;
        BiFunction<BitSet, Double, Image> level = (voxels, width) -> {
            Image means = magnitude.smoothed(
                    width,
                    Image.of(grid, voxel -> voxels.get(voxel) ? 1 : 0),
                    Median.of(voxels.stream().mapToDouble(magnitude::get)),
                    OF_WHOLE);
            return Image.of(grid, voxel -> withoutNoise(means.get(voxel), noise));
        };
        return new Signal(magnitude, level.apply(fluid, INSIDE_WIDTH), level.apply(around, OUTSIDE_WIDTH), noise);
    }

    /** The mean of Rice's distribution to within a percent: √(π/2) σ without a signal, and √(m² + σ²) with much. */
    private static double withNoise(double signal, double noise) {
        return noise > 0
                ? Math.sqrt(signal * signal
                        + noise * noise * (1 + (Math.PI / 2 - 1) * Math.exp(-0.4 * signal * signal / (noise * noise))))
                : signal;
    }

    private static double withoutNoise(double mean, double noise) {
        // Near the floor, noise in the mean would only ever add a signal.
        if (mean < withNoise(FLOOR * noise, noise)) {
            return 0;
        }
        double square = mean * mean;
        for (int k = 0; k < 8; k++) {
            square = Math.max(0, square + mean * mean - Math.pow(withNoise(Math.sqrt(square), noise), 2));
        }
        return Math.sqrt(square);
    }

    /** That of a voxel with a share of fluid. */
    public double mixed(int voxel, double share) {
        return share * inside.get(voxel) + (1 - share) * outside.get(voxel);
    }

    /** Its mean magnitude. */
    double expected(int voxel, double share) {
        return withNoise(mixed(voxel, share), noise);
    }
}
