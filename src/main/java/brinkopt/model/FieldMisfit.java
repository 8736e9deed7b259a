package brinkopt.model;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.kernels.Integral;
import brinkopt.fem.kernels.Integrals;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.sparse.Csr;
import java.util.List;
import java.util.stream.IntStream;

/** ½ ‖y - y_Ω‖² over the observed region and the measured components, for a target that is a function of position. */
final class FieldMisfit implements Misfit {
    private final Backend backend;
    private final VectorPool pool;
    private final FlowLayout layout;
    private final Block state;
    private final Block adjoint;
    private final ScalarHessian hessian;
    private final Vector load;

    private final int[] unmeasured;

    /** The load's adjoint block is minus the moments of the target. */
    FieldMisfit(
            Backend backend,
            VectorPool pool,
            DiscreteProblem problem,
            Stokes stokes,
            Vector load,
            Constraints constraints) {
        FlowSpace space = problem.space();
        unmeasured = IntStream.range(0, space.dimension())
                .filter(c -> !problem.cells().isMeasured(c))
                .toArray();
        this.backend = backend;
        this.pool = pool;
        this.load = load;
        layout = problem.space().layout();
        state = layout.byVelocity().block(FlowSpace.STATE);
        adjoint = layout.byVelocity().block(FlowSpace.ADJOINT);
        Csr mass = problem.observationMass();
        double[] weights = IntStream.range(0, space.dimension())
                .mapToDouble(c -> problem.cells().isMeasured(c) ? 1 : 0)
                .toArray();
        hessian = new ScalarHessian(
                backend, pool, space, constraints, mass, stokes.stiffness().withValues(mass.values()), weights);
    }

    @Override
    public double value(Vector flow) {
        try (VectorPool.Lease scratch = pool.lease()) {
            return backend.dot(state, flow, moments(0.5, flow, scratch));
        }
    }

    @Override
    public double reportedValue(Vector flow, Integrals integrals) {
        return integrals.total(Integral.MISFIT) / 2;
    }

    @Override
    public void addGradient(Vector flow, Vector residual) {
        try (VectorPool.Lease scratch = pool.lease()) {
            backend.addBlock(1, state, moments(1, flow, scratch), 1, adjoint, residual);
        }
    }

    /** (factor y - y_Ω, φ) in the state's block. */
    private Vector moments(double factor, Vector flow, VectorPool.Lease memory) {
        Vector moments = memory.vector(layout.size());
        hessian.onDevice().apply(layout.velocities(flow), layout.velocities(moments));
        backend.addBlock(1, adjoint, load, factor, state, moments);
        for (int c : unmeasured) {
            Block slot = hessian.slot(c, FlowSpace.STATE);
            backend.addBlock(0, slot, load, 0, slot, moments);
        }
        hessian.space().halos().nodes().dropGhosts(layout.velocities(moments));
        return moments;
    }

    @Override
    public List<Coupling> couplings(Vector flow) {
        return hessian.couplings();
    }

    @Override
    public Csr scalarHessian() {
        return hessian.entries();
    }

    @Override
    public Matrix scalarHessianOnDevice() {
        return hessian.onDevice();
    }
}
