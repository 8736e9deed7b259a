package brinkopt.mesh;

import brinkopt.error.InputException;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A box, cut into bricks and each of those into Kuhn's simplices. Neighbours are mirror images, so that no diagonal is
 * preferred. Its sides are named like the cube's.
 */
public final class BoxMesh {
    private final int d;
    private final int[] counts;
    private final MeshBuilder builder;

    private BoxMesh(Box box, int[] counts, double[][] axes) {
        d = counts.length;
        this.counts = counts;
        double[] coordinates =
                new double[d * Arrays.stream(counts).reduce(1, (product, count) -> product * (count + 1))];
        Arrays.setAll(coordinates, k -> {
            double share = (double) index(k / d, k % d) / counts[k % d];
            return (1 - share) * box.lower()[k % d] + share * box.upper()[k % d];
        });
        Turns.toWorld(axes, coordinates);
        builder = new MeshBuilder(d, coordinates);
    }

    /** With so many bricks along each of the axes, in whose coordinates the box is given. */
    public static Mesh of(Box box, int[] counts, double[][] axes) {
        int d = counts.length;
        double bricks = Arrays.stream(counts).asDoubleStream().reduce(1, (a, b) -> a * b);
        if (bricks * d * (d - 1) > Mesh.MAX_CELLS) {
            throw new InputException(Text.format(
                    "%.0f cells are more than the limit of %d; set a lower mesh.cells",
                    bricks * d * (d - 1), Mesh.MAX_CELLS));
        }
        BoxMesh mesh = new BoxMesh(box, counts, axes);
        Shape.nameSides(mesh.builder, d);
        IntStream.range(0, (int) bricks).forEach(mesh::addBrick);
        return mesh.builder.build();
    }

    private int stride(int axis) {
        return axis == 0 ? 1 : stride(axis - 1) * (counts[axis - 1] + 1);
    }

    private int index(int vertex, int axis) {
        return vertex / stride(axis) % (counts[axis] + 1);
    }

    private void addBrick(int brick) {
        int origin = 0;
        int[] steps = new int[d];
        for (int axis = 0, rest = brick; axis < d; rest /= counts[axis++]) {
            int at = rest % counts[axis];
            origin += (at + at % 2) * stride(axis);
            steps[axis] = (1 - 2 * (at % 2)) * stride(axis);
        }
        for (int[] axes : d == 2 ? new int[][] {{0, 1}, {1, 0}} : Shape.AXIS_ORDERS) {
            int[] cell = new int[d + 1];
            cell[0] = origin;
            for (int k = 0; k < d; k++) {
                cell[k + 1] = cell[k] + steps[axes[k]];
            }
            builder.add(cell, 0);
            Shape.addSides(builder, cell, (vertex, side) -> index(vertex, side / 2) == side % 2 * counts[side / 2]);
        }
    }
}
