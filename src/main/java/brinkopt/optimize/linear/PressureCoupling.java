package brinkopt.optimize.linear;

import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Sparse;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowWriter;
import java.util.Arrays;

/**
 * What the misfit adds to the inverse Schur complement of [H 0; -M H]: the adjoint's pressure gets -L⁻¹ times the
 * state's residual, where L is the Laplacian weighted by 1/m, for the observed share m. That holds for any H that
 * commutes with derivatives. With a small α it is as large as the diagonal blocks.
 */
final class PressureCoupling {
    private final Workspace shared;
    private final SchurInverse laplacian;

    /** L is divided by this drag, which gives it the scale of a permeability, as the leaks at boundaries have. */
    private final double drag;

    /** From the state's pressure to the adjoint's. */
    private final Sparse exchange;

    private final Vector scratch;

    /** For the root of m on each cell. */
    PressureCoupling(Workspace shared, double[] seen) {
        this.shared = shared;
        Backend backend = shared.backend;
        drag = shared.space.mean(shared.cellDrag);
        double[] drags = new double[seen.length];
        Arrays.setAll(drags, cell -> drag * seen[cell] * seen[cell]);
        laplacian = SchurInverse.ofDrag(shared, backend.vector(drags));
        int size = 2 * shared.layout.vertices();
        Csr entries = RowWriter.build(size, size, (i, row) -> {
            if (i % 2 == FlowSpace.ADJOINT) {
                row.put(i - 1, 1);
            }
        });
        exchange = shared.working(backend.matrix(entries, 1));
        scratch = backend.vector(size, shared.precision);
    }

    /** An inverse Schur complement with so many times this term, both negated. */
    Preconditioner addedTo(Preconditioner schur, double weight) {
        return (b, x) -> {
            schur.apply(b, x);
            laplacian.darcy(b, scratch);
            shared.backend.multiply(exchange, weight / drag, scratch, x, x);
        };
    }
}
