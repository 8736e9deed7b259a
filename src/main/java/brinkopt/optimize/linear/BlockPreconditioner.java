package brinkopt.optimize.linear;

import brinkopt.fem.Element;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.Transfer;
import brinkopt.fem.kernels.Permeability;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.amg.Hierarchy;
import brinkopt.linalg.amg.Multigrid;
import brinkopt.linalg.amg.ShiftedCycle;
import brinkopt.sparse.Csr;
import java.util.stream.Stream;

/** Preconditioners for the Brinkman matrix [A Bᵀ; B 0], applied to the state and the adjoint in one pass. */
final class BlockPreconditioner {
    /** Factors by which the drag on some cell may change before the coarse matrices, or all levels, are made anew. */
    private static final double NEW_VALUES = 1.5;

    private static final double NEW_LEVELS = 10;

    /** The same for the fine smoother, whose matrix may lag by less than it leaves of an error. */
    private static final double NEW_SMOOTHER = 1.02;

    /**
     * Coarsening is the host's work, so a mesh gets few new ones. Old transfers cost less than a tenth more iterations.
     */
    private static final int NEW_COARSENINGS = 3;

    /** The first waits for so many updates, and each further one for twice as many, since the drag settles late. */
    private static final int WAIT = 5;

    /** Both parts of the Schur inverse are too small on average. GMRES gains from a spectrum centred at one. */
    static final double MASS_WEIGHT = 2.2;

    static final double DARCY_WEIGHT = 1.3;

    /** Drag is slight where it raises a bubble's stiffness by less than this factor. */
    private static final double SLIGHT_DRAG = 1.02;

    /** The bubbles' eigenvalues are then near one, and the fine level's smoother aims no lower than this. */
    private static final double BUBBLE_LOWEST = 0.7;

    /** Of GMRES's fine smoother. More saves hardly an iteration, since the Schur complement sets the count. */
    private static final int FINE_DEGREE = 2;

    /** Of the smoother below the fine level, where a second sweep costs little. */
    static final int COARSE_DEGREE = 2;

    final Workspace shared;
    private final FlowSpace space;
    private final StokesMatrices stokes;
    private final Csr embedding;
    private final Multigrid.Cycle symmetric;
    private final Permeability permeability;

    private Levels levels;
    private double[] controlOfLevels;
    private double[] controlOfValues;
    private double[] controlOfSmoother;
    private int coarsenings;
    private int updates;

    /**
     * What stands on one coarsening, and the scope that it lives in. The diagonal form is symmetric positive definite.
     */
    record Levels(
            Backend scope,
            Multigrid velocity,
            Cycles cycles,
            SchurInverse schur,
            Preconditioner diagonal,
            Preconditioner triangular) {}

    /** The cycles for A. Those with a penalty on slip facets need updates of their own. */
    record Cycles(Preconditioner symmetric, Preconditioner oneSided) {
        void update() {
            Stream.of(symmetric, oneSided)
                    .filter(ShiftedCycle.class::isInstance)
                    .map(ShiftedCycle.class::cast)
                    .forEach(ShiftedCycle::update);
        }
    }

    /** For the A that the workspace's matrix holds. */
    BlockPreconditioner(Workspace shared, double[] cellControl) {
        this.shared = shared;
        space = shared.space;
        stokes = shared.stokes;
        embedding = shared.host.run(() -> Transfer.linearEmbedding(space));
        symmetric = new Multigrid.Cycle(true, space.dimension() - 1, COARSE_DEGREE);
        permeability = new Permeability(shared.backend.vector(2 * cellControl.length), shared.drag, null);
        levels = coarsen();
        controlOfLevels = cellControl;
        controlOfValues = cellControl;
        controlOfSmoother = cellControl;
        updateWeights();
    }

    /** Follows a change of A. */
    void update(double[] cellControl) {
        updates++;
        double drift = shared.drift(controlOfValues, cellControl);
        if (coarsenings < NEW_COARSENINGS
                && updates >= WAIT << coarsenings
                && shared.drift(controlOfLevels, cellControl) > NEW_LEVELS) {
            coarsenings++;
            levels.scope.close();
            levels = coarsen();
            controlOfLevels = cellControl;
        } else if (drift > NEW_VALUES) {
            levels.velocity.updateLevels();
            levels.cycles.update();
            shared.probe(levels.cycles.symmetric, permeability);
            levels.schur.update();
        } else {
            if (shared.localDrift(controlOfSmoother, cellControl) > NEW_SMOOTHER) {
                levels.velocity.updateSmoother();
                levels.cycles.update();
                controlOfSmoother = cellControl;
            }
            return;
        }
        controlOfSmoother = cellControl;
        controlOfValues = cellControl;
        updateWeights();
    }

    /** They are replaced when the drag has changed much. */
    Levels levels() {
        return levels;
    }

    private Levels coarsen() {
        Backend scope = shared.backend.scope();
        Csr entries = shared.host.run(shared.matrix::velocityEntries);
        Hierarchy hierarchy = shared.host.run(
                () -> Hierarchy.coarsen(entries, embedding, space.halos().nodes()));
        boolean apart = !scope.team().any(!shared.host.run(() -> bubblesStandApart(entries)));
        Multigrid.Form form = new Multigrid.Form(
                shared.layout.width(),
                shared.precision,
                apart ? BUBBLE_LOWEST : Multigrid.LOWEST,
                space.halos().nodes(),
                space.halos().vertices());
        Multigrid velocity =
                new Multigrid(scope, hierarchy, shared.matrix.velocity, shared.model.free(), form, shared.host);

        Multigrid.Cycle oneSided = new Multigrid.Cycle(false, apart ? 1 : FINE_DEGREE, COARSE_DEGREE);
        Cycles cycles = new Cycles(cycle(velocity, symmetric), cycle(velocity, oneSided));
        cycles.update();
        shared.probe(cycles.symmetric, permeability);
        SchurInverse schur = new SchurInverse(scope, shared, permeability);
        return new Levels(
                scope,
                velocity,
                cycles,
                schur,
                new BrinkmanInverse(scope, shared, cycles.symmetric, schur.weighted(1, 1)).diagonal(),
                new BrinkmanInverse(scope, shared, cycles.oneSided, schur.weighted(-MASS_WEIGHT, -DARCY_WEIGHT))
                        .triangular());
    }

    private Preconditioner cycle(Multigrid velocity, Multigrid.Cycle kind) {
        if (shared.slip == null) {
            return velocity.cycle(kind);
        }
        ShiftedCycle cycle = new ShiftedCycle(velocity, kind, space.dimension(), null);
        shared.backend.scale(1, shared.slip, cycle.shift());
        return cycle;
    }

    private void updateWeights() {
        FlowLayout layout = shared.layout;
        for (int slot = 0; slot < layout.width(); slot++) {
            shared.spread(levels.velocity.inverseDiagonal(), slot, layout.width(), shared.weights);
        }
        try (VectorPool.Lease scratch = shared.model.pool().lease()) {
            Vector diagonal = scratch.vector(layout.vertices());
            levels.schur.inverseDiagonal(diagonal);
            for (int field = 0; field < layout.fields(); field++) {
                shared.spread(diagonal, layout.velocitySize() + field, layout.fields(), shared.weights);
            }
        }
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
}
