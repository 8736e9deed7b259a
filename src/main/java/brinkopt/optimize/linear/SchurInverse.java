package brinkopt.optimize.linear;

import brinkopt.fem.Permeability;
import brinkopt.fem.PressureMatrices;
import brinkopt.fem.PressureModes;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.amg.Chebyshev;
import brinkopt.linalg.amg.Hierarchy;
import brinkopt.linalg.amg.Multigrid;
import brinkopt.linalg.amg.RowSums;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;

/**
 * An approximate inverse of the Schur complement B A⁻¹ Bᵀ: ν M⁻¹ + L⁻¹ as with Cahouet and Chabard, where M is the
 * pressure mass matrix and L the Laplacian weighted by a permeability κ. The second term takes over where the flow is
 * Darcy's, be it through a large control or along a narrow channel.
 */
final class SchurInverse {
    /** The mass matrix is well conditioned: two steps invert it better than it approximates the Schur complement. */
    private static final int MASS_STEPS = 2;

    /** The cheapest symmetric cycle, for the same reason. */
    private static final Multigrid.Cycle CYCLE = new Multigrid.Cycle(true, 1, 1);

    /** A share of a diagonal entry: far above the rounding errors in the sum of L, and too weak to sway coarsening. */
    private static final double SPRING = 1e-4;

    private final Backend backend;
    private final Chebyshev mass;
    private final Multigrid laplacian;
    private final Vector scratch;
    private final double[] inverseDiagonal;

    SchurInverse(
            Backend backend, PressureMatrices matrices, StokesMatrices stokes, int fields, Permeability permeability) {
        this.backend = backend;
        Csr massEntries = matrices.mass(1 / stokes.viscosity());
        // The lumped mass matrix bounds the full one from above, and 1 / (d + 2) of it from below.
        double lowest = 1.0 / (stokes.space().dimension() + 2);
        mass = new Chebyshev(
                new RowSums(backend, backend.matrix(massEntries, fields), massEntries, row -> true), lowest);
        Csr entries = matrices.laplacian(permeability);
        holdConstants(entries, stokes.space().modes());
        laplacian = new Multigrid(
                backend,
                Hierarchy.coarsen(entries, null),
                backend.matrix(entries, fields),
                row -> true,
                fields,
                Multigrid.LOWEST);
        scratch = backend.vector(fields * entries.rows());
        inverseDiagonal = RowSums.inverse(massEntries, row -> true);
        Kernels.PLAIN.axpy(1, RowSums.inverse(entries, row -> true), 0, inverseDiagonal, 0, entries.rows());
    }

    /**
     * Makes L regular, with a spring at the stiffest vertex of each enclosed part. On a consistent load that changes
     * only the constant. Without it, a part that coarsens to one point would leave rounding noise to invert.
     */
    private static void holdConstants(Csr laplacian, PressureModes modes) {
        for (int vertex : modes.anchors(laplacian.diagonal()).stream().toArray()) {
            laplacian.values()[laplacian.find(vertex, vertex)] *= 1 + SPRING;
        }
    }

    /** A diagonal matrix of the same local scale. */
    double[] inverseDiagonal() {
        return inverseDiagonal;
    }

    /** massWeight ν M⁻¹ + darcyWeight L⁻¹. */
    Preconditioner weighted(double massWeight, double darcyWeight) {
        return (b, x) -> {
            mass.fromZero(MASS_STEPS, b, x, scratch);
            laplacian.apply(CYCLE, b, scratch);
            backend.add(massWeight, x, darcyWeight, scratch, x);
        };
    }
}
