package brinkopt.model.discrete;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.sparse.Csr;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * A misfit whose Hessian is about w_c M, with one matrix M and a weight for each component that goes with the inverse
 * variance of its noise. The Newton matrix has M for all of them, so a coupling takes (1 - w_c) M back.
 */
abstract class VelocityMisfit implements Objective {
    final Stokes stokes;
    final Backend backend;
    final FlowSpace space;
    final double[] weights;
    final Matrix mass;
    private final Csr entries;

    VelocityMisfit(Stokes stokes, Csr entries, double factor) {
        this.stokes = stokes;
        this.entries = entries;
        backend = stokes.backend;
        space = stokes.space;
        weights = Arrays.stream(stokes.problem.given().target().weights())
                .map(weight -> factor * weight)
                .toArray();
        mass = stokes.stiffness.withValues(entries.values());
    }

    @Override
    public Optional<Matrix> scalarHessian() {
        return Optional.of(mass);
    }

    /** One component of one field. */
    Block slot(int component, int field) {
        return new Block("slot", 2 * component + field, space.width(), space.nodeCount());
    }

    List<Coupling> weighting() {
        Coupling coupling = new Coupling((x, y) -> takeBack(weights, x, y), this::takenBack);
        return Arrays.stream(weights).allMatch(weight -> weight == 1) ? List.of() : List.of(coupling);
    }

    /** Adds (1 - kept_c) M times the state of x to the adjoint's rows of y, and clears the rows of the fixed nodes. */
    void takeBack(double[] kept, Vector x, Vector y) {
        try (VectorPool.Lease scratch = stokes.pool.lease()) {
            Vector moments = stokes.velocities(scratch.vector(space.size()));
            mass.apply(stokes.velocities(x), moments);
            for (int c = 0; c < kept.length; c++) {
                backend.addBlock(1 - kept[c], slot(c, FlowSpace.STATE), moments, 1, slot(c, FlowSpace.ADJOINT), y);
            }
            stokes.dropFixed(y);
        }
    }

    /** The entries of (1 - w_c) M. */
    Coupling.Factors takenBack() {
        double[] factors = Arrays.stream(weights).map(weight -> 1 - weight).toArray();
        return new Coupling.Factors(Coupling.across(space, FlowSpace.ADJOINT, entries, factors));
    }
}
