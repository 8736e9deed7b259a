package brinkopt.optimize.linear;

import brinkopt.fem.Element;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Permeability;
import brinkopt.fem.PressureMatrices;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.Transfer;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.amg.Hierarchy;
import brinkopt.linalg.amg.Multigrid;
import brinkopt.linalg.amg.RowSums;
import brinkopt.sparse.Csr;
import java.util.Arrays;

/** Preconditioners for the Brinkman matrix [A Bᵀ; B 0], applied to the state and the adjoint in one pass. */
final class BlockPreconditioner {
    /** Factors by which the drag on some cell may change before the coarse matrices, or all levels, are made anew. */
    private static final double NEW_VALUES = 1.5;

    private static final double NEW_LEVELS = 10;

    /** Both parts of the Schur inverse are too small on average. GMRES gains from a spectrum centred at one. */
    static final double MASS_WEIGHT = 2.2;

    private static final double DARCY_WEIGHT = 1.3;

    /** Drag is slight where it raises a bubble's stiffness by less than this factor. */
    private static final double SLIGHT_DRAG = 1.02;

    /** The bubbles' eigenvalues are then near one, and the fine level's smoother aims no lower than this. */
    private static final double BUBBLE_LOWEST = 0.7;

    /** Of the smoother below the fine level, where a second sweep costs little. */
    static final int COARSE_DEGREE = 2;

    private final Backend backend;
    private final StokesMatrices stokes;
    private final FlowSpace space;
    private final NewtonOperator matrix;
    private final FlowLayout layout;
    private final Csr embedding;
    final PressureMatrices pressureMatrices;
    final PermeabilityProbe probe;
    private final Vector load;
    private final Vector weights;
    private final Multigrid.Cycle symmetric;

    private Backend velocityScope;
    private Backend pressureScope;
    private Multigrid velocity;
    private Multigrid.Cycle oneSided;

    private Preconditioner diagonal;
    private Preconditioner triangular;
    private double[] controlOfLevels;
    private double[] controlOfValues;

    BlockPreconditioner(Backend backend, StokesMatrices stokes, NewtonOperator matrix, Linearization first) {
        this.backend = backend;
        this.stokes = stokes;
        this.space = stokes.space();
        this.matrix = matrix;
        layout = matrix.layout;
        embedding = Transfer.linearEmbedding(space);
        pressureMatrices = new PressureMatrices(space);
        probe = new PermeabilityProbe(stokes, layout);
        load = backend.vector(layout.velocitySize());
        weights = backend.vector(layout.size());
        symmetric = new Multigrid.Cycle(true, space.dimension() - 1, COARSE_DEGREE);
        buildVelocity(first);
        buildPressure(first);
    }

    void update(Linearization next) {
        if (drift(controlOfLevels, next.cellControl()) > NEW_LEVELS) {
            velocityScope.close();
            buildVelocity(next);
        } else if (drift(controlOfValues, next.cellControl()) > NEW_VALUES) {
            velocity.updateLevels(next.velocity());
        } else {
            velocity.updateSmoother(next.velocity());
            return;
        }
        pressureScope.close();
        buildPressure(next);
    }

    /** Symmetric positive definite. */
    Preconditioner diagonal() {
        return diagonal;
    }

    Preconditioner triangular() {
        return triangular;
    }

    /** The levels for A. They are replaced when the drag has changed much. */
    Multigrid velocity() {
        return velocity;
    }

    /** The inverse of a diagonal matrix with the scales of diag(A, S). Residuals weighted by it have no units apart. */
    Vector weights() {
        return weights;
    }

    private double drift(double[] before, double[] now) {
        double largest = 1;
        for (int cell = 0; cell < now.length; cell++) {
            double ratio = (stokes.wallDrag() + now[cell]) / (stokes.wallDrag() + before[cell]);
            largest = Math.max(largest, Math.max(ratio, 1 / ratio));
        }
        return largest;
    }

    private void buildVelocity(Linearization at) {
        controlOfLevels = at.cellControl();
        velocityScope = backend.scope();
        Hierarchy hierarchy = Hierarchy.coarsen(at.velocity(), embedding);
        boolean apart = bubblesStandApart(at.velocity());
        // More smoothing saves hardly an iteration, since the Schur complement sets the count.
        oneSided = new Multigrid.Cycle(false, apart ? 1 : space.dimension(), COARSE_DEGREE);
        double lowest = apart ? BUBBLE_LOWEST : Multigrid.LOWEST;
        velocity = new Multigrid(
                velocityScope, hierarchy, matrix.velocity, node -> !space.isFixed(node), layout.width(), lowest);
    }

    /** MINI's bubbles are orthogonal to P1 in K. Where drag adds little to that, one sweep solves for them. */
    private boolean bubblesStandApart(Csr a) {
        boolean apart = space.element() == Element.MINI;
        for (int cell = 0; apart && cell < space.mesh().cellCount(); cell++) {
            int bubble = space.node(cell, space.nodesPerCell() - 1);
            int place = a.find(bubble, bubble);
            apart = a.values()[place] < SLIGHT_DRAG * stokes.stiffness().values()[place];
        }
        return apart;
    }

    private void buildPressure(Linearization at) {
        controlOfValues = at.cellControl();
        pressureScope = backend.scope();
        SchurInverse schur = new SchurInverse(
                pressureScope,
                pressureMatrices,
                stokes,
                layout.fields(),
                Permeability.isotropic(permeability(at.cellControl())));
        diagonal = BrinkmanInverse.diagonal(pressureScope, layout, this::symmetricCycle, schur.weighted(1, 1));
        triangular = BrinkmanInverse.triangular(
                pressureScope,
                matrix,
                (r, x) -> velocity.apply(oneSided, r, x),
                schur.weighted(-MASS_WEIGHT, -DARCY_WEIGHT),
                load);
        double[] byNode = RowSums.inverse(at.velocity(), node -> !space.isFixed(node));
        double[] all = new double[layout.size()];
        for (int node = 0; node < byNode.length; node++) {
            Arrays.fill(all, node * layout.width(), (node + 1) * layout.width(), byNode[node]);
        }
        for (int k = layout.velocitySize(); k < all.length; k++) {
            all[k] = schur.inverseDiagonal()[(k - layout.velocitySize()) / layout.fields()];
        }
        weights.upload(all);
    }

    private void symmetricCycle(Vector r, Vector x) {
        velocity.apply(symmetric, r, x);
    }

    private double[] permeability(double[] cellControl) {
        double[] speeds = probe.speeds(this::symmetricCycle, 0, load, layout.velocities(weights));
        double[] permeability = new double[cellControl.length];
        Arrays.setAll(
                permeability, cell -> Math.max(speeds[cell * space.dimension()], probe.least(cell, cellControl[cell])));
        return permeability;
    }
}
