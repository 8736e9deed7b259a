package brinkopt.mesh;

import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A box with sides along the axes. */
public record Box(double[] lower, double[] upper) {

    /** The smallest box around points that are given one after the other. */
    public static Box around(int dimension, double[] coordinates) {
        double[] lower = new double[dimension];
        double[] upper = new double[dimension];
        Arrays.fill(lower, Double.POSITIVE_INFINITY);
        Arrays.fill(upper, Double.NEGATIVE_INFINITY);
        for (int i = 0; i < coordinates.length; i++) {
            lower[i % dimension] = Math.min(lower[i % dimension], coordinates[i]);
            upper[i % dimension] = Math.max(upper[i % dimension], coordinates[i]);
        }
        return new Box(lower, upper);
    }

    public static Box around(Mesh mesh) {
        return around(mesh.dimension(), mesh.coordinates());
    }

    /** For a plane box above the x axis, the one that also holds its mirror image. */
    public Box mirrored() {
        return new Box(new double[] {lower[0], -upper[1]}, upper);
    }

    public double side(int axis) {
        return upper[axis] - lower[axis];
    }

    public double longestSide() {
        return IntStream.range(0, lower.length).mapToDouble(this::side).max().orElseThrow();
    }

    public double shortestSide() {
        return IntStream.range(0, lower.length).mapToDouble(this::side).min().orElseThrow();
    }

    public String describe() {
        return Text.point(lower) + " to " + Text.point(upper);
    }
}
