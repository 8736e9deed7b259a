package brinkopt.model.statistics;

import brinkopt.error.InputException;
import brinkopt.mesh.Grid;
import brinkopt.mesh.Image;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * Where a phase-contrast scan shows flow. Smoothing the complex signal S cancels noise and is blind to wraps, and then
 * |S - |S|| is large only where there is both a signal and a motion.
 *
 * @param flow that, over all components
 * @param coherence the least |S| of a component, over the smoothed magnitude: one where the phase is smooth
 */
public record Angiogram(Image flow, Image coherence) {
    /** In voxels. */
    private static final double WIDTH = 1;

    /**
     * The peak is the flow that so many voxels exceed. It must be so many times the median, which noise alone stays
     * below.
     */
    private static final int PEAK_VOXELS = 20;

    private static final double CLEAR = 4;

    /** As shares of the peak: flow above the first is surely in a vessel, and flow below the second is none. */
    private static final double SURE = 0.4;

    private static final double FAINT = 0.15;

    /** In voxels: the fluid may reach so far beyond its flow, as in an eddy. What lies twice as far is around it. */
    private static final int SLOW = 3;

    /** Fluid and its surroundings are told apart if they differ by this share of the brighter. */
    private static final double CONTRAST = 0.25;

    /** The magnitude is smoothed by this before it is cut. */
    private static final double CUT_WIDTH = 0.7;

    /** Smaller pieces are specks. */
    private static final int FEWEST_VOXELS = 30;

    /** The phases are in radians. */
    public static Angiogram of(Image magnitude, List<Image> phases) {
        Grid grid = magnitude.grid();
        Image mean = magnitude.smoothed(WIDTH);
        double[] squares = new double[grid.count()];
        double[] coherence =
                DoubleStream.generate(() -> 1).limit(squares.length).toArray();
        for (Image phase : phases) {
            Image real = meanSignal(magnitude, phase, Math::cos);
            Image imaginary = meanSignal(magnitude, phase, Math::sin);
            for (int voxel = 0; voxel < squares.length; voxel++) {
                double size =
                        Math.sqrt(real.get(voxel) * real.get(voxel) + imaginary.get(voxel) * imaginary.get(voxel));
                squares[voxel] += Math.max(0, 2 * size * (size - real.get(voxel)));
                coherence[voxel] = Math.min(coherence[voxel], size / (mean.get(voxel) + Double.MIN_NORMAL));
            }
        }
        return new Angiogram(Image.of(grid, voxel -> Math.sqrt(squares[voxel])), new Image(grid, coherence));
    }

    private double peak() {
        double[] sorted = Arrays.stream(flow.values()).sorted().toArray();
        double peak = sorted[Math.max(0, sorted.length - PEAK_VOXELS)];
        if (!(peak > CLEAR * sorted[sorted.length / 4])) {
            throw new InputException(
                    "no vessel was found: nowhere does the flow stand out from the noise. Check target.venc and"
                            + " target.time, or give a mask in target.lumen");
        }
        return peak;
    }

    /**
     * The pieces of fluid.
     *
     * @param picture what shows them: the magnitude or, where that has no contrast, a mask of the flow
     */
    public record Found(List<int[]> vessels, Image picture) {}

    /** Those that are brighter than their surroundings, or darker, and hold a flow. */
    public Found vessels(Image magnitude) {
        Grid grid = flow.grid();
        double peak = peak();
        BitSet sure = grid.where(voxel -> flow.get(voxel) > SURE * peak);
        Image smooth = magnitude.smoothed(CUT_WIDTH);
        double inside = Median.of(sure.stream().mapToDouble(magnitude::get));
        BitSet moving = union(grid.pieces(grid.where(voxel -> flow.get(voxel) > FAINT * peak)), sure);
        BitSet reach = grid.grown(moving, SLOW);
        double outside = Median.of(grid.grown(sure, 2 * SLOW).stream()
                .filter(voxel -> flow.get(voxel) <= FAINT * peak)
                .mapToDouble(smooth::get));
        boolean shows = Math.abs(inside - outside) > CONTRAST * Math.max(inside, outside);
        BitSet fluid = !shows
                ? moving
                : grid.where(voxel -> reach.get(voxel) && (smooth.get(voxel) - outside) / (inside - outside) > 0.5);
        List<int[]> vessels = grid.pieces(fluid).stream()
                .filter(piece ->
                        piece.length >= FEWEST_VOXELS && Arrays.stream(piece).anyMatch(sure::get))
                .toList();
        if (vessels.isEmpty()) {
            throw new InputException("no vessel was found: what flows has fewer than " + FEWEST_VOXELS
                    + " voxels in one piece. Give a mask in target.lumen");
        }
        return new Found(vessels, shows ? magnitude : Image.of(grid, voxel -> moving.get(voxel) ? 1 : 0));
    }

    private static BitSet union(List<int[]> pieces, BitSet seeds) {
        BitSet all = new BitSet();
        pieces.stream()
                .filter(piece -> Arrays.stream(piece).anyMatch(seeds::get))
                .flatMapToInt(Arrays::stream)
                .forEach(all::set);
        return all;
    }

    /** The local mean of m cos φ or m sin φ. A voxel without a phase has no signal. */
    private static Image meanSignal(Image magnitude, Image phase, DoubleUnaryOperator part) {
        return Image.of(
                        magnitude.grid(),
                        voxel -> Double.isNaN(phase.get(voxel))
                                ? 0
                                : magnitude.get(voxel) * part.applyAsDouble(phase.get(voxel)))
                .smoothed(WIDTH);
    }
}
