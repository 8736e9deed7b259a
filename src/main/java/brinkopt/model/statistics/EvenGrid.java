package brinkopt.model.statistics;

import brinkopt.mesh.Box;
import brinkopt.mesh.Grid;
import brinkopt.mesh.Turns;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The grid on which rows lie, if it is even.
 *
 * @param axes unit vectors along its lines
 * @param spacing along each of them, with zero across a single plane or line. It is empty if there is no such grid
 * @param box around its nodes, in the coordinates along the axes
 */
public record EvenGrid(double[][] axes, double[] spacing, Box box) {
    public static EvenGrid none(Box extent) {
        return aligned(new double[0], extent);
    }

    public static EvenGrid aligned(double[] spacing, Box extent) {
        return new EvenGrid(Turns.identity(extent.lower().length), spacing, extent);
    }

    public boolean isTurned() {
        return !Arrays.deepEquals(axes, Turns.identity(axes.length));
    }

    /** The nodes along an axis. */
    public int size(int axis) {
        return spacing[axis] > 0 ? 1 + (int) Math.round(box.side(axis) / spacing[axis]) : 1;
    }

    /** Along an axis, of the node that is nearest to the point whose numbers start at an index. */
    public int index(int axis, double[] points, int at) {
        double offset = Turns.along(axes[axis], points, at) - box.lower()[axis];
        return spacing[axis] > 0 ? (int) (offset / spacing[axis] + 0.5) : 0;
    }

    /** Its nodes as the middles of voxels, if it is even. */
    public Optional<Grid> voxels() {
        return Optional.of(new Grid(
                        axes,
                        box.lower(),
                        spacing,
                        IntStream.range(0, spacing.length).map(this::size).toArray()))
                .filter(grid -> spacing.length > 0);
    }
}
