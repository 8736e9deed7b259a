package brinkopt.optimize.linear;

import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.kernels.Permeability;
import brinkopt.fem.kernels.SetUpKernels;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Sparse;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.amg.RowSums;
import brinkopt.linalg.amg.Shift;
import brinkopt.mesh.Simplex;
import brinkopt.model.Model;
import brinkopt.runtime.HostWork;
import brinkopt.sparse.Csr;
import org.jspecify.annotations.Nullable;

/** What the preconditioners of one mesh share, in one precision. It lives as long as its scope. */
final class Workspace {
    /** A cell between walls has about the drag of a pipe of its width, this many ν/h². */
    private static final double CELL_DRAG = 20;

    /** Times a node's stiffness. The counts hardly depend on it, since the operator projects exactly. */
    private static final double SLIP_PENALTY = 2;

    final Backend backend;
    final Model model;
    final StokesMatrices stokes;
    final FlowSpace space;
    final SetUpKernels kernels;
    final NewtonOperator matrix;
    final FlowLayout layout;
    final Precision precision;
    final HostWork host;
    final Sparse gradient;
    final RowSums pressureMass;

    /** A preconditioner's argument and result. A recording needs them fixed. */
    final Vector in;

    final Vector out;

    /** The drag of walls around each cell. No permeability is less than its inverse. */
    final double[] cellDrag;

    /** That and the control. */
    final Vector drag;

    /** The inverse of a diagonal matrix with the scales of diag(A, S). Residuals weighted by it have no units apart. */
    final Vector weights;

    /** The rows of a shift that hold the velocity to the slip facets, if there are any. */
    final @Nullable Vector slip;

    /** The integral of each node's basis function. */
    private final Vector integrals;

    private final Vector walls;

    Workspace(Backend backend, Model model, NewtonOperator matrix, Precision precision, HostWork host) {
        this.backend = backend;
        this.model = model;
        this.matrix = matrix;
        this.precision = precision;
        this.host = host;
        stokes = model.problem().stokes();
        space = model.space();
        kernels = model.drag().setUp();
        layout = matrix.layout;
        gradient = precision == Precision.SINGLE ? backend.rounded(matrix.gradient) : matrix.gradient;
        pressureMass = new RowSums(
                backend,
                host.run(() -> backend.matrix(stokes.pressureMass(), layout.fields())),
                layout.vertices(),
                null,
                precision,
                space.halos().vertices());
        in = backend.vector(layout.size(), precision);
        out = backend.vector(layout.size(), precision);
        weights = backend.vector(layout.size());
        cellDrag = host.run(this::cellDrag);
        walls = host.run(() -> backend.vector(cellDrag));
        drag = backend.vector(cellDrag.length);
        slip = space.slip().isEmpty() ? null : host.run(() -> backend.vector(slipShift()));
        integrals = host.run(() -> backend.vector(space.lumped(space.reference().means())));
    }

    private double[] slipShift() {
        int d = space.dimension();
        double[] rows = new double[space.nodeCount() * Shift.width(d)];
        Csr normal = space.slip().projector();
        for (int i = 0; i < normal.rows(); i++) {
            for (int k = normal.starts()[i]; k < normal.starts()[i + 1]; k++) {
                rows[i / d * Shift.width(d) + 1 + i % d * d + normal.indices()[k] % d] =
                        SLIP_PENALTY * stokes.stiffness().get(i / d, i / d) * normal.values()[k];
            }
        }
        return rows;
    }

    private double[] cellDrag() {
        double[] drags = new double[space.mesh().cellCount()];
        space.cells().each(() -> {
            Simplex simplex = new Simplex(space.mesh());
            return cell -> drags[cell] = CELL_DRAG
                    * stokes.viscosity()
                    / Math.pow(simplex.moveTo(cell).diameter(), 2);
        });
        return drags;
    }

    /** The largest factor by which the drag on a cell differs between two controls. */
    double drift(double[] before, double[] now) {
        return drift(0, before, now);
    }

    /** The same with the drag of walls around each cell, beside which a smoother sees the control. */
    double localDrift(double[] before, double[] now) {
        return drift(1, before, now);
    }

    private double drift(double shareOfCells, double[] before, double[] now) {
        return host.run(() -> {
            double largest = 1;
            double least = 1;
            for (int cell = 0; cell < now.length; cell++) {
                double rest = stokes.wallDrag() + shareOfCells * cellDrag[cell];
                double ratio = (rest + now[cell]) / (rest + before[cell]);
                largest = ratio > largest ? ratio : largest;
                least = ratio < least ? ratio : least;
            }
            return backend.team().largest(Math.max(largest, 1 / least));
        });
    }

    void setControl(Vector byCell) {
        backend.add(1, walls, 1, byCell, drag);
    }

    /**
     * Finds the permeability κ that the pressure meets: the speed that a unit pressure gradient would drive. That
     * solves -ν Δκ + u κ = 1 with κ = 0 on the walls. It is 1/u deep in an obstacle, and Poiseuille's profile in a
     * channel. One cycle is accurate enough.
     */
    void probe(Preconditioner cycle, Permeability permeability) {
        try (VectorPool.Lease scratch = model.pool().lease()) {
            Vector wide = scratch.vector(space.size()).slice(0, layout.velocitySize());
            for (int axis = 0; axis < (permeability.response() == null ? 1 : layout.dimension()); axis++) {
                backend.zero(wide);
                spread(integrals, axis * layout.fields(), layout.width(), wide);
                backend.scale(1, wide, layout.velocities(in));
                cycle.apply(layout.velocities(in), layout.velocities(out));
                backend.scale(1, layout.velocities(out), wide);
                kernels.addSpeeds(wide, axis, permeability);
            }
        }
    }

    /** Copies a vector to every so many places of a longer one. */
    void spread(Vector values, int first, int stride, Vector into) {
        backend.addBlock(
                1,
                new Block("all", 0, 1, values.size()),
                values,
                0,
                new Block("slot", first, stride, values.size()),
                into);
    }
}
