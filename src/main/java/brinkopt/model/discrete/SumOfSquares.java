package brinkopt.model.discrete;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.linalg.Halo;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * ½ Σ w e² for errors e that are linear in the state and the data, with its derivatives.
 *
 * @param halo of the errors, which processes may share
 */
record SumOfSquares(Stokes stokes, Halo halo, Vector weights, Errors errors, Transpose transpose) {
    interface Errors {
        /** What is seen of a flow, less a multiple of the data. */
        Vector of(Vector flow, double ofData, VectorPool.Lease memory);
    }

    interface Transpose {
        /** Adds a multiple of what weighted errors, which it may overwrite, give the adjoint's rows. */
        void add(double factor, Vector weighted, Vector residual);
    }

    /** Subtracts the Hessian times x from y. */
    void subtractProduct(Vector x, Vector y) {
        addMoments(-1, x, 0, y);
    }

    private void addMoments(double factor, Vector flow, double ofData, Vector residual) {
        try (VectorPool.Lease scratch = stokes.pool.lease()) {
            Vector weighted = errors.of(flow, ofData, scratch);
            stokes.backend.scaleRows(1, weights, weighted, weighted);
            transpose.add(factor, weighted, residual);
        }
    }

    /** With the couplings that stand for the Hessian, and what it adds to the estimators. */
    Linearization at(Vector flow, List<Coupling> couplings, BiConsumer<Linearization, Linearization.Shares> share) {
        return new Linearization() {
            @Override
            public double value() {
                try (VectorPool.Lease scratch = stokes.pool.lease()) {
                    Vector own = errors.of(flow, 1, scratch);
                    halo.dropGhosts(own);
                    return stokes.backend.dot(own, weights, own) / 2;
                }
            }

            @Override
            public void addResidual(Vector residual) {
                addMoments(1, flow, 1, residual);
            }

            @Override
            public List<Coupling> couplings(FlowLayout layout) {
                return couplings;
            }

            @Override
            public void addShare(Shares shares) {
                share.accept(this, shares);
            }
        };
    }
}
