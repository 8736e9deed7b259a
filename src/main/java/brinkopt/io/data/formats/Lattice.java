package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Samples;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/**
 * Points with three indices, of which the first runs fastest.
 *
 * @param sizes the number of points along each index
 * @param nodes reads what is needed to place them
 */
record Lattice(int[] sizes, Supplier<Nodes> nodes) implements Geometry {
    /** Gives a coordinate of a point. */
    interface Nodes {
        double coordinate(int i, int j, int k, int axis);
    }

    Lattice {
        if (Arrays.stream(sizes).anyMatch(size -> size < 1)) {
            throw new InputException(
                    "its grid of " + sizes[0] + " x " + sizes[1] + " x " + sizes[2] + " has no points");
        }
    }

    /** The columns of the direction, which is listed by rows, point along the indices. */
    static Lattice image(int[] sizes, double[] first, double[] origin, double[] spacing, double[] direction) {
        return new Lattice(
                sizes,
                () -> (i, j, k, axis) -> origin[axis]
                        + direction[3 * axis] * (first[0] + i) * spacing[0]
                        + direction[3 * axis + 1] * (first[1] + j) * spacing[1]
                        + direction[3 * axis + 2] * (first[2] + k) * spacing[2]);
    }

    static Lattice rectilinear(int[] sizes, List<Supplier<Numbers>> axes) {
        return new Lattice(sizes, () -> {
            double[][] lines = new double[3][];
            Arrays.setAll(
                    lines, axis -> axes.get(axis).get().expecting(sizes[axis]).toArray());
            return (i, j, k, axis) -> lines[axis][axis == 0 ? i : axis == 1 ? j : k];
        });
    }

    /** With three coordinates for each point. */
    static Lattice curvilinear(int[] sizes, Supplier<Numbers> coordinates) {
        return new Lattice(sizes, () -> {
            double[] points =
                    coordinates.get().expecting(3L * count(sizes, false)).toArray();
            return (i, j, k, axis) -> points[3 * (i + sizes[0] * (j + sizes[1] * k)) + axis];
        });
    }

    private static int count(int[] sizes, boolean ofCells) {
        return Samples.limited(Arrays.stream(sizes)
                .mapToDouble(size -> size - width(size, ofCells))
                .reduce(1, (a, b) -> a * b));
    }

    /** The steps across a cell, or a point, along an index of this size. */
    private static int width(int size, boolean ofCells) {
        return ofCells && size > 1 ? 1 : 0;
    }

    @Override
    public int count(boolean ofCells) {
        return count(sizes, ofCells);
    }

    @Override
    public double[] positions(boolean ofCells) {
        Nodes given = nodes.get();
        int[] widths = Arrays.stream(sizes).map(size -> width(size, ofCells)).toArray();
        double[] positions = new double[3 * count(ofCells)];
        for (int k = 0, at = 0; k < sizes[2] - widths[2]; k++) {
            for (int j = 0; j < sizes[1] - widths[1]; j++) {
                for (int i = 0; i < sizes[0] - widths[0]; i++) {
                    for (int axis = 0; axis < 3; axis++) {
                        positions[at++] =
                                ofCells ? centre(given, i, j, k, widths, axis) : given.coordinate(i, j, k, axis);
                    }
                }
            }
        }
        return positions;
    }

    private static double centre(Nodes nodes, int i, int j, int k, int[] widths, int axis) {
        double sum = 0;
        for (int corner = 0; corner < 8; corner++) {
            sum += nodes.coordinate(
                    i + (corner & widths[0]), j + ((corner >> 1) & widths[1]), k + ((corner >> 2) & widths[2]), axis);
        }
        return sum / 8;
    }
}
