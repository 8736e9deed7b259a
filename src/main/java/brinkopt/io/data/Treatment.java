package brinkopt.io.data;

import brinkopt.model.statistics.Orientation;
import org.jspecify.annotations.Nullable;

/**
 * What is done to a file's rows once they are read.
 *
 * @param time the frame from one, {@link #MEAN}, or {@link #USUAL} for what suits the file
 * @param orientation of the components, if the user has listed it
 * @param strays whether they are left out
 * @param noise of each component in one frame, or zeros if that is not given
 * @param scan what shows a vessel, if only its rows are wanted
 */
public record Treatment(
        int time,
        Axes axes,
        @Nullable Orientation orientation,
        boolean strays,
        double[] noise,
        Scan.@Nullable Request scan) {
    public static final int USUAL = -1;
    public static final int MEAN = 0;

    /** Along what the file's components lie. AUTO is what suits the file, mended where the divergence shows a fault. */
    public enum Axes {
        USUAL,
        IMAGE,
        WORLD,
        AUTO
    }

    public static Treatment plain(int dimension) {
        return new Treatment(USUAL, Axes.USUAL, null, false, new double[dimension], null);
    }
}
