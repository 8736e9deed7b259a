package brinkopt.optimize.linear;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.Element;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Halos;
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
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Preconditioners for the Brinkman matrix [A Bᵀ; B 0], applied to the state and the adjoint in one pass. */
final class BlockPreconditioner {
    /** Coarsening is the host's work, and the drag settles late. It waits so many updates, then twice as many. */
    private static final int WAIT = 5;

    /** Both parts of the Schur inverse are too small on average. GMRES gains from a spectrum centred at one. */
    static final double MASS_WEIGHT = 2.2;

    static final double DARCY_WEIGHT = 1.3;

    /** Bubbles that stand apart have eigenvalues near one, and the fine level's smoother aims no lower than this. */
    private static final double BUBBLE_LOWEST = 0.7;

    /** Of GMRES's fine smoother. More saves hardly an iteration, since the Schur complement sets the count. */
    private static final int FINE_DEGREE = 2;

    /** Of the smoother below the fine level, where a second sweep costs little. */
    static final int COARSE_DEGREE = 2;

    final Workspace shared;
    private final FlowSpace space;

    private final Csr embedding;
    private final Multigrid.Cycle symmetric;
    private final Permeability permeability;

    private Levels levels;

    /** The control that each part was last set up for. */
    private final Map<Staleness, double[]> controls = new EnumMap<>(Staleness.class);

    private int coarsenings;
    private int updates;

    /**
     * What stands on one coarsening, and the scope that it lives in. The diagonal form is symmetric positive definite.
     */
    record Levels(
            Backend scope,
            Coarsenings coarsenings,
            Multigrid velocity,
            Cycles cycles,
            SchurInverse schur,
            Preconditioner diagonal,
            Preconditioner triangular) {}

    /** The cycles for A. With a penalty on slip facets they need updates of their own. */
    record Cycles(Preconditioner symmetric, Preconditioner oneSided) {
        void update() {
            if (symmetric instanceof ShiftedCycle first && oneSided instanceof ShiftedCycle second) {
                first.update(Backend.Blend.TRIANGULAR);
                second.update(Backend.Blend.TRIANGULAR);
            }
        }
    }

    /** For the A that the workspace's matrix holds. */
    BlockPreconditioner(Workspace shared, @Nullable Coarsenings known) {
        this.shared = shared;
        space = shared.space;
        embedding = shared.host.run(() -> Transfer.linearEmbedding(space));
        symmetric = new Multigrid.Cycle(true, space.dimension() - 1, COARSE_DEGREE);
        permeability = new Permeability(shared.backend.vector(2 * shared.control.length), shared.drag, null);
        levels = coarsen(known);
        renewed(Staleness.LEVELS);
    }

    /** Follows a change of A. */
    void update() {
        if (++updates >= WAIT << coarsenings && isStale(Staleness.LEVELS)) {
            coarsenings++;
            levels.scope.close();
            levels = coarsen(null);
            renewed(Staleness.LEVELS);
        } else if (isStale(Staleness.VALUES)) {
            levels.velocity.updateLevels();
            levels.cycles.update();
            shared.probe(levels.cycles.symmetric, permeability);
            levels.schur.update();
            renewed(Staleness.VALUES);
        } else if (isStale(Staleness.SMOOTHER)) {
            levels.velocity.updateSmoother();
            levels.cycles.update();
            controls.put(Staleness.SMOOTHER, shared.control);
        }
    }

    private boolean isStale(Staleness part) {
        return shared.isStale(part, requireNonNull(controls.get(part)));
    }

    /** After a part and the cheaper ones have been set up. */
    private void renewed(Staleness dearest) {
        EnumSet.range(Staleness.SMOOTHER, dearest).forEach(part -> controls.put(part, shared.control));
        updateWeights();
    }

    /** They are replaced when the drag has changed much. */
    Levels levels() {
        return levels;
    }

    /** For the next mesh, unless the drag has outgrown them or processes share them. */
    Optional<Coarsenings> coarsenings() {
        return space.subdomain() != null || isStale(Staleness.LEVELS)
                ? Optional.empty()
                : Optional.of(levels.coarsenings);
    }

    private Hierarchy hierarchy(@Nullable Coarsenings known) {
        if (known == null) {
            return Hierarchy.coarsen(
                    shared.matrix.entries(shared.matrix.velocity),
                    embedding,
                    space.halos().nodes());
        }
        Csr linear = Transfer.betweenFreeVertices(
                space, shared.stokes.pressurePattern().rows(), space);
        return known.velocity()
                .after(embedding, linear)
                .below(shared.stokes.pattern().rows());
    }

    private Levels coarsen(@Nullable Coarsenings known) {
        Backend scope = shared.backend.scope();
        Hierarchy hierarchy = shared.host.run(() -> hierarchy(known));
        boolean apart = !scope.team().any(!shared.host.run(this::bubblesStandApart));
        double lowest = apart ? BUBBLE_LOWEST : Multigrid.LOWEST;
        Halos halos = space.halos();
        Multigrid.Form form =
                new Multigrid.Form(shared.layout.width(), shared.precision, lowest, halos.nodes(), halos.vertices());
        Multigrid velocity =
                new Multigrid(scope, hierarchy, shared.matrix.velocity, shared.device.free, form, shared.host);
        Multigrid.Cycle oneSided = new Multigrid.Cycle(false, apart ? 1 : FINE_DEGREE, COARSE_DEGREE);
        Cycles cycles = new Cycles(cycle(velocity, symmetric), cycle(velocity, oneSided));
        cycles.update();
        shared.probe(cycles.symmetric, permeability);
        SchurInverse schur = new SchurInverse(scope, shared, permeability, known == null ? null : known.pressure());
        Preconditioner centred = schur.weighted(-MASS_WEIGHT, -DARCY_WEIGHT);
        BrinkmanInverse diagonal = new BrinkmanInverse(scope, shared, cycles.symmetric, schur.symmetric());
        BrinkmanInverse triangular = new BrinkmanInverse(scope, shared, cycles.oneSided, centred);
        Coarsenings found = known != null
                ? known
                : new Coarsenings(
                        space, space.mesh().vertexCount(), hierarchy.transfers().from(1), schur.transfers);
        return new Levels(scope, found, velocity, cycles, schur, diagonal.diagonal(), triangular.triangular());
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
        try (VectorPool.Lease scratch = shared.device.pool.lease()) {
            Vector diagonal = scratch.vector(layout.vertices());
            levels.schur.inverseDiagonal(diagonal);
            for (int field = 0; field < layout.fields(); field++) {
                shared.spread(diagonal, layout.velocitySize() + field, layout.fields(), shared.weights);
            }
        }
    }

    /** MINI's bubbles are orthogonal to P1 in K. Where drag adds little to that, one sweep solves for them. */
    private boolean bubblesStandApart() {
        if (space.element() != Element.MINI) {
            return false;
        }
        Csr a = shared.matrix.entries(shared.matrix.velocity);
        boolean apart = true;
        for (int cell = 0; apart && cell < space.mesh().cellCount(); cell++) {
            int bubble = space.node(cell, space.nodesPerCell() - 1);
            int place = a.find(bubble, bubble);
            apart = !Staleness.SMOOTHER.isReached(
                    a.values()[place] / shared.stokes.stiffness().values()[place]);
        }
        return apart;
    }
}
