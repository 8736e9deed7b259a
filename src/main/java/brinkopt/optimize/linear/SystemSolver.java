package brinkopt.optimize.linear;

import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.discrete.Lagrangian;

/** One of the {@link Method}s, set up for the Newton systems of a mesh. */
interface SystemSolver extends AutoCloseable {
    /** Does the set-up for a matrix, which the device already holds. Returns whether it wants a preconditioner. */
    default boolean prepare(Lagrangian at) {
        return true;
    }

    /** Approximates x = J⁻¹ b. Each field's residual is measured against its scale. */
    Outcome solve(Preconditioner preconditioner, Vector b, Vector x, double[] scales, Accuracy accuracy);

    default Footprint footprint() {
        return Footprint.NONE;
    }

    @Override
    default void close() {}
}
