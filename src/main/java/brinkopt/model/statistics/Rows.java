package brinkopt.model.statistics;

import brinkopt.mesh.Box;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The usable rows of a file of measured velocities, in the mesh's coordinates, with d numbers in each array.
 *
 * @param extent the box around all rows, usable or not
 * @param spacing along each axis if the rows lie on an even grid, with zero across a single plane or line; else empty
 */
public record Rows(double[] positions, double[] velocities, Box extent, double[] spacing) {
    public int dimension() {
        return extent.lower().length;
    }

    public int count() {
        return positions.length / dimension();
    }

    /** The root mean square. */
    public double speed() {
        return Math.sqrt(Kernels.PLAIN.dot(velocities, 0, velocities, 0, velocities.length) / count());
    }

    /** Whether a row is in a sample of about so many. The golden ratio keeps that from following a grid's lines. */
    boolean isAmong(int most, int row) {
        return row * ((Math.sqrt(5) - 1) / 2) % 1 * count() < most;
    }

    /** Such a sample. */
    public Rows thinned(int most) {
        return count() <= most ? this : new Rows(thinned(most, positions), thinned(most, velocities), extent, spacing);
    }

    private double[] thinned(int most, double[] values) {
        IntStream kept = IntStream.range(0, values.length).filter(k -> isAmong(most, k / dimension()));
        return kept.mapToDouble(k -> values[k]).toArray();
    }

    public double[] position(int row) {
        return Arrays.copyOfRange(positions, row * dimension(), (row + 1) * dimension());
    }
}
