package brinkopt.model;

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

/**
 * A misfit's Hessian w_c M, with one matrix M and a weight for each component. The Newton matrix has M for all of them,
 * so a coupling takes (1 - w_c) M back.
 */
record ScalarHessian(
        Backend backend,
        VectorPool pool,
        FlowSpace space,
        Constraints constraints,
        Csr entries,
        Matrix onDevice,
        double[] weights) {
    /** One component of one field. */
    Block slot(int component, int field) {
        return new Block("slot", 2 * component + field, space.width(), space.nodeCount());
    }

    List<Coupling> couplings() {
        return Arrays.stream(weights).allMatch(weight -> weight == 1)
                ? List.of()
                : List.of(new Coupling((x, y) -> takeBack(weights, x, y), this::takenBack));
    }

    void takeBackAll(Vector x, Vector y) {
        takeBack(new double[weights.length], x, y);
    }

    private void takeBack(double[] kept, Vector x, Vector y) {
        try (VectorPool.Lease scratch = pool.lease()) {
            Vector moments = space.layout().velocities(scratch.vector(space.size()));
            onDevice.apply(x, moments);
            backend.scaleRows(1, constraints.free(), moments, moments);
            for (int c = 0; c < kept.length; c++) {
                if (kept[c] != 1) {
                    backend.addBlock(1 - kept[c], slot(c, FlowSpace.STATE), moments, 1, slot(c, FlowSpace.ADJOINT), y);
                }
            }
        }
    }

    /** The entries of (1 - w_c) M. */
    Coupling.Factors takenBack() {
        return Coupling.Factors.across(
                space,
                FlowSpace.ADJOINT,
                entries,
                Arrays.stream(weights).map(weight -> 1 - weight).toArray());
    }
}
