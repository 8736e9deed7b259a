package brinkopt.model;

import brinkopt.fem.Coupling;
import brinkopt.fem.kernels.Integrals;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import java.util.List;

/** The part of the cost that compares the velocity y with what was measured or is wanted. */
public interface Misfit {
    /** The value, up to a constant. */
    double value(Vector flow);

    /** The value that outputs give: with the constant, and free of cancellation. */
    default double reportedValue(Vector flow, Integrals integrals) {
        return value(flow);
    }

    /** Adds the gradient by y, which is the adjoint's load, to the adjoint's rows of a residual. */
    void addGradient(Vector flow, Vector residual);

    /** M: the part of the Hessian that is one constant matrix for all components, on the velocity's pattern. */
    Csr scalarHessian();

    /** The negative of the rest of the Hessian, in the adjoint's rows. Its rows at fixed nodes are empty. */
    default List<Coupling> couplings(Vector flow) {
        return List.of();
    }

    /** {@link #scalarHessian} on the device. */
    Matrix scalarHessianOnDevice();
}
