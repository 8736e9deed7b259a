package brinkopt.model.discrete;

import static java.util.Objects.requireNonNull;

import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The flows and the parameters, on the device. It never changes, and whoever made it closes it.
 *
 * @param flow the state and the adjoint of each experiment, one experiment after the other
 * @param parameters the value of each block, the control first
 * @param share of the nonlinear terms that is in force. Only a continuation has less than one
 * @param memory holds its vectors, and those that are derived from it
 */
public record Iterate(Vector flow, Map<Parameter, Vector> parameters, double share, VectorPool.Lease memory)
        implements AutoCloseable {
    public Vector control() {
        return parameters.values().iterator().next();
    }

    public Vector value(Parameter block) {
        return requireNonNull(parameters.get(block));
    }

    /** The same parameters beside another flow. This iterate must stay open while that one is used. */
    public Iterate with(Vector otherFlow, VectorPool.Lease otherMemory) {
        return new Iterate(otherFlow, parameters, share, otherMemory);
    }

    @Override
    public void close() {
        memory.close();
    }

    /** As with a {@link Parameter}. */
    @Override
    @SuppressWarnings("ReferenceEquality")
    public boolean equals(@Nullable Object other) {
        return this == other;
    }

    @Override
    public int hashCode() {
        return System.identityHashCode(this);
    }
}
