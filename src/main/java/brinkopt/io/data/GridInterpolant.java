package brinkopt.io.data;

import brinkopt.mesh.Box;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Multilinear interpolation on a grid along the axes. A box of the grid has data only if all its corners do. */
final class GridInterpolant implements Interpolant {
    /** Coordinates that differ by less than this share of the extent were rounded from one grid line. */
    private static final double SAME_LINE = 2e-5;
    /** Files may leave out the rows of gaps, but with fewer than this share of the nodes they are not a grid. */
    private static final double LEAST_FILL = 0.2;

    /** Positions that were printed with few digits are off by up to this share of the spacing. */
    private static final double JITTER = 0.1;

    /** A point this far outside the grid, in spacings, is on its edge but for rounding. */
    private static final double SLACK = 1e-9;

    private final Samples samples;
    private final double[][] lines;
    private final int[] sampleAtNode;

    private GridInterpolant(Samples samples, double[][] lines, int nodes) {
        this.samples = samples;
        this.lines = lines;
        sampleAtNode = new int[nodes];
        Arrays.fill(sampleAtNode, -1);
    }

    static Optional<Interpolant> of(Samples samples, Box extent) {
        int d = samples.dimension();
        double[][] lines = new double[d][];
        Arrays.setAll(lines, axis -> lines(samples, axis, SAME_LINE * extent.side(axis)));
        double nodes = Arrays.stream(lines).mapToDouble(line -> line.length).reduce(1, (a, b) -> a * b);
        if (samples.count() < LEAST_FILL * nodes || Arrays.stream(lines).anyMatch(line -> line.length < 2)) {
            return Optional.empty();
        }
        GridInterpolant grid = new GridInterpolant(samples, lines, (int) nodes);
        for (int i = 0; i < samples.count(); i++) {
            int node = 0;
            for (int axis = d - 1; axis >= 0; axis--) {
                double at = samples.positions()[i * d + axis];
                int below = grid.interval(axis, at);
                node = node * lines[axis].length
                        + below
                        + (at - lines[axis][below] > lines[axis][below + 1] - at ? 1 : 0);
            }
            grid.sampleAtNode[node] = grid.sampleAtNode[node] < 0 || samples.isUsable(i) ? i : grid.sampleAtNode[node];
        }
        // A staggered or centred lattice fills many nodes, but few boxes.
        long whole = IntStream.range(0, (int) nodes).filter(grid::hasAllCorners).count();
        return whole >= Math.max(1, samples.count() / (d == 2 ? 8 : 20)) ? Optional.of(grid) : Optional.empty();
    }

    /** The step along each axis if the samples lie on an even grid, which may skip lines; else nothing. */
    static double[] spacing(Samples samples, Box extent) {
        double[] spacing = new double[samples.dimension()];
        double nodes = 1;
        for (int axis = 0; axis < spacing.length; axis++) {
            double[] lines = distinct(samples, axis, SAME_LINE * extent.longestSide());
            double[] steps = steps(lines);
            if (!isEven(steps)) {
                return new double[0];
            }
            double usual = median(steps);
            double count = Arrays.stream(steps).map(step -> Math.rint(step / usual)).sum();
            spacing[axis] = count > 0 ? extent.side(axis) / count : 0;
            nodes *= lines.length;
        }
        return samples.count() < LEAST_FILL * nodes ? new double[0] : spacing;
    }

    private static double[] distinct(Samples samples, int axis, double tolerance) {
        double[] all = IntStream.range(0, samples.count())
                .mapToDouble(i -> samples.positions()[i * samples.dimension() + axis])
                .sorted()
                .toArray();
        return IntStream.range(0, all.length)
                .filter(i -> i == 0 || all[i] - all[i - 1] > tolerance)
                .mapToDouble(i -> all[i])
                .toArray();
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
    private static double[] lines(Samples samples, int axis, double tolerance) {
        double[] distinct = distinct(samples, axis, tolerance);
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

    private boolean hasAllCorners(int node) {
        for (int axis = 0, rest = node; axis < lines.length; rest /= lines[axis++].length) {
            if (rest % lines[axis].length == lines[axis].length - 1) {
                return false;
            }
        }
        return IntStream.range(0, 1 << lines.length).allMatch(corner -> sampleAtNode[node + offset(corner)] >= 0);
    }

    private int offset(int corner) {
        return (corner & 1) + lines[0].length * (((corner >> 1) & 1) + lines[1].length * (corner >> 2));
    }

    private int interval(int axis, double at) {
        int found = Arrays.binarySearch(lines[axis], at);
        return Math.max(0, Math.min(lines[axis].length - 2, found >= 0 ? found : -found - 2));
    }

    @Override
    public String layout() {
        return Arrays.stream(lines)
                .map(line -> String.valueOf(line.length))
                .collect(Collectors.joining(" x ", "on a grid of ", ""));
    }

    @Override
    public BiConsumer<double[], double[]> get() {
        double[] shares = new double[lines.length];
        return (point, velocity) -> {
            int node = 0;
            boolean inside = true;
            for (int axis = lines.length - 1; axis >= 0; axis--) {
                int below = interval(axis, point[axis]);
                shares[axis] = (point[axis] - lines[axis][below]) / (lines[axis][below + 1] - lines[axis][below]);
                inside &= shares[axis] > -SLACK && shares[axis] < 1 + SLACK;
                node = node * lines[axis].length + below;
            }
            Arrays.fill(velocity, 0);
            for (int corner = 0; corner < 1 << lines.length; corner++) {
                int sample = sampleAtNode[node + offset(corner)];
                double weight = inside && sample >= 0 ? 1 : Double.NaN;
                for (int axis = 0; axis < lines.length; axis++) {
                    weight *= ((corner >> axis) & 1) == 1 ? shares[axis] : 1 - shares[axis];
                }
                samples.addVelocity(weight, Math.max(sample, 0), velocity);
            }
        };
    }
}
