package brinkopt.model;

import brinkopt.mesh.Box;
import java.util.Arrays;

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

    public double[] position(int row) {
        return Arrays.copyOfRange(positions, row * dimension(), (row + 1) * dimension());
    }
}
