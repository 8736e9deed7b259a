package brinkopt.model.statement;

import java.util.Arrays;

/**
 * Pressures that were measured at points, with an offset that is not known.
 *
 * @param positions d numbers for each
 * @param noise the standard deviation of one
 */
public record Taps(double[] positions, double[] pressures, double noise) {
    public double[] position(int tap) {
        int d = positions.length / pressures.length;
        return Arrays.copyOfRange(positions, tap * d, (tap + 1) * d);
    }
}
