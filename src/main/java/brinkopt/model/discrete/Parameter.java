package brinkopt.model.discrete;

import brinkopt.model.statement.Mapping;
import org.jspecify.annotations.Nullable;

/** A block of unknowns that the optimiser chooses: the control, or the velocity on measured boundaries. */
public record Parameter(
        ParameterSpace space, Mapping mapping, @Nullable Bounds bounds, Penalty penalty) {
    /** A block is only itself. The methods that a record would generate take a new JVM 40 ms to link. */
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
