package brinkopt.io.data.rows;

import brinkopt.mesh.Turns;
import brinkopt.runtime.Parallel;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/** Multilinear interpolation on a rectangular grid. A box of the grid has data only if all its corners do. */
public final class GridInterpolant implements Interpolant {
    /** A point this far outside the grid, in spacings, is on its edge but for rounding. */
    private static final double SLACK = 1e-9;

    private final Samples samples;
    private final GridLines grid;
    private final double[][] lines;
    private final int[] sampleAtNode;
    private final boolean hasRepeats;

    private GridInterpolant(Samples samples, GridLines grid, double[][] lines) {
        this.samples = samples;
        this.grid = grid;
        this.lines = lines;
        sampleAtNode = new int[(int) GridLines.nodeCount(lines)];
        Arrays.fill(sampleAtNode, -1);
        boolean repeats = false;
        int[] nodes = new int[samples.count()];
        Parallel.ranges(nodes.length, 1 << 14, (from, to) -> {
            for (int i = from; i < to; i++) {
                nodes[i] = nodeOf(i);
            }
        });
        for (int i = 0; i < nodes.length; i++) {
            int node = nodes[i];
            repeats |= sampleAtNode[node] >= 0;
            sampleAtNode[node] = sampleAtNode[node] < 0 || samples.isUsable(i) ? i : sampleAtNode[node];
        }
        hasRepeats = repeats;
    }

    public static Optional<GridInterpolant> of(Samples samples) {
        return on(samples, GridLines.aligned(samples))
                .or(() -> GridLines.oblique(samples).flatMap(grid -> on(samples, grid)));
    }

    private static Optional<GridInterpolant> on(Samples samples, GridLines grid) {
        double[][] lines = grid.withGaps();
        if (!GridLines.isFilled(lines, samples) || Arrays.stream(lines).anyMatch(line -> line.length < 2)) {
            return Optional.empty();
        }
        // A staggered or centred lattice fills many nodes, but few boxes.
        int least = Math.max(1, samples.count() / (samples.dimension() == 2 ? 8 : 20));
        return Optional.of(new GridInterpolant(samples, grid, lines)).filter(found -> found.hasBoxes(least, false));
    }

    /** Whether two samples share a node. */
    public boolean hasRepeats() {
        return hasRepeats;
    }

    private int nodeOf(int sample) {
        int node = 0;
        for (int axis = lines.length - 1; axis >= 0; axis--) {
            double at = Turns.along(grid.axes()[axis], samples.positions(), sample * lines.length);
            int below = interval(axis, at);
            node = node * lines[axis].length + below + (at - lines[axis][below] > lines[axis][below + 1] - at ? 1 : 0);
        }
        return node;
    }

    /** Whether so many boxes have samples at all their corners, and if asked usable ones. */
    private boolean hasBoxes(int least, boolean usable) {
        int whole = 0;
        for (int node = 0; node < sampleAtNode.length && whole < least; node++) {
            whole += hasAllCorners(node, usable) ? 1 : 0;
        }
        return whole == least;
    }

    private boolean hasAllCorners(int node, boolean usable) {
        for (int axis = 0, rest = node; axis < lines.length; rest /= lines[axis++].length) {
            if (rest % lines[axis].length == lines[axis].length - 1) {
                return false;
            }
        }
        for (int corner = 0; corner < 1 << lines.length; corner++) {
            int sample = sampleAtNode[node + offset(corner)];
            if (sample < 0 || (usable && !samples.isUsable(sample))) {
                return false;
            }
        }
        return true;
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
    public boolean spansVolume() {
        return Span.ofGrid(grid.distinct()) && hasBoxes(1, true);
    }

    @Override
    public BiConsumer<double[], double[]> get() {
        double[] shares = new double[lines.length];
        return (point, velocity) -> {
            int node = 0;
            boolean inside = true;
            for (int axis = lines.length - 1; axis >= 0; axis--) {
                double at = Turns.along(grid.axes()[axis], point, 0);
                int below = interval(axis, at);
                shares[axis] = (at - lines[axis][below]) / (lines[axis][below + 1] - lines[axis][below]);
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
