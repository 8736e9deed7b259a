package brinkopt.mesh;

import brinkopt.runtime.Parallel;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A number for each voxel of a grid. */
public record Image(Grid grid, double[] values) {
    /** A Gaussian is cut off at so many deviations. */
    private static final double REACH = 3;

    /** Of a voxel's side, for differences of the cubic interpolant. */
    private static final double STEP = 1e-3;

    public static Image of(Grid grid, IntToDoubleFunction value) {
        double[] values = new double[grid.count()];
        Parallel.ranges(values.length, 1 << 12, (from, to) -> {
            for (int voxel = from; voxel < to; voxel++) {
                values[voxel] = value.applyAsDouble(voxel);
            }
        });
        return new Image(grid, values);
    }

    public double get(int voxel) {
        return values[voxel];
    }

    /** On a part of its grid. */
    public Image on(Grid part) {
        return of(part, voxel -> values[grid.voxel(part.position(voxel), 0)]);
    }

    /**
     * The mean under a Gaussian whose deviation is so many of a voxel's sides. At the border it is over what is there.
     */
    public Image smoothed(double width) {
        double[] now = values;
        for (int axis = 0; axis < grid.dimension(); axis++) {
            double sigma = width * grid.side() / grid.spacing()[axis];
            int reach = (int) Math.ceil(REACH * sigma);
            double[] kernel = IntStream.rangeClosed(-reach, reach)
                    .mapToDouble(k -> Math.exp(-k * k / (2 * sigma * sigma)))
                    .toArray();
            now = convolved(now, kernel, grid.stride(axis), grid.sizes()[axis]);
        }
        return new Image(grid, now);
    }

    private static double[] convolved(double[] values, double[] kernel, int stride, int size) {
        double[] sums = new double[values.length];
        int reach = kernel.length / 2;
        Parallel.ranges(values.length / size, 64, (from, to) -> {
            for (int line = from; line < to; line++) {
                int first = line / stride * stride * size + line % stride;
                for (int i = 0; i < size; i++) {
                    double sum = 0;
                    double weight = 0;
                    for (int j = Math.max(0, i - reach), end = Math.min(size - 1, i + reach); j <= end; j++) {
                        sum += kernel[j - i + reach] * values[first + j * stride];
                        weight += kernel[j - i + reach];
                    }
                    sums[first + i * stride] = sum / weight;
                }
            }
        });
        return sums;
    }

    /** The same mean with a weight for each voxel. Where those within reach add up to nothing, it is a fallback. */
    public Image smoothed(double width, Image weights, double fallback, double weightOfFallback) {
        Image sums = of(grid, voxel -> weights.get(voxel) > 0 ? weights.get(voxel) * get(voxel) : 0)
                .smoothed(width);
        Image total = weights.smoothed(width);
        return of(
                grid, voxel -> (sums.get(voxel) + weightOfFallback * fallback) / (total.get(voxel) + weightOfFallback));
    }

    /** The derivative along an axis at a voxel, by differences. */
    public double slope(int voxel, int axis) {
        int before = grid.next(voxel, axis, -1);
        int after = grid.next(voxel, axis, 1);
        return (values[after] - values[before])
                * grid.stride(axis)
                / (Math.max(1, after - before) * grid.spacing()[axis]);
    }

    /** The length of that gradient. */
    public double steepness(int voxel) {
        double squares = 0;
        for (int axis = 0; axis < grid.dimension(); axis++) {
            squares += Math.pow(slope(voxel, axis), 2);
        }
        return Math.sqrt(squares);
    }

    /** Catmull and Rom's cubic interpolant, which has a continuous gradient. Beyond the border it goes on linearly. */
    public double at(double[] point) {
        return along(grid.dimension() - 1, 0, point);
    }

    private double along(int axis, int offset, double[] point) {
        if (axis < 0) {
            return values[offset];
        }
        int size = grid.sizes()[axis];
        int stride = grid.stride(axis);
        double place = grid.place(axis, point, 0);
        int i = Math.max(0, Math.min(size - 2, (int) place));
        double t = place - i;
        double b = along(axis - 1, offset + i * stride, point);
        double c = along(axis - 1, offset + (i + 1) * stride, point);
        if (t < 0 || t > 1) {
            return b + t * (c - b);
        }
        double a = i > 0 ? along(axis - 1, offset + (i - 1) * stride, point) : 2 * b - c;
        double d = i + 2 < size ? along(axis - 1, offset + (i + 2) * stride, point) : 2 * c - b;
        return b + t / 2 * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
    }

    /** That of the interpolant. */
    public double[] gradient(double[] point) {
        double here = at(point);
        double step = STEP * grid.side();
        return IntStream.range(0, point.length)
                .mapToDouble(axis -> {
                    double[] beside = point.clone();
                    beside[axis] += step;
                    return (at(beside) - here) / step;
                })
                .toArray();
    }

    /** About the distance of a point from the zero level, with the image's sign, and at most a voxel's side. */
    public double depth(double[] point) {
        double[] gradient = gradient(point);
        return Math.max(
                -grid.side(),
                Math.min(grid.side(), at(point) / (Math.sqrt(Turns.along(gradient, gradient, 0)) + Double.MIN_NORMAL)));
    }
}
