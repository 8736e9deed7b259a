package brinkopt.mesh;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** Sets of perpendicular unit vectors in the plane or in space, one in each row of a matrix. */
public final class Turns {
    private Turns() {}

    public static double[][] identity(int d) {
        double[][] axes = new double[d][d];
        IntStream.range(0, d).forEach(axis -> axes[axis][axis] = 1);
        return axes;
    }

    /** The coordinate along an axis, of the point whose numbers start at an index. */
    public static double along(double[] axis, double[] points, int at) {
        double sum = axis[0] * points[at] + axis[1] * points[at + 1];
        return axis.length == 2 ? sum : sum + axis[2] * points[at + 2];
    }

    /** Replaces the coordinates of vectors along these axes by those along x, y and z. */
    public static void toWorld(double[][] axes, double[] vectors) {
        int d = axes.length;
        double[] own = new double[d];
        for (int at = Arrays.deepEquals(axes, identity(d)) ? vectors.length : 0; at < vectors.length; at += d) {
            System.arraycopy(vectors, at, own, 0, d);
            for (int c = 0; c < d; c++) {
                vectors[at + c] = 0;
                for (int axis = 0; axis < d; axis++) {
                    vectors[at + c] += own[axis] * axes[axis][c];
                }
            }
        }
    }

    /** For each axis the number of the nearest among x, y and z, each once. */
    public static int[] nearest(double[][] axes) {
        int d = axes.length;
        int[] nearest = new int[d];
        Arrays.fill(nearest, -1);
        IntStream.range(0, d * d)
                .boxed()
                .sorted(Comparator.comparingDouble(k -> -Math.abs(axes[k / d][k % d])))
                .forEach(k -> {
                    if (nearest[k / d] < 0 && Arrays.stream(nearest).noneMatch(taken -> taken == k % d)) {
                        nearest[k / d] = k % d;
                    }
                });
        return nearest;
    }

    /** The same lines, in the order and the sense in which they are nearest to x, y and z. */
    public static double[][] upright(double[][] axes) {
        double[][] upright = new double[axes.length][];
        int[] nearest = nearest(axes);
        for (int axis = 0; axis < axes.length; axis++) {
            double sign = Math.copySign(1, axes[axis][nearest[axis]]);
            upright[nearest[axis]] =
                    Arrays.stream(axes[axis]).map(x -> sign * x).toArray();
        }
        return upright;
    }
}
