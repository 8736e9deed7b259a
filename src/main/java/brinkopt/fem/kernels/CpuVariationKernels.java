package brinkopt.fem.kernels;

import static brinkopt.linalg.cpu.HostVector.whole;

import brinkopt.linalg.Vector;
import brinkopt.runtime.Parallel;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** The kernels of variation.cu on the host. */
final class CpuVariationKernels implements VariationKernels {
    /** Cells a chunk: some tens of microseconds of work. */
    private static final int GRAIN = 1024;

    private final Graph graph;
    private final int[] starts;
    private final int[] others;
    private final double[] weights;
    private final double[] volumes;

    CpuVariationKernels(Graph graph) {
        this.graph = graph;
        starts = graph.weights().starts();
        others = graph.weights().indices();
        weights = graph.weights().values();
        volumes = graph.volumes();
    }

    private void each(IntConsumer body) {
        Parallel.ranges(
                volumes.length, GRAIN, (from, to) -> IntStream.range(from, to).forEach(body));
    }

    private double[] solidity(Vector control) {
        double[] s = whole(control).clone();
        each(cell -> s[cell] = Math.log1p(s[cell] / graph.drag()));
        return s;
    }

    private double length(double jump) {
        return Math.sqrt(jump * jump + graph.smoothing() * graph.smoothing());
    }

    private double curvature(double jump, double dual) {
        return (1 - dual * jump / length(jump)) / length(jump);
    }

    @Override
    public void evaluate(Vector control, Vector density, Vector gradient, Vector curvature) {
        double[] s = solidity(control);
        each(cell -> {
            Bulk bulk = graph.bulk();
            double sum = s[cell] + bulk.faint();
            double value = volumes[cell] * s[cell] * (bulk.slope() + bulk.price() / sum);
            double slope = volumes[cell] * bulk.slopeAt(s[cell]);
            for (int k = starts[cell]; k < starts[cell + 1]; k++) {
                double jump = s[cell] - s[others[k]];
                value += weights[k] * (length(jump) - graph.smoothing()) / 2;
                slope += weights[k] * jump / length(jump);
            }
            boolean acts = volumes[cell] > 0;
            whole(density)[cell] = acts ? value / volumes[cell] : 0;
            double u = whole(control)[cell];
            double stretch = graph.drag() + u;
            whole(gradient)[cell] = acts ? slope / (volumes[cell] * stretch) : 0;
            whole(curvature)[cell] =
                    acts ? bulk.curvature() * u / (u + bulk.solid() * graph.drag()) / (stretch * stretch) : 0;
        });
    }

    @Override
    public void linearize(
            Vector control, Vector duals, Vector sensitivity, Vector hessian, Vector stretch, Vector weighted) {
        double[] s = solidity(control);
        double[] p = whole(duals);
        double[] c = whole(sensitivity);
        double[] values = whole(hessian);
        each(cell -> {
            double sum = 0;
            for (int k = starts[cell]; k < starts[cell + 1]; k++) {
                values[k] = -weights[k] * curvature(s[cell] - s[others[k]], p[k]);
                sum -= values[k];
            }
            boolean acts = volumes[cell] > 0;
            double slope = acts ? graph.drag() + whole(control)[cell] : 0;
            double mass = volumes[cell] * slope * slope;
            values[graph.weights().find(cell, cell)] = acts ? sum + mass / c[cell] : 1;
            c[cell] = acts ? mass / (graph.share() * sum + mass / c[cell]) : 0;
            whole(stretch)[cell] = slope;
            whole(weighted)[cell] = volumes[cell] * slope;
        });
    }

    @Override
    public void advance(Vector before, Vector after, Vector duals) {
        double[] s = solidity(before);
        double[] next = solidity(after);
        double[] p = whole(duals);
        each(cell -> {
            for (int k = starts[cell]; k < starts[cell + 1]; k++) {
                double jump = s[cell] - s[others[k]];
                double newton = jump / length(jump) + curvature(jump, p[k]) * (next[cell] - next[others[k]] - jump);
                p[k] = Math.max(-MOST_DUAL, Math.min(newton, MOST_DUAL));
            }
        });
    }
}
