package brinkopt.optimize.linear;

import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.direct.Mumps;
import brinkopt.linalg.direct.SparseLdl;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.Elimination;
import brinkopt.model.Model;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Holds one Newton matrix at a time on a device, with its solver and its norms. Its vectors are those of the flow
 * space. Where the state is solved for alone, it works on their state's block, and a step's adjoint is zero.
 */
public final class NewtonSolver implements AutoCloseable {
    /** The first iterations only remove what a large c has added to the right side, and gain the step nothing. */
    private static final int LEAST_SHIFTED = 14;

    private final Model model;
    private final Backend backend;
    private final FlowLayout layout;
    private final Block state;
    private final NewtonOperator matrix;
    private final Method method;
    private final BlockPreconditioner plain;
    private final SystemSolver solver;
    private Linearization current;
    private @Nullable ShiftedPreconditioner shifted;
    private Preconditioner preconditioner;

    /** The typical drag by which the control turns an adjoint into a force. */
    private double response;

    public NewtonSolver(Model model, FlowLayout layout, Method method, Linearization first) {
        this.model = model;
        this.layout = layout;
        this.method = method;
        backend = model.backend();
        state = model.space().layout().byField().block(FlowSpace.STATE);
        current = first;
        StokesMatrices stokes = model.problem().stokes();
        matrix = new NewtonOperator(model, layout, first.velocity());
        plain = new BlockPreconditioner(backend, stokes, matrix, first);
        preconditioner = plain.diagonal();
        solver = switch (method) {
            case GMRES -> new GmresSolver(backend, matrix, plain.weights());
            case MINRES -> new MinresSolver(backend, matrix);
            case DIRECT, MUMPS ->
                new Factorization(
                        new AssembledSystem(
                                stokes, model.misfit().scalarHessian(), layout, AssembledSystem.Order.BY_NODES),
                        method == Method.DIRECT ? SparseLdl::new : Mumps::new,
                        plain.weights());
        };
    }

    /** Takes another A, which is enough for the norms. */
    public void update(Linearization next) {
        current = next;
        matrix.velocity.upload(next.velocity().values());
        plain.update(next);
    }

    /** Completes the matrix for solves. The old W is let go first, since it can be the largest thing in memory. */
    public void prepare(Vector flow, Vector control, @Nullable Elimination elimination) {
        current = current.with(List.of());
        matrix.setCouplings(List.of());
        current = current.with(model.couplings(flow, control, elimination));
        matrix.setCouplings(current.couplings());
        solver.prepare(current);
        preconditioner = method == Method.MINRES ? plain.diagonal() : plain.triangular();
        response = 0;
        if (method.isIterative() && elimination != null && layout.fields() > 1) {
            FlowSpace space = model.space();
            Response answer =
                    Response.of(space, flow.read(), elimination.sensitivity().read());
            double[] cellControl = current.cellControl();
            if (answer.relativeTo(space, cell -> model.problem().stokes().wallDrag() + cellControl[cell]) > 1) {
                shifted = shifted == null
                        ? new ShiftedPreconditioner(model, matrix, plain, method == Method.MINRES)
                        : shifted;
                preconditioner = shifted.of(answer, cellControl);
                response = answer.relativeTo(space, cell -> 1);
            }
        }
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
            // The control turns an error of the adjoint into a force, so that counts as an error of the state too.
            double[] both = {scales.state(), Math.min(scales.adjoint(), scales.state() / response)};
            return solver.solve(preconditioner, b, x, both, response > 0 ? accuracy.after(LEAST_SHIFTED) : accuracy);
        }
        try (VectorPool.Lease scratch = model.pool().lease()) {
            Vector step = scratch.vector(layout.size());
            Outcome outcome =
                    solver.solve(preconditioner, own(b, scratch), step, new double[] {scales.state()}, accuracy);
            backend.zero(x);
            backend.addBlock(1, layout.byField().block(0), step, 0, state, x);
            return outcome;
        }
    }

    /** (rᵀ P⁻¹ r)^½ for P ≈ diag(A, S). It measures the error behind a residual in the energy norm, on any mesh. */
    public FieldNorms dualNorms(Vector residual) {
        return norms(layout.byField(), residual, plain.diagonal()::apply);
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
