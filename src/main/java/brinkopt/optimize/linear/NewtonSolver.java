package brinkopt.optimize.linear;

import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.kernels.Response;
import brinkopt.fem.kernels.SetUpKernels;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.Elimination;
import brinkopt.model.Model;
import brinkopt.runtime.HostWork;
import brinkopt.sparse.Kernels;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Holds one Newton matrix at a time on a device, with its solver and its norms. Its vectors are those of the flow
 * space. Where the state is solved for alone, it works on their state's block, and a step's adjoint is zero.
 */
public final class NewtonSolver implements AutoCloseable {
    /** The first iterations only remove what a large c has added to the right side, and gain the step nothing. */
    private static final int LEAST_SHIFTED = 14;

    /**
     * Within so many decades of units and of drag, no number of a preconditioner leaves the range of single precision.
     */
    private static final double SINGLE_DECADES = 16;

    private final Model model;
    private final Backend backend;
    private final FlowLayout layout;
    private final Block state;
    private final NewtonOperator matrix;
    private final Matrix scalarMatrix;
    private final Method method;
    private final HostWork host;
    private final ScalarAssembly assembly;
    private final Response response;
    private Parts parts;
    private @Nullable ShiftedPreconditioner shifted;
    private Preconditioner preconditioner;

    /** The typical drag by which the control turns an adjoint into a force, or zero if that is too weak to count. */
    private double responseDrag;

    private int leastIterations;

    /** What depends on the precision. */
    private record Parts(Workspace shared, BlockPreconditioner plain, SystemSolver solver) {}

    /** Starts with the A of this flow and control. */
    public NewtonSolver(Model model, FlowLayout layout, Method method, Vector flow, Vector control, HostWork host) {
        this.model = model;
        this.layout = layout;
        this.method = method;
        this.host = host;
        backend = model.backend();
        state = model.space().layout().byField().block(FlowSpace.STATE);
        matrix = host.run(() -> new NewtonOperator(model, layout));
        scalarMatrix = layout.fields() > 1
                ? matrix.velocity
                : matrix.velocity.withWidth(model.space().width());
        assembly = new ScalarAssembly(model, matrix.velocity.values(), host);
        int cells = assembly.means.size();
        response = new Response(backend.vector(cells), backend.vector(cells * layout.dimension()));
        assembly.moveTo(flow, control);
        parts = setUp();
        preconditioner = parts.plain.levels().diagonal();
    }

    private Precision precision() {
        StokesMatrices stokes = model.problem().stokes();
        double units = Math.abs(Math.log10(stokes.viscosity()))
                + 1.5 * Math.abs(Math.log10(stokes.wallDrag() / stokes.viscosity()));
        double[] cellControl = assembly.cellControl();
        double largest = backend.team().largest(Kernels.PLAIN.largest(cellControl, 0, cellControl.length));
        return units + Math.log10(1 + largest / stokes.wallDrag()) < SINGLE_DECADES
                ? Precision.SINGLE
                : Precision.DOUBLE;
    }

    private Parts setUp() {
        Workspace shared = new Workspace(backend.scope(), model, matrix, precision(), host);
        shared.setControl(assembly.means);
        BlockPreconditioner plain = new BlockPreconditioner(shared, assembly.cellControl());
        Supplier<SystemSolver> direct = () -> new Factorization(shared, method);
        FlowLayout whole = layout.fields() > 1
                ? model.space().whole().layout()
                : model.space().whole().layout().stateAlone();
        SystemSolver solver = switch (method) {
            case GMRES -> {
                SystemSolver gmres = new GmresSolver(shared.backend, matrix, shared.weights, shared.precision);
                yield LastResort.isAffordable(whole) ? new LastResort(matrix, whole, gmres, direct, host) : gmres;
            }
            case MINRES -> new MinresSolver(shared.backend, matrix, shared.weights);
            case DIRECT, MUMPS -> host.run(direct);
        };
        return new Parts(shared, plain, solver);
    }

    /** Takes another A, which is enough for the norms. */
    public void update(Vector flow, Vector control) {
        assembly.moveTo(flow, control);
        if (parts.shared.precision == Precision.SINGLE && host.run(this::precision) == Precision.DOUBLE) {
            close();
            parts.shared.backend.close();
            shifted = null;
            parts = setUp();
        } else {
            parts.shared.setControl(assembly.means);
            parts.plain.update(assembly.cellControl());
        }
    }

    /** The walls' drag and the mean of the control. */
    public double meanDrag() {
        return model.problem().stokes().wallDrag() + model.space().mean(assembly.cellControl());
    }

    /** Completes the matrix for solves. The old W is let go first, since it can be the largest thing in memory. */
    public void prepare(Vector flow, Vector control, @Nullable Elimination elimination) {
        matrix.setCouplings(List.of());
        matrix.setCouplings(model.couplings(flow, control, elimination));
        BlockPreconditioner.Levels levels = parts.plain.levels();
        preconditioner = method == Method.MINRES ? levels.diagonal() : levels.triangular();
        responseDrag = 0;
        host.run(() -> {
            parts.solver.prepare();
            return method;
        });
        double[] drags = method.isIterative() && elimination != null && layout.fields() > 1
                ? strongResponse(flow, elimination.sensitivity())
                : null;
        boolean convected = method == Method.GMRES
                && model.equation()
                        .convection()
                        .filter(term -> term.share() > 0)
                        .isPresent();
        leastIterations = drags != null
                ? LEAST_SHIFTED
                : convected || model.equation().measuredBoundary().isPresent() ? 1 : 0;
        if (drags != null || convected) {
            shifted = shifted == null
                    ? host.run(() -> new ShiftedPreconditioner(parts.shared, response, method == Method.MINRES))
                    : shifted;
            preconditioner = shifted.of(levels, drags, assembly.cellControl(), flow);
        }
    }

    /** The response's drags, or null if they are too weak to count. */
    private double @Nullable [] strongResponse(Vector flow, Vector sensitivity) {
        SetUpKernels kernels = parts.shared.kernels;
        kernels.cellMeans(sensitivity, response.drags());
        kernels.response(flow, response.drags(), null);
        double[] drags = response.drags().read();
        responseDrag = host.run(() -> strength(drags));
        if (responseDrag == 0) {
            return null;
        }
        kernels.cellMeans(sensitivity, response.drags());
        kernels.response(flow, response.drags(), response.directions());
        return drags;
    }

    /** The root mean square of the response's drags, or zero if they are weaker than the drag that is there. */
    private double strength(double[] drags) {
        FlowSpace space = model.space();
        double wallDrag = model.problem().stokes().wallDrag();
        double[] cellControl = assembly.cellControl();
        double absolute = 0;
        double relative = 0;
        for (int cell = 0; cell < drags.length; cell++) {
            double square = space.halos().cells().owns(cell) ? space.volume(cell) * drags[cell] * drags[cell] : 0;
            absolute += square;
            relative += square / Math.pow(wallDrag + cellControl[cell], 2);
        }
        return backend.team().sum(relative) > space.measure()
                ? Math.sqrt(backend.team().sum(absolute) / space.measure())
                : 0;
    }

    public Operator matrix() {
        return matrix;
    }

    /** A, for the velocities of both fields. */
    public Matrix scalarMatrix() {
        return scalarMatrix;
    }

    public Linearization linearization() {
        return matrix.linearization();
    }

    public Footprint footprint() {
        return parts.solver.footprint();
    }

    /** Each field's residual is measured against its scale. The sizes are b's {@link #dualNorms}, or zeros. */
    public Outcome solve(Vector b, Vector x, FieldNorms sizes, FieldNorms scales, Accuracy accuracy) {
        if (layout.fields() > 1) {
            // The control turns an error of the adjoint into a force, so that counts as an error of the state too.
            double[] both = {scales.state(), Math.min(scales.adjoint(), scales.state() / responseDrag)};
            double size = Math.hypot(sizes.state() / both[0], sizes.adjoint() / both[1]);
            Outcome outcome = parts.solver.solve(
                    preconditioner, b, x, both, accuracy.after(leastIterations).ofSize(size));
            model.constraints().slip(layout.velocities(x));
            return outcome;
        }
        try (VectorPool.Lease scratch = model.pool().lease()) {
            Vector step = scratch.vector(layout.size());
            Outcome outcome = parts.solver.solve(
                    preconditioner,
                    own(b, scratch),
                    step,
                    new double[] {scales.state()},
                    accuracy.ofSize(sizes.state() / scales.state()));
            backend.zero(x);
            backend.addBlock(1, layout.byField().block(0), step, 0, state, x);
            return outcome;
        }
    }

    /** (rᵀ P⁻¹ r)^½ for P ≈ diag(A, S). It measures the error behind a residual in the energy norm, on any mesh. */
    public FieldNorms dualNorms(Vector residual) {
        return norms(layout.byField(), residual, (r, x) -> {
            // A residual near rounding could fall out of the range of single precision.
            double size = Math.max(Math.sqrt(backend.dot(r, parts.shared.weights, r)), Double.MIN_NORMAL);
            backend.scale(1 / size, r, x);
            parts.plain.levels().diagonal().apply(x, x);
            return size;
        });
    }

    /** (vᵀ A v)^½ for the velocities v = y and z. */
    public FieldNorms energyNorms(Vector flow) {
        return norms(layout.byVelocity(), flow, (x, y) -> {
            matrix.velocity.apply(layout.velocities(x), layout.velocities(y));
            model.equation()
                    .measuredBoundary()
                    .ifPresent(term -> term.subtractRobin(layout.velocities(x), layout.velocities(y)));
            model.space().halos().nodes().dropGhosts(layout.velocities(y));
            return 1;
        });
    }

    /** The metric multiplies a vector by its matrix, but for a factor that it returns. */
    private FieldNorms norms(Layout blocks, Vector vector, ToDoubleBiFunction<Vector, Vector> metric) {
        try (VectorPool.Lease scratch = model.pool().lease()) {
            Vector x = own(vector, scratch);
            Vector y = scratch.vector(layout.size());
            double factor = metric.applyAsDouble(x, y);
            double[] norms = new double[2];
            for (int field = 0; field < layout.fields(); field++) {
                // Rounding can make a square negative.
                norms[field] = Math.sqrt(Math.max(0, factor * backend.dot(blocks.block(field), x, y)));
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
        parts.solver.close();
    }
}
