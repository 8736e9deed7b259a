package brinkopt.optimize.linear;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.direct.Mumps;
import brinkopt.linalg.direct.SparseLdl;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.Model;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/**
 * Holds one Newton matrix at a time on a device, with its solver and its norms. Its vectors are those of the flow space.
 * Where the state is solved for alone, it works on their state's block, and a step's adjoint is zero.
 */
public final class NewtonSolver implements AutoCloseable {
    private final Model model;
    private final Backend backend;
    private final FlowLayout layout;
    private final Block state;
    private final NewtonOperator matrix;
    private final BlockPreconditioner preconditioner;
    private final SystemSolver solver;
    private Linearization current;

    public NewtonSolver(Model model, FlowLayout layout, Method method, Linearization first) {
        this.model = model;
        this.layout = layout;
        backend = model.backend();
        state = model.space().layout().byField().block(FlowSpace.STATE);
        current = first;
        StokesMatrices stokes = model.problem().stokes();
        matrix = new NewtonOperator(model, layout, first.velocity());
        preconditioner = new BlockPreconditioner(backend, stokes, matrix, first);
        solver = switch (method) {
            case GMRES -> new GmresSolver(model, matrix, preconditioner, first);
            case MINRES -> new MinresSolver(backend, matrix, preconditioner);
            case DIRECT, MUMPS ->
                new Factorization(
                        new AssembledSystem(
                                stokes, model.misfit().scalarHessian(), layout, AssembledSystem.Order.BY_NODES),
                        method == Method.DIRECT ? SparseLdl::new : Mumps::new,
                        preconditioner.weights());
        };
    }

    /** Takes another A, which is enough for the norms. */
    public void update(Linearization next) {
        current = next;
        matrix.velocity.upload(next.velocity().values());
        preconditioner.update(next);
    }

    /** Completes the matrix for solves. The old W is let go first, since it can be the largest thing in memory. */
    public void prepare(Supplier<List<Coupling>> assembly) {
        current = current.with(List.of());
        matrix.setCouplings(List.of());
        current = current.with(assembly.get());
        matrix.setCouplings(current.couplings());
        solver.prepare(current);
    }

    public Operator matrix() {
        return matrix;
    }

    public Linearization linearization() {
        return current;
    }

    public Footprint footprint() {
        return solver.footprint();
    }

    /** Each field's residual is measured against its scale. */
    public Outcome solve(Vector b, Vector x, FieldNorms scales, Accuracy accuracy) {
        if (layout.fields() > 1) {
            return solver.solve(b, x, new double[] {scales.state(), scales.adjoint()}, accuracy);
        }
        try (VectorPool.Lease scratch = model.pool().lease()) {
            Vector step = scratch.vector(layout.size());
            Outcome outcome = solver.solve(own(b, scratch), step, new double[] {scales.state()}, accuracy);
            backend.zero(x);
            backend.addBlock(1, layout.byField().block(0), step, 0, state, x);
            return outcome;
        }
    }

    /** (rᵀ P⁻¹ r)^½ for P ≈ diag(A, S). It measures the error behind a residual in the energy norm, on any mesh. */
    public FieldNorms dualNorms(Vector residual) {
        return norms(layout.byField(), residual, preconditioner::applyDiagonal);
    }

    /** (vᵀ A v)^½ for the velocities v = y and z. */
    public FieldNorms energyNorms(Vector flow) {
        return norms(
                layout.byVelocity(), flow, (x, y) -> matrix.velocity.apply(layout.velocities(x), layout.velocities(y)));
    }

    private FieldNorms norms(Layout blocks, Vector vector, BiConsumer<Vector, Vector> metric) {
        try (VectorPool.Lease scratch = model.pool().lease()) {
            Vector x = own(vector, scratch);
            Vector y = scratch.vector(layout.size());
            metric.accept(x, y);
            double[] norms = new double[2];
            for (int field = 0; field < layout.fields(); field++) {
                // Rounding can make a square negative.
                norms[field] = Math.sqrt(Math.max(0, backend.dot(blocks.block(field), x, y)));
            }
            return new FieldNorms(norms[FlowSpace.STATE], norms[FlowSpace.ADJOINT]);
        }
    }

    /** A vector of the flow space in this solver's layout. */
    private Vector own(Vector vector, VectorPool.Lease memory) {
        if (layout.fields() > 1) {
            return vector;
        }
        Vector alone = memory.vector(layout.size());
        backend.addBlock(1, state, vector, 0, layout.byField().block(0), alone);
        return alone;
    }

    @Override
    public void close() {
        solver.close();
    }
}
