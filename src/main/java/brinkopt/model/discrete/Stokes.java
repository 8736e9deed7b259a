package brinkopt.model.discrete;

import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.kernels.CellKernels;
import brinkopt.fem.kernels.SetUpKernels;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.FixedMatrix;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.sparse.Csr;
import java.util.List;
import java.util.stream.Stream;

/** -ν Δy + ∇p - f and -div y for one experiment on a device, with what that experiment's other parts share. */
public final class Stokes {
    public final Backend backend;
    public final VectorPool pool;
    public final DiscreteProblem problem;
    public final StokesMatrices matrices;
    public final FlowSpace space;
    public final CellKernels cells;
    public final SetUpKernels setUp;
    public final FixedMatrix divergence;
    public final FixedMatrix gradient;
    final Vector load;

    /** ν K. The other scalar matrices share its pattern. */
    public final Matrix stiffness;

    /** One for each node at which the velocity is unknown, and zero for the others. */
    public final Vector free;

    /** From the velocities to their parts across slip facets and back, for one field and for two, or nothing. */
    private final List<Matrix> normals;

    /** What is made on the device belongs to the backend's scope. */
    public Stokes(Backend backend, DiscreteProblem problem) {
        this.backend = backend;
        this.problem = problem;
        pool = new VectorPool(backend);
        matrices = problem.stokes();
        space = problem.space();
        cells = CellKernels.on(backend, problem.cells());
        setUp = SetUpKernels.beside(cells, matrices);
        load = backend.vector(problem.load());
        stiffness = backend.matrix(matrices.stiffness(), space.width());
        divergence = backend.matrix(matrices.divergence(), 2);
        gradient = backend.matrix(matrices.gradient(), 2);
        free = backend.vector(space.free());
        Csr rows = space.slip().normals();
        Stream<Csr> both = rows.rows() == 0 ? Stream.of() : Stream.of(rows, rows.transpose());
        normals = both.map(each -> backend.matrix(each, 1))
                .flatMap(each -> Stream.of(each, each.withWidth(2)))
                .toList();
    }

    public Vector velocities(Vector flow) {
        return space.layout().velocities(flow);
    }

    /** The cost of a misfit whose χ² sums to two. It is the same in all experiments. */
    public double unit() {
        return problem.given().target().unit() * space.meanTurn();
    }

    /** The root mean square of the state's speed at the nodes. */
    public double speed(Vector flow) {
        double squares = backend.dot(space.layout().byVelocity().block(FlowSpace.STATE), flow, flow);
        return Math.sqrt(squares / backend.team().sum(space.nodeCount()));
    }

    /** ρ U L / ν for that speed U, and L = |Ω| / |∂Ω|. */
    public double reynoldsNumber(Vector flow) {
        return problem.given().flow().density()
                * speed(flow)
                * Math.sqrt(2 / (matrices.viscosity() * matrices.wallDrag()));
    }

    /** The force less the left sides, for an A that holds ν K and the terms' scalar matrices. */
    void residual(Matrix a, Vector flow, Vector residual) {
        FlowLayout layout = space.layout();
        Block state = layout.byField().block(FlowSpace.STATE);
        backend.multiply(a, -1, velocities(flow), null, velocities(residual));
        backend.multiply(gradient, -1, layout.pressures(flow), velocities(residual), velocities(residual));
        backend.multiply(divergence, -1, velocities(flow), null, layout.pressures(residual));
        backend.addBlock(1, state, load, 1, state, residual);
    }

    /** Puts zeros in the rows of the fixed nodes. */
    public void dropFixed(Vector rows) {
        backend.scaleRows(1, free, velocities(rows), velocities(rows));
    }

    /** Takes the parts across slip facets out of the velocities of both fields, or of the state alone. */
    public void slip(Vector flow) {
        if (!normals.isEmpty()) {
            try (VectorPool.Lease scratch = pool.lease()) {
                FlowLayout layout = space.layout().of(flow);
                Vector velocities = layout.velocities(flow);
                Vector across =
                        scratch.vector(layout.fields() * space.slip().normals().rows());
                normals.get(layout.fields() - 1).apply(velocities, across);
                backend.multiply(normals.get(layout.fields() + 1), -1, across, velocities, velocities);
            }
        }
    }
}
