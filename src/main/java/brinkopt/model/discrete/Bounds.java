package brinkopt.model.discrete;

import brinkopt.fem.Interval;
import brinkopt.fem.Quadrature;
import brinkopt.fem.kernels.BoundKernels;
import brinkopt.fem.kernels.CellProblem;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * a ≤ u ≤ b where the control acts, and u = u₀ elsewhere. Its kernels give the barrier's derivatives and the residual
 * u - Π(u - g/γ). Changes of u are measured against the drag: u plus that of the walls.
 */
public final class Bounds {
    /** L², over the region in which the control acts. */
    final ParameterSpace space;

    private final Stokes stokes;
    private final CellProblem cells;

    /** Made when first needed. The plain Newton method does without them. */
    private @Nullable BoundKernels kernels;

    private @Nullable Vector weights;

    Bounds(Stokes stokes) {
        this.stokes = stokes;
        cells = stokes.problem.cells();
        space = new ParameterSpace(stokes.backend, stokes.space.controlSize(), this::dot);
    }

    /** The measure that a point stands for, or zero where the control does not act or another process has it. */
    public double weight(int point) {
        Quadrature rule = stokes.space.controlRule();
        int cell = point / rule.size();
        boolean counts =
                cells.isControlled(point) && stokes.space.halos().cells().owns(cell);
        return counts ? stokes.space.volume(cell) * stokes.space.means().weight(cell, rule, point % rule.size()) : 0;
    }

    private double dot(Vector u, Vector v) {
        DoubleStream each = IntStream.range(0, u.size()).mapToDouble(this::weight);
        weights = weights == null ? stokes.backend.vector(each.toArray()) : weights;
        return stokes.backend.dot(u, weights, v);
    }

    /** The inner product over the domain's measure. */
    public double mean(Vector u, Vector v) {
        return dot(u, v) / stokes.space.measure();
    }

    public Interval interval() {
        return cells.projection().bounds();
    }

    public BoundKernels kernels() {
        kernels = kernels == null ? BoundKernels.on(stokes.backend, cells, drag(0)) : kernels;
        return kernels;
    }

    public double drag(double control) {
        return stokes.matrices.wallDrag() + control;
    }

    public double meanDrag(Vector control) {
        try (VectorPool.Lease scratch = stokes.pool.lease()) {
            Vector means = scratch.vector(cells.space().mesh().cellCount());
            stokes.setUp.cellMeans(control, means);
            return drag(cells.space().mean(means.read()));
        }
    }

    /** The admissible control that is nearest to the prior. */
    public Vector nearPrior(VectorPool.Lease memory) {
        Vector control = memory.vector(space.size());
        stokes.backend.zero(control);
        stokes.cells.project(control, control, memory.vector(space.size()));
        return control;
    }

    /** The one that is nearest to the prior, or to a value on each cell, and keeps a margin from the bounds. */
    public double[] inside(double @Nullable [] byCell, double margin) {
        Interval inner = new Interval(interval().lower() + margin, interval().upper() - margin);
        int points = cells.space().controlsPerCell();
        double[] u = new double[space.size()];
        Arrays.setAll(u, k -> byCell != null && cells.isControlled(k) ? byCell[k / points] : cells.priorAt(k));
        Arrays.setAll(u, k -> cells.isControlled(k) ? inner.clamp(u[k]) : u[k]);
        return u;
    }

    /** Whether a small change of the control at a point stays admissible, in either direction. */
    public boolean isInactive(int point, double control) {
        return cells.isControlled(point) && interval().isInside(control);
    }

    /** The mean of the logarithmic barrier, for a control strictly within the bounds. */
    public double barrier(Vector control) {
        return mean(BoundKernels.Measure.BARRIER, control, control, space.ones());
    }

    /** The mean of |g| drag: what a change of the control by the drag does to the cost, over the domain's measure. */
    public double effect(Vector control, Vector gradient) {
        return mean(BoundKernels.Measure.EFFECT, control, gradient, space.ones());
    }

    /** The root mean square of a change over the drag. */
    public double relativeSize(Vector control, Vector change) {
        return Math.sqrt(mean(BoundKernels.Measure.RELATIVE, control, change, change));
    }

    /** sum = curvature + weight / drag²: the curvature of a penalty that also resists relative changes. */
    public void stiffen(Penalty penalty, Vector control, double weight, Vector sum) {
        try (VectorPool.Lease scratch = stokes.pool.lease()) {
            kernels().measure(BoundKernels.Measure.RELATIVE, control, space.ones(), sum);
            stokes.backend.add(weight, sum, 1, penalty.at(control, scratch).curvature(), sum);
        }
    }

    private double mean(BoundKernels.Measure measure, Vector control, Vector value, Vector factor) {
        try (VectorPool.Lease scratch = stokes.pool.lease()) {
            Vector integrand = scratch.vector(control.size());
            kernels().measure(measure, control, value, integrand);
            return mean(integrand, factor);
        }
    }
}
