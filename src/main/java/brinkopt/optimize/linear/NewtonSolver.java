package brinkopt.optimize.linear;

import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.discrete.Lagrangian;
import brinkopt.model.discrete.Model;
import brinkopt.model.discrete.Stokes;
import brinkopt.runtime.HostWork;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/**
 * Holds one Newton matrix at a time on a device, with its solver and its norms. Its vectors are the model's flows.
 * Where the state is solved for alone, it works on their state's block, and a step's adjoint is zero.
 */
public final class NewtonSolver implements AutoCloseable {
    /** Within so many decades of units and of drag, no number of a preconditioner leaves single precision's range. */
    private static final double SINGLE_DECADES = 16;

    private final Model model;
    private final Backend backend;
    private final FlowLayout layout;
    private final NewtonOperator matrix;
    private final Block state;
    private final Method method;
    private final boolean lastResort;
    private final HostWork host;
    private final ScalarAssembly assembly;
    private Parts parts;

    /** What depends on the precision, and the scope that it lives in. The weights are those of the workspaces. */
    private record Parts(
            Backend scope, Precision precision, Vector weights, List<FlowPreconditioner> flows, SystemSolver solver) {}

    /**
     * Starts with the scalar matrices of an iterate. The layout is that of one experiment's unknowns. There are
     * coarsenings for each experiment, or for none.
     */
    public NewtonSolver(
            Lagrangian at,
            FlowLayout layout,
            Method method,
            boolean lastResort,
            List<Coarsenings> known,
            HostWork host) {
        this.lastResort = lastResort;
        this.layout = layout;
        this.method = method;
        this.host = host;
        model = at.model();
        backend = model.backend();
        state = model.fields().block(FlowSpace.STATE);
        matrix = host.run(() -> new NewtonOperator(model, layout));
        assembly = new ScalarAssembly(matrix, host);
        assembly.moveTo(at);
        parts = setUp(known);
    }

    private Precision precision() {
        double largest = backend.team().largest(Kernels.PLAIN.largest(assembly.cellControl, 0, assembly.means.size()));
        for (FlowMatrix flow : matrix.flows) {
            double viscosity = flow.stokes.matrices.viscosity();
            double wallDrag = flow.stokes.matrices.wallDrag();
            double units = Math.abs(Math.log10(viscosity)) + 1.5 * Math.abs(Math.log10(wallDrag / viscosity));
            if (!(units + Math.log10(1 + largest / wallDrag) < SINGLE_DECADES)) {
                return Precision.DOUBLE;
            }
        }
        return Precision.SINGLE;
    }

    private Parts setUp(List<Coarsenings> known) {
        Backend scope = backend.scope();
        Precision precision = precision();
        Vector weights = scope.vector(matrix.fields.size());
        List<FlowPreconditioner> flows = IntStream.range(0, matrix.flows.size())
                .mapToObj(k -> new FlowPreconditioner(
                        new Workspace(scope, matrix.flows.get(k), model.of(k, weights), precision, host),
                        assembly,
                        known.isEmpty() ? null : known.get(k)))
                .toList();
        SystemSolver direct = new Factorization(scope, matrix, weights, method, host);
        SystemSolver solver = switch (method) {
            case GMRES -> {
                SystemSolver gmres = new GmresSolver(scope, matrix, weights, precision);
                yield lastResort ? new LastResort(gmres, direct, matrix, host) : gmres;
            }
            case MINRES -> new MinresSolver(scope, matrix, weights);
            case DIRECT, MUMPS -> direct;
        };
        return new Parts(scope, precision, weights, flows, solver);
    }

    /** Takes the scalar matrices of another iterate, which are enough for the norms. */
    public void update(Lagrangian at) {
        assembly.moveTo(at);
        if (parts.precision == Precision.SINGLE && host.run(this::precision) == Precision.DOUBLE) {
            close();
            parts.scope.close();
            parts = setUp(List.of());
            return;
        }
        for (FlowPreconditioner flow : parts.flows) {
            flow.shared.setControl(assembly);
            flow.plain.update();
        }
    }

    /** Those that still suit the drag. */
    public List<Coarsenings> coarsenings() {
        return parts.flows.stream()
                .flatMap(flow -> flow.plain.coarsenings().stream())
                .toList();
    }

    public double meanDrag() {
        return model.bounds().drag(model.space().mean(assembly.cellControl));
    }

    /** Completes the matrix for solves. The blocks that are not eliminated stay as they are. */
    public void prepare(Lagrangian at, List<Elimination> eliminations) {
        matrix.couple(at, eliminations);
        boolean wanted = parts.solver.prepare(at);
        for (int k = 0; k < parts.flows.size(); k++) {
            parts.flows.get(k).choose(method, wanted, at, k, eliminations);
        }
    }

    public Operator matrix() {
        return matrix;
    }

    /** The same as one symmetric matrix on the host, for one experiment, or nothing if it has no such entries. */
    public Optional<AssembledSystem> assembled() {
        return Optional.ofNullable(matrix.hasExactEntries() ? new AssembledSystem(matrix.flows.get(0), true) : null);
    }

    /** Each experiment's A, for the velocities of both fields. */
    public List<Matrix> scalarMatrices() {
        return matrix.flows.stream().map(flow -> flow.wide).toList();
    }

    public Footprint footprint() {
        return parts.solver.footprint();
    }

    /** Each field's residual is measured against its scale. The sizes are b's {@link #dualNorms}, or zeros. */
    public Outcome solve(Vector b, Vector x, Norms sizes, Norms scales, Accuracy accuracy) {
        Preconditioner inverse = matrix.byExperiment(parts.flows.stream().map(flow -> flow.inverse));
        double drag = parts.flows.stream().mapToDouble(flow -> flow.drag).reduce(0, Math::max);
        int least = parts.flows.stream().mapToInt(flow -> flow.leastIterations).reduce(0, Math::max);
        // The control turns an error of the adjoint into a force, so that counts as an error of the state too.
        double[] both = {scales.state(), Math.min(scales.adjoint(), scales.state() / drag)};
        Accuracy asked = accuracy.after(least).ofSize(Math.hypot(sizes.state() / both[0], sizes.adjoint() / both[1]));
        try (VectorPool.Lease scratch = model.lease()) {
            Vector step = layout.fields() > 1 ? x : scratch.vector(matrix.fields.size());
            Outcome outcome =
                    parts.solver.solve(inverse, own(b, scratch), step, Arrays.copyOf(both, layout.fields()), asked);
            if (layout.fields() == 1) {
                backend.zero(x);
                backend.addBlock(1, matrix.fields.block(0), step, 0, state, x);
            }
            model.each(x, Stokes::slip);
            return outcome;
        }
    }

    /** (rᵀ P⁻¹ r)^½ for P ≈ diag(A, S). It measures the error behind a residual in the energy norm, on any mesh. */
    public Norms dualNorms(Vector residual) {
        return norms(residual, (r, x) -> {
            // A residual near rounding could fall out of the range of single precision.
            double size = Math.max(Math.sqrt(backend.dot(r, parts.weights, r)), Double.MIN_NORMAL);
            backend.scale(1 / size, r, x);
            matrix.byExperiment(parts.flows.stream().map(FlowPreconditioner::diagonal))
                    .apply(x, x);
            return size;
        });
    }

    /** (vᵀ A v)^½ for the velocities v = y and z, without the terms that hold them. */
    public Norms energyNorms(Vector flow) {
        return norms(flow, (x, y) -> {
            for (int k = 0; k < matrix.flows.size(); k++) {
                Vector v = layout.velocities(model.of(k, x));
                Vector forces = layout.velocities(model.of(k, y));
                matrix.flows.get(k).velocity.apply(v, forces);
                matrix.flows.get(k).holds.forEach(hold -> backend.multiply(hold.matrix(), -1, v, forces, forces));
                model.space().halos().nodes().dropGhosts(forces);
                backend.zero(layout.pressures(model.of(k, y)));
            }
            return 1;
        });
    }

    /** The metric multiplies a vector by its matrix, but for a factor that it returns. */
    private Norms norms(Vector vector, ToDoubleBiFunction<Vector, Vector> metric) {
        try (VectorPool.Lease scratch = model.lease()) {
            Vector x = own(vector, scratch);
            Vector y = scratch.vector(x.size());
            double factor = metric.applyAsDouble(x, y);
            double[] norms = new double[2];
            for (int field = 0; field < layout.fields(); field++) {
                // Rounding can make a square negative.
                norms[field] = Math.sqrt(Math.max(0, factor * backend.dot(matrix.fields.block(field), x, y)));
            }
            return new Norms(norms[FlowSpace.STATE], norms[FlowSpace.ADJOINT]);
        }
    }

    /** The model's flows in this solver's layout. */
    private Vector own(Vector vector, VectorPool.Lease memory) {
        if (layout.fields() > 1) {
            return vector;
        }
        Vector alone = memory.vector(matrix.fields.size());
        backend.addBlock(1, state, vector, 0, matrix.fields.block(0), alone);
        return alone;
    }

    @Override
    public void close() {
        parts.solver.close();
    }
}
