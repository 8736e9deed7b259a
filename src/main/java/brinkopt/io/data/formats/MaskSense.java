package brinkopt.io.data.formats;

import brinkopt.io.data.rows.Samples;
import brinkopt.model.statistics.Noise;
import brinkopt.runtime.Notes;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * PIV programs set a mask where there is no flow, and scanners where there is. The speeds tell which.
 *
 * @param speed the root mean square on one side of the mask
 * @param roughness the mean square of the change from one row to the next, over that of the speed. Noise has two
 */
record MaskSense(int rows, double speed, double roughness) {
    /** A flow has less than this roughness, and noise more than twice as much. */
    private static final double SMOOTH = 0.5;

    /** Rows that are so many times slower than others are still. */
    private static final double STILL = 4;

    /** The test for usable rows: the usual one, unless it would keep only noise or still rows and drop a flow. */
    static IntPredicate of(String name, double[] mask, IntPredicate usual, Samples samples, Notes notes) {
        // A mask of shares counts from half on.
        double half = Arrays.stream(mask).filter(Double::isFinite).max().orElse(0) / 2;
        IntPredicate opposite = row -> !usual.test(row) && !(mask[row] > 0 && mask[row] < half);
        MaskSense kept = on(opposite.negate(), samples);
        MaskSense dropped = on(opposite, samples);
        boolean flows = dropped.rows >= Noise.LEAST_ROWS && dropped.roughness > 0 && dropped.roughness < SMOOTH;
        String keys = "; name it in target.valid_columns if it is set in good rows, or else in target.invalid_columns";
        if (flows && (kept.rows == 0 || STILL * kept.speed < dropped.speed || kept.roughness > 2 * SMOOTH)) {
            notes.accept("the mask " + name
                    + " would leave out the flow and keep the rest, so it is taken in the opposite sense" + keys);
            return opposite;
        }
        if (flows && (dropped.rows > kept.rows || dropped.speed > kept.speed)) {
            notes.accept("the mask " + name + " leaves out rows that show a flow" + keys);
        }
        return usual;
    }

    private static MaskSense on(IntPredicate side, Samples samples) {
        int d = samples.dimension();
        double[] v = samples.velocities();
        int rows = 0;
        int pairs = 0;
        double squares = 0;
        double changes = 0;
        for (int i = 0, before = -2; i < samples.count(); i++) {
            if (samples.speed(i) <= Double.MAX_VALUE && side.test(i)) {
                for (int k = i * d; k < (i + 1) * d; k++) {
                    squares += v[k] * v[k];
                    changes += before == i - 1 ? (v[k] - v[k - d]) * (v[k] - v[k - d]) : 0;
                }
                pairs += before == i - 1 ? 1 : 0;
                rows++;
                before = i;
            }
        }
        return new MaskSense(rows, Math.sqrt(squares / rows), changes / pairs / (squares / rows));
    }
}
