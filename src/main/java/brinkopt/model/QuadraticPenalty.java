package brinkopt.model;

import brinkopt.fem.kernels.CellKernels;
import brinkopt.fem.kernels.CellProblem;
import brinkopt.fem.kernels.Integral;
import brinkopt.fem.kernels.Integrals;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import org.jspecify.annotations.Nullable;

/** (α/2) ‖u - u₀‖² over the control's region. */
final class QuadraticPenalty implements PointwisePenalty {
    private final Backend backend;
    private final VectorPool pool;
    private final ControlSpace controls;
    private final CellKernels kernels;
    private final double alpha;
    private final @Nullable Vector prior;

    QuadraticPenalty(Backend backend, VectorPool pool, ControlSpace controls, CellProblem cells, CellKernels kernels) {
        this.backend = backend;
        this.pool = pool;
        this.controls = controls;
        this.kernels = kernels;
        alpha = cells.projection().alpha();
        prior = cells.prior() == null ? null : backend.vector(cells.prior());
    }

    @Override
    public double value(Vector control) {
        try (VectorPool.Lease scratch = pool.lease()) {
            Vector gradient = scratch.vector(control.size());
            gradient(control, gradient);
            return controls.dot(gradient, gradient) / (2 * alpha);
        }
    }

    @Override
    public double reportedValue(Vector control, Integrals integrals) {
        return alpha * integrals.total(Integral.PENALTY) / 2;
    }

    @Override
    public void gradient(Vector control, Vector gradient) {
        backend.add(alpha, control, prior == null ? 0 : -alpha, prior == null ? control : prior, gradient);
    }

    @Override
    public void curvature(Vector control, Vector curvature) {
        backend.scale(alpha, controls.ones(), curvature);
    }

    @Override
    public void minimize(Vector products, Vector control, Vector sensitivity) {
        kernels.project(products, control, sensitivity);
    }
}
