package brinkopt.model.discrete;

import brinkopt.fem.Coupling;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.sparse.Csr;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** How a part depends on a {@link Parameter}, at one iterate. It does so linearly. */
public interface Dependence {
    /** Minus the Lagrangian's gradient by the block, such as y·z for the control. At a solution R′ balances it. */
    void force(Vector force);

    /** The derivative of the force along a step of the flow. */
    void forceChange(Vector step, Vector change);

    /** Subtracts from a residual what a change of the block adds to both equations. */
    void subtract(Vector change, Vector residual);

    /** Adds what a change of the block adds to the scalar matrix. */
    default void addScalarMatrix(Vector change, Vector values) {}

    /** W, which the Newton matrix gains where the block changes by this sensitivity times the change of its force. */
    Coupling coupling(Vector sensitivity);

    /** Its product, from the two derivatives. */
    default BiConsumer<Vector, Vector> product(Backend backend, Vector sensitivity, VectorPool.Lease memory) {
        Vector change = memory.vector(sensitivity.size());
        return (x, y) -> {
            forceChange(x, change);
            backend.scaleRows(-1, sensitivity, change, change);
            subtract(change, y);
        };
    }

    /** A hint: finds the {@link Response} that W amounts to, and says whether there is one. */
    default boolean response(Vector sensitivity, Vector drags, @Nullable Vector directions) {
        return false;
    }

    /**
     * For a problem that has no adjoint: {@link #forceChange} by the state's velocities alone, as a matrix, in some
     * rows.
     * Minus its transpose is then what a change of the block, times the cells' volumes, adds to the state equation.
     */
    default Optional<Csr> byState(IntPredicate rows) {
        return Optional.empty();
    }
}
