package brinkopt.optimize.linear;

import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.ViscousSchur;
import brinkopt.fem.kernels.Permeability;
import brinkopt.fem.kernels.SetUpKernels;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.FixedMatrix;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Sparse;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.amg.RowSums;
import brinkopt.linalg.amg.Shift;
import brinkopt.mesh.Simplex;
import brinkopt.model.discrete.Stokes;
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
    final Stokes device;
    final StokesMatrices stokes;
    final FlowSpace space;
    final SetUpKernels kernels;
    final FlowMatrix matrix;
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

    /** The control's mean on each cell. A later iterate gets another array. */
    double[] control = new double[0];

    /** The walls' drag and the control. */
    final Vector drag;

    /** The inverse of a diagonal matrix with the scales of diag(A, S). Residuals weighted by it have no units apart. */
    final Vector weights;

    /** The rows of a shift that hold the velocity to the slip facets and have an axis's hoop term, or null. */
    final @Nullable Vector slip;

    /** The integral of each node's basis function. */
    private final Vector integrals;

    private final Vector walls;

    Workspace(Backend backend, FlowMatrix matrix, Vector weights, Precision precision, HostWork host) {
        this.backend = backend;
        this.weights = weights;
        this.matrix = matrix;
        this.precision = precision;
        this.host = host;
        device = matrix.stokes;
        stokes = device.matrices;
        space = device.space;
        kernels = device.setUp;
        layout = matrix.layout;
        gradient = working(matrix.gradient);
        Matrix mass = host.run(() -> backend.matrix(ViscousSchur.of(stokes), layout.fields()));
        pressureMass = new RowSums(
                backend, mass, layout.vertices(), null, precision, space.halos().vertices());
        in = backend.vector(layout.size(), precision);
        out = backend.vector(layout.size(), precision);
        cellDrag = host.run(this::cellDrag);
        walls = host.run(() -> backend.vector(cellDrag));
        drag = backend.vector(cellDrag.length);
        slip = space.slip().isEmpty() && !space.isAxisymmetric() ? null : host.run(() -> backend.vector(slipShift()));
        integrals = host.run(() -> backend.vector(space.lumped(space.reference().means())));
    }

    /** A matrix in this precision. */
    Sparse working(FixedMatrix original) {
        return precision == Precision.SINGLE ? backend.rounded(original) : original;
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
        Simplex simplex = new Simplex(space.mesh());
        double[] shares = space.reference().shares();
        for (int cell = 0; space.isAxisymmetric() && cell < space.mesh().cellCount(); cell++) {
            double hoop = stokes.viscosity()
                    * space.volume(cell)
                    / Math.pow(simplex.moveTo(cell).centroid()[FlowSpace.RADIAL], 2);
            for (int i = 0; i < shares.length; i++) {
                rows[(space.node(cell, i) + 1) * Shift.width(d) - 1] += hoop * shares[i];
            }
        }
        return rows;
    }

    private double[] cellDrag() {
        double[] drags = new double[space.mesh().cellCount()];
        space.cells().each(() -> {
            Simplex simplex = new Simplex(space.mesh());
            return cell -> drags[cell] = stokes.plateDrag()
                    + CELL_DRAG
                            * stokes.viscosity()
                            / Math.pow(simplex.moveTo(cell).diameter(), 2);
        });
        return drags;
    }

    /** Whether the drag on some cell has left that of an earlier control. A smoother adds the cell's walls. */
    boolean isStale(Staleness part, double[] before) {
        double shareOfCells = part == Staleness.SMOOTHER ? 1 : 0;
        return host.run(() -> {
            boolean stale = false;
            for (int cell = 0; cell < before.length && !stale; cell++) {
                double rest = stokes.wallDrag() + shareOfCells * cellDrag[cell];
                stale = part.isReached((rest + control[cell]) / (rest + before[cell]));
            }
            return backend.team().any(stale);
        });
    }

    void setControl(ScalarAssembly assembly) {
        control = assembly.cellControl;
        backend.add(1, walls, 1, assembly.means, drag);
    }

    /**
     * Finds the permeability κ that the pressure meets: the speed that a unit pressure gradient would drive. That
     * solves -ν Δκ + u κ = 1 with κ = 0 on the walls. It is 1/u deep in an obstacle, and Poiseuille's profile in a
     * channel. One cycle is accurate enough.
     */
    void probe(Preconditioner cycle, Permeability permeability) {
        try (VectorPool.Lease scratch = device.pool.lease()) {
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
        Block all = new Block("all", 0, 1, values.size());
        backend.addBlock(1, all, values, 0, new Block("slot", first, stride, values.size()), into);
    }
}
