package brinkopt.optimize.linear;

import brinkopt.fem.kernels.Permeability;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Halo;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.amg.Chebyshev;
import brinkopt.linalg.amg.Hierarchy;
import brinkopt.linalg.amg.Multigrid;
import brinkopt.linalg.amg.Transfers;
import brinkopt.model.discrete.Term;
import brinkopt.sparse.Csr;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An approximate inverse of the Schur complement B A⁻¹ Bᵀ: ν M⁻¹ + L⁻¹ as with Cahouet and Chabard, where M is the
 * pressure mass matrix, scaled as {@link ViscousSchur} says, and L the Laplacian weighted by a permeability κ. The
 * second term takes over where the flow is Darcy's, be it through a large control or along a narrow channel.
 */
final class SchurInverse {
    /** The mass matrix is well conditioned: two steps invert it better than it approximates the Schur complement. */
    private static final int MASS_STEPS = 2;

    /** The cheapest symmetric cycle, for the same reason. */
    private static final Multigrid.Cycle SYMMETRIC = new Multigrid.Cycle(true, 1, 1);

    /** GMRES needs no symmetry, and takes no more iterations with this one. */
    private static final Multigrid.Cycle ONE_SIDED = new Multigrid.Cycle(false, 1, BlockPreconditioner.COARSE_DEGREE);

    /** A share of a diagonal entry: far above the rounding errors in the sum of L, and too weak to sway coarsening. */
    private static final double SPRING = 1e-4;

    final Transfers transfers;
    private final Backend backend;
    private final Workspace shared;
    private final Permeability permeability;
    private final Chebyshev mass;
    private final Matrix matrix;
    private final Multigrid laplacian;
    private final Vector scratch;
    private final Halo halo;

    /** Where the springs stand among the values of L. */
    private final int[] springs;

    /** What the terms that hold the velocity add to them. */
    private final @Nullable Vector leaks;

    /** With the transfers of a coarser mesh, or with its own. */
    SchurInverse(Backend backend, Workspace shared, Permeability permeability, @Nullable Transfers known) {
        this.backend = backend;
        this.shared = shared;
        this.permeability = permeability;
        int fields = shared.layout.fields();
        halo = shared.space.halos().vertices();
        // The lumped mass matrix bounds the full one from above, and 1 / (d + 2) of it from below.
        mass = new Chebyshev(shared.pressureMass, 1.0 / (shared.layout.dimension() + 2));
        Csr pattern = shared.stokes.pressurePattern().newMatrix();
        matrix = shared.host.run(() -> backend.matrix(pattern, fields));
        List<Term.Hold> holds = shared.matrix.holds;
        double[] diagonal = new double[holds.isEmpty() ? 0 : pattern.entries()];
        holds.forEach(hold ->
                IntStream.range(0, pattern.rows()).forEach(i -> diagonal[pattern.find(i, i)] += hold.leaks()[i]));
        leaks = holds.isEmpty() ? null : backend.vector(diagonal);
        shared.kernels.laplacian(permeability, matrix.values());
        springs = shared.host.run(() -> shared.space.modes().anchors(ownDiagonal(pattern)).stream()
                .map(vertex -> pattern.find(vertex, vertex))
                .toArray());
        holdConstants();
        Hierarchy hierarchy = shared.host.run(() -> known == null ? coarsen(pattern) : known.below(pattern));
        transfers = hierarchy.transfers();
        Multigrid.Form form = new Multigrid.Form(fields, shared.precision, Multigrid.LOWEST, halo, halo);
        laplacian = new Multigrid(backend, hierarchy, matrix, null, form, shared.host);
        scratch = backend.vector(fields * pattern.rows(), shared.precision);
    }

    private Hierarchy coarsen(Csr pattern) {
        Csr entries = pattern.withValues(matrix.values().read());
        // The zeros of an isotropic L come from right angles, and so they stay.
        return Hierarchy.coarsen(permeability.response() == null ? entries.withoutZeros() : entries, null, halo)
                .onPatternOf(entries);
    }

    /** For a permeability that is the inverse of this drag on each cell. */
    static SchurInverse ofDrag(Workspace shared, Vector drag) {
        return new SchurInverse(
                shared.backend, shared, new Permeability(shared.backend.vector(2 * drag.size()), drag, null), null);
    }

    /** With zeros at the ghosts, so that each process of a team has a spring of its own. */
    private double[] ownDiagonal(Csr pattern) {
        double[] diagonal = pattern.withValues(matrix.values().read()).diagonal();
        Arrays.setAll(diagonal, vertex -> halo.owns(vertex) ? diagonal[vertex] : 0);
        return diagonal;
    }

    /** Follows a change of the permeability. */
    void update() {
        shared.kernels.laplacian(permeability, matrix.values());
        holdConstants();
        laplacian.updateLevels();
    }

    /**
     * Makes L regular, with a spring at the stiffest vertex of each enclosed part. On a consistent load that changes
     * only the constant. Without it, a part that coarsens to one point would leave rounding noise to invert.
     */
    private void holdConstants() {
        if (leaks != null) {
            backend.add(1, matrix.values(), 1, leaks, matrix.values());
        }
        for (int place : springs) {
            Vector entry = matrix.values().slice(place, 1);
            backend.scale(1 + SPRING, entry, entry);
        }
    }

    /** A diagonal matrix of the same local scale. */
    void inverseDiagonal(Vector diagonal) {
        backend.add(1, shared.pressureMass.inverse(), 1, laplacian.inverseDiagonal(), diagonal);
    }

    /** ν M⁻¹. */
    void viscous(Vector b, Vector x) {
        mass.fromZero(MASS_STEPS, b, x, scratch);
        halo.update(x);
    }

    /** L⁻¹, for GMRES. */
    void darcy(Vector b, Vector x) {
        laplacian.cycle(ONE_SIDED).apply(b, x);
    }

    /** The whole sum, which is symmetric positive definite. */
    Preconditioner symmetric() {
        return sum(1, 1, SYMMETRIC);
    }

    /** massWeight ν M⁻¹ + darcyWeight L⁻¹, for GMRES. */
    Preconditioner weighted(double massWeight, double darcyWeight) {
        return sum(massWeight, darcyWeight, ONE_SIDED);
    }

    private Preconditioner sum(double massWeight, double darcyWeight, Multigrid.Cycle cycle) {
        return (b, x) -> {
            viscous(b, x);
            laplacian.cycle(cycle).apply(b, scratch);
            backend.add(massWeight, x, darcyWeight, scratch, x);
        };
    }
}
