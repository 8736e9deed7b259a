package brinkopt.model.discrete;

import brinkopt.fem.CellFlow;
import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import brinkopt.sparse.Slice;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;

/**
 * ½ ∫ ν |∇y|² + u |y|², less ∫ p div y. That last part is zero for any flow. With it the gradient is the left side of
 * the Stokes-Brinkman equations, so that a flow which only its inflow drives has no adjoint.
 */
final class Dissipation implements Objective {
    private final Stokes stokes;
    private final Parameter control;
    private final Backend backend;
    private final FlowLayout layout;
    private final Block state;
    private final Block adjoint;

    /** The viscous term beside ν K, if there is an axis. */
    private final List<Matrix> hoops;

    Dissipation(Stokes stokes, Parameter control) {
        this.stokes = stokes;
        this.control = control;
        backend = stokes.backend;
        layout = stokes.space.layout();
        state = layout.byField().block(FlowSpace.STATE);
        adjoint = layout.byField().block(FlowSpace.ADJOINT);
        hoops = stokes.space.isAxisymmetric()
                ? List.of(backend.matrix(stokes.matrices.hoop(node -> true), 2))
                : List.of();
    }

    @Override
    public Linearization at(Iterate iterate) {
        return new At(iterate);
    }

    /** The state of a flow in both fields, so that the kernels for y·z give |y|². */
    private Vector twice(Vector flow, VectorPool.Lease memory) {
        Vector both = memory.copyOf(flow);
        backend.addBlock(1, state, flow, 0, adjoint, both);
        return both;
    }

    /** ν K y and B y, in all rows. */
    private Vector viscous(Vector flow, VectorPool.Lease memory) {
        Vector rows = memory.vector(flow.size());
        Vector forces = layout.velocities(rows);
        stokes.stiffness.apply(layout.velocities(flow), forces);
        hoops.forEach(hoop -> backend.multiply(hoop, 1, layout.velocities(flow), forces, forces));
        backend.multiply(stokes.divergence, 1, layout.velocities(flow), null, layout.pressures(rows));
        return rows;
    }

    private final class At implements Linearization, Dependence {
        private final Iterate iterate;

        At(Iterate iterate) {
            this.iterate = iterate;
        }

        /** With that of the plates. */
        private Vector drag(VectorPool.Lease memory) {
            Vector drag = memory.vector(control.space().size());
            backend.add(
                    1,
                    iterate.value(control),
                    stokes.matrices.plateDrag(),
                    control.space().ones(),
                    drag);
            return drag;
        }

        @Override
        public double value() {
            try (VectorPool.Lease scratch = stokes.pool.lease()) {
                Vector rows = viscous(iterate.flow(), scratch);
                backend.scale(0.5, layout.velocities(rows), layout.velocities(rows));
                backend.add(1, layout.pressures(rows), -1, layout.pressures(stokes.load), layout.pressures(rows));
                stokes.space.halos().dropGhosts(layout, rows);
                Vector losses = scratch.vector(control.space().size());
                force(losses);
                backend.scaleRows(-1, drag(scratch), losses, losses);
                return backend.dot(state, iterate.flow(), rows)
                        + stokes.space.measure() * stokes.space.mean(losses.read());
            }
        }

        /** Adds a multiple of the Hessian times the state of a flow to the adjoint's rows. */
        private void addProduct(double factor, Vector flow, Vector sum) {
            try (VectorPool.Lease scratch = stokes.pool.lease()) {
                Vector rows = viscous(flow, scratch);
                backend.scale(-1, rows, rows);
                backend.multiply(
                        stokes.gradient, -1, layout.pressures(flow), layout.velocities(rows), layout.velocities(rows));
                stokes.cells.subtractDrag(flow, drag(scratch), rows);
                stokes.dropFixed(rows);
                backend.addBlock(-factor, state, rows, 1, adjoint, sum);
            }
        }

        @Override
        public void addResidual(Vector residual) {
            addProduct(1, iterate.flow(), residual);
            Layout pressures = Layout.interleaved(layout.velocitySize(), layout.vertices(), List.of("p", "r"));
            backend.addBlock(
                    -1, pressures.block(FlowSpace.STATE), stokes.load, 1, pressures.block(FlowSpace.ADJOINT), residual);
        }

        @Override
        public List<Coupling> couplings(FlowLayout unused) {
            return List.of(new Coupling((x, y) -> addProduct(-1, x, y), () -> Coupling.Factors.NONE, false));
        }

        @Override
        public void addShare(Shares shares) {
            if (!stokes.problem.given().hasStateAlone()) {
                shares.project(this, 0);
            }
        }

        @Override
        public Map<Parameter, Dependence> dependences() {
            return Map.of(control, this);
        }

        @Override
        public void force(Vector force) {
            try (VectorPool.Lease scratch = stokes.pool.lease()) {
                stokes.cells.products(twice(iterate.flow(), scratch), force);
                backend.scale(-0.5, force, force);
            }
        }

        @Override
        public void forceChange(Vector step, Vector change) {
            try (VectorPool.Lease scratch = stokes.pool.lease()) {
                stokes.cells.productChanges(twice(iterate.flow(), scratch), twice(step, scratch), change);
                backend.scale(-0.5, change, change);
            }
        }

        @Override
        public void subtract(Vector change, Vector residual) {
            try (VectorPool.Lease scratch = stokes.pool.lease()) {
                Vector rows = scratch.vector(residual.size());
                backend.zero(rows);
                stokes.cells.subtractDrag(iterate.flow(), change, rows);
                backend.addBlock(-1, state, rows, 1, adjoint, residual);
            }
        }

        @Override
        public Coupling coupling(Vector sensitivity) {
            return new Coupling(product(backend, sensitivity, iterate.memory()), () -> Coupling.Factors.NONE, false);
        }

        @Override
        public Optional<Csr> byState(IntPredicate rows) {
            FlowSpace space = stokes.space;
            int d = space.dimension();
            Slice flow = Slice.of(iterate.flow().read());
            return Optional.of(RowBuilder.build(space.controlSize(), d * space.nodeCount(), () -> {
                CellFlow own = new CellFlow(space, flow);
                return (cell, row) -> {
                    if (rows.test(cell)) {
                        double[] moments = own.moveTo(cell).moments();
                        for (int k = 0; k < moments.length / 2; k++) {
                            if (!space.isFixed(space.node(cell, k / d))) {
                                row.add(space.node(cell, k / d) * d + k % d, -moments[2 * k]);
                            }
                        }
                    }
                };
            }));
        }
    }
}
