package brinkopt.io.data.rows;

import brinkopt.mesh.Box;
import brinkopt.mesh.Turns;
import brinkopt.model.statistics.EvenGrid;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The lines of a rectangular grid on which samples may lie.
 *
 * @param axes unit vectors along the grid
 * @param distinct the coordinates that occur along each of them, rising
 */
record GridLines(double[][] axes, double[][] distinct) {
    /** Coordinates that differ by less than this share of the extent were rounded from one grid line. */
    private static final double SAME_LINE = 2e-5;
    /** Files may leave out the rows of gaps, but with fewer than this share of the nodes they are not a grid. */
    private static final double LEAST_FILL = 0.2;

    /** Positions that were printed with few digits are off by up to this share of the spacing. */
    private static final double JITTER = 0.1;

    /** A row that is off a line or a plane by this share of the first step starts the next. */
    private static final double TURN = 0.01;

    static GridLines aligned(Samples samples) {
        return along(samples, Turns.identity(samples.dimension()), 0);
    }

    /** For a grid that is turned, if its samples go line by line and plane by plane, as in an image. */
    static Optional<GridLines> oblique(Samples samples) {
        int d = samples.dimension();
        double[][] axes = new double[d][d];
        double[] origin = samples.position(0);
        double tolerance = 0;
        int row = 1;
        for (int axis = 0; axis < d; axis++) {
            // The farthest row of the first line, or plane, gives the most exact direction.
            double farthest = 0;
            for (; row < samples.count() && (farthest == 0 || axis < d - 1); row++) {
                double[] rest = samples.position(row);
                Kernels.PLAIN.axpy(-1, origin, 0, rest, 0, d);
                double length = removeAlong(rest, axes, axis);
                if (farthest > 0 && removeAlong(rest.clone(), axes, axis + 1) > tolerance) {
                    break;
                }
                if (length > farthest) {
                    tolerance = tolerance > 0 ? tolerance : TURN * length;
                    farthest = length;
                    Arrays.setAll(axes[axis], k -> rest[k] / length);
                }
            }
            if (farthest == 0) {
                return Optional.empty();
            }
        }
        return Optional.of(along(samples, axes, 0));
    }

    /** Takes from a vector its parts along the first few axes, and returns the length that is left. */
    private static double removeAlong(double[] vector, double[][] axes, int count) {
        int d = vector.length;
        for (int axis = 0; axis < count; axis++) {
            Kernels.PLAIN.axpy(-Turns.along(axes[axis], vector, 0), axes[axis], 0, vector, 0, d);
        }
        return Math.sqrt(Turns.along(vector, vector, 0));
    }

    /** The even grid on which the samples lie, which may skip lines. */
    static EvenGrid even(Samples samples, Box extent) {
        return along(samples, Turns.identity(samples.dimension()), extent.longestSide())
                .ifEven(samples, extent)
                .or(() -> oblique(samples)
                        .map(grid -> along(samples, Turns.upright(grid.axes), extent.longestSide()))
                        .flatMap(grid -> grid.ifEven(samples, grid.box())))
                .orElse(EvenGrid.none(extent));
    }

    private Box box() {
        return new Box(
                Arrays.stream(distinct).mapToDouble(line -> line[0]).toArray(),
                Arrays.stream(distinct)
                        .mapToDouble(line -> line[line.length - 1])
                        .toArray());
    }

    private Optional<EvenGrid> ifEven(Samples samples, Box box) {
        double[] spacing = new double[axes.length];
        for (int axis = 0; axis < spacing.length; axis++) {
            double[] steps = steps(distinct[axis]);
            if (!isEven(steps)) {
                return Optional.empty();
            }
            double usual = median(steps);
            double count =
                    Arrays.stream(steps).map(step -> Math.rint(step / usual)).sum();
            spacing[axis] = count > 0 ? box.side(axis) / count : 0;
        }
        return Optional.of(new EvenGrid(axes, spacing, box)).filter(grid -> isFilled(distinct, samples));
    }

    static double nodeCount(double[][] lines) {
        return Arrays.stream(lines).mapToDouble(line -> line.length).reduce(1, (a, b) -> a * b);
    }

    static boolean isFilled(double[][] lines, Samples samples) {
        return samples.count() >= LEAST_FILL * nodeCount(lines);
    }

    private static GridLines along(Samples samples, double[][] axes, double leastExtent) {
        double[][] lines = new double[axes.length][];
        Parallel.ranges(
                axes.length, 1, (axis, end) -> lines[axis] = distinct(samples.positions(), axes[axis], leastExtent));
        return new GridLines(axes, lines);
    }

    private static double[] distinct(double[] positions, double[] axis, double leastExtent) {
        double lower = Double.POSITIVE_INFINITY;
        double upper = Double.NEGATIVE_INFINITY;
        for (int at = 0; at < positions.length; at += axis.length) {
            double value = Turns.along(axis, positions, at);
            lower = value < lower ? value : lower;
            upper = value > upper ? value : upper;
        }
        double tolerance = Math.max(Double.MIN_NORMAL, SAME_LINE * Math.max(leastExtent, upper - lower));
        int count = positions.length / axis.length;
        int bins = 1 + (int) ((upper - lower) / tolerance);
        DoubleStream values = count > bins
                ? extremes(positions, axis, lower, tolerance, bins)
                : IntStream.range(0, count).mapToDouble(i -> Turns.along(axis, positions, i * axis.length));
        double[] all = values.sorted().toArray();
        return IntStream.range(0, all.length)
                .filter(i -> i == 0 || all[i] - all[i - 1] > tolerance)
                .mapToDouble(i -> all[i])
                .toArray();
    }

    /** A bin as wide as the tolerance belongs to one line, so only its least and greatest value need to be sorted. */
    private static DoubleStream extremes(double[] positions, double[] axis, double lower, double width, int bins) {
        double[] ends = new double[2 * bins];
        Arrays.fill(ends, Double.NaN);
        double inverse = 1 / width;
        for (int at = 0; at < positions.length; at += axis.length) {
            double value = Turns.along(axis, positions, at);
            int end = 2 * Math.min(bins - 1, (int) ((value - lower) * inverse));
            if (!(value >= ends[end])) {
                ends[end] = value;
            }
            if (!(value <= ends[end + 1])) {
                ends[end + 1] = value;
            }
        }
        return Arrays.stream(ends).filter(Double::isFinite);
    }

    private static double[] steps(double[] lines) {
        return IntStream.range(1, lines.length)
                .mapToDouble(i -> lines[i] - lines[i - 1])
                .toArray();
    }

    private static double median(double[] steps) {
        return Arrays.stream(steps).sorted().skip(steps.length / 2).findFirst().orElse(1);
    }

    private static boolean isEven(double[] steps) {
        double usual = median(steps);
        return Arrays.stream(steps)
                .allMatch(step ->
                        step > (1 - JITTER) * usual && Math.abs(step / usual - Math.rint(step / usual)) < JITTER);
    }

    /** The distinct coordinates. Where the grid skips lines, one is put back, so that the gap is not bridged. */
    double[][] withGaps() {
        return Arrays.stream(distinct).map(GridLines::withGaps).toArray(double[][]::new);
    }

    private static double[] withGaps(double[] distinct) {
        double[] steps = steps(distinct);
        double usual = median(steps);
        boolean even = isEven(steps);
        DoubleStream missing = IntStream.range(0, steps.length)
                .filter(i -> even ? steps[i] > 1.5 * usual : isJump(steps, i))
                .mapToDouble(i -> distinct[i] + steps[i] / 2);
        return DoubleStream.concat(Arrays.stream(distinct), missing).sorted().toArray();
    }

    /** On a stretched grid steps change gradually. One far longer than those beside it parts two windows. */
    private static boolean isJump(double[] steps, int i) {
        double beside = Math.max(i > 0 ? steps[i - 1] : 0, i + 1 < steps.length ? steps[i + 1] : 0);
        return steps[i] > 2.5 * beside;
    }
}
