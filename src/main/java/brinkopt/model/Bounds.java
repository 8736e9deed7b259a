package brinkopt.model;

import brinkopt.fem.Interval;
import brinkopt.fem.kernels.BoundKernels;
import brinkopt.fem.kernels.CellProblem;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import org.jspecify.annotations.Nullable;

/**
 * a ≤ u ≤ b where the control acts, and u = u₀ elsewhere. Its value is the barrier's, and its kernels give that one's
 * derivatives and the residual u - Π(u - g/γ). Changes of u are measured against the drag: u plus that of the walls.
 */
public final class Bounds {
    private final Backend backend;
    private final VectorPool pool;
    private final ControlSpace controls;
    private final CellProblem cells;
    private final double wallDrag;

    /** Made when first needed. The plain Newton method does without them. */
    private @Nullable BoundKernels kernels;

    Bounds(Backend backend, VectorPool pool, ControlSpace controls, DiscreteProblem problem) {
        this.backend = backend;
        this.pool = pool;
        this.controls = controls;
        cells = problem.cells();
        wallDrag = problem.stokes().wallDrag();
    }

    public Interval interval() {
        return cells.projection().bounds();
    }

    public BoundKernels kernels() {
        if (kernels == null) {
            kernels = BoundKernels.on(backend, cells, wallDrag);
        }
        return kernels;
    }

    /** Whether a small change of the control at a point stays admissible, in either direction. */
    public boolean isInactive(int point, double control) {
        return cells.isControlled(point) && interval().isInside(control);
    }

    /** Whether the control acts at a point, and lies on a bound there. */
    public boolean isActive(int point, double control) {
        return cells.isControlled(point) && !interval().isInside(control);
    }

    /** The mean of the logarithmic barrier, for a control strictly within the bounds. */
    public double barrier(Vector control) {
        return mean(BoundKernels.Measure.BARRIER, control, control, controls.ones());
    }

    /** The mean of |g| drag: what a change of the control by the drag does to the cost, over the domain's measure. */
    public double effect(Vector control, Vector gradient) {
        return mean(BoundKernels.Measure.EFFECT, control, gradient, controls.ones());
    }

    /** The root mean square of a change over the drag. */
    public double relativeSize(Vector control, Vector change) {
        return Math.sqrt(mean(BoundKernels.Measure.RELATIVE, control, change, change));
    }

    /** sum = curvature + weight / drag²: the curvature of a cost that also resists relative changes. */
    public void stiffen(Vector control, Vector curvature, double weight, Vector sum) {
        kernels().measure(BoundKernels.Measure.RELATIVE, control, controls.ones(), sum);
        backend.add(weight, sum, 1, curvature, sum);
    }

    private double mean(BoundKernels.Measure measure, Vector control, Vector value, Vector factor) {
        try (VectorPool.Lease scratch = pool.lease()) {
            Vector integrand = scratch.vector(control.size());
            kernels().measure(measure, control, value, integrand);
            return controls.mean(integrand, factor);
        }
    }
}
