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
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** ½ ‖y - y_Ω‖² over the observed region and the measured components, for a target that is a function of position. */
final class FieldMisfit implements Misfit {
    private final Backend backend;
    private final VectorPool pool;
    private final FlowLayout layout;
    private final Block state;
    private final Block adjoint;
    private final Csr mass;
    private final Matrix massOnDevice;
    private final Vector load;
    private final FlowSpace space;
    private final Constraints constraints;
    private final int[] unmeasured;

    /** The load's adjoint block is minus the moments of the target. */
    FieldMisfit(
            Backend backend,
            VectorPool pool,
            DiscreteProblem problem,
            Stokes stokes,
            Vector load,
            Constraints constraints) {
        this.constraints = constraints;
        space = problem.space();
        unmeasured = IntStream.range(0, space.dimension())
                .filter(c -> !problem.cells().isMeasured(c))
                .toArray();
        this.backend = backend;
        this.pool = pool;
        this.load = load;
        layout = problem.space().layout();
        state = layout.byVelocity().block(FlowSpace.STATE);
        adjoint = layout.byVelocity().block(FlowSpace.ADJOINT);
        mass = problem.observationMass();
        massOnDevice = stokes.stiffness().withValues(mass.values());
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
        massOnDevice.apply(layout.velocities(flow), layout.velocities(moments));
        backend.addBlock(1, adjoint, load, factor, state, moments);
        for (int c : unmeasured) {
            backend.addBlock(0, slot(c, FlowSpace.STATE), load, 0, slot(c, FlowSpace.STATE), moments);
        }
        return moments;
    }

    private Block slot(int component, int field) {
        return new Block("slot", 2 * component + field, space.width(), space.nodeCount());
    }

    /** The scalar Hessian acts on all components, so this takes it back from those that were not measured. */
    @Override
    public List<Coupling> couplings(Vector flow) {
        return unmeasured.length == 0 ? List.of() : List.of(new Coupling(this::addUnmeasured, this::unmeasuredEntries));
    }

    private void addUnmeasured(Vector x, Vector y) {
        try (VectorPool.Lease scratch = pool.lease()) {
            Vector moments = layout.velocities(scratch.vector(layout.size()));
            massOnDevice.apply(x, moments);
            backend.scaleRows(1, constraints.free(), moments, moments);
            for (int c : unmeasured) {
                backend.addBlock(1, slot(c, FlowSpace.STATE), moments, 1, slot(c, FlowSpace.ADJOINT), y);
            }
        }
    }

    private Coupling.Factors unmeasuredEntries() {
        int width = space.width();
        return new Coupling.Factors(
                RowBuilder.build(space.velocitySize(), space.velocitySize(), (i, row) -> {
                    boolean has = !space.isFixed(i / width)
                            && Arrays.stream(unmeasured).anyMatch(c -> i % width == 2 * c + 1);
                    for (int k = mass.starts()[i / width]; has && k < mass.starts()[i / width + 1]; k++) {
                        row.add(mass.indices()[k] * width + i % width - 1, mass.values()[k]);
                    }
                }),
                null);
    }

    @Override
    public Csr scalarHessian() {
        return mass;
    }

    @Override
    public Matrix scalarHessianOnDevice() {
        return massOnDevice;
    }
}
