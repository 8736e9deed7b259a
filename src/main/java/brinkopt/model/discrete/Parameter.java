package brinkopt.model.discrete;

import brinkopt.model.statement.Mapping;
import org.jspecify.annotations.Nullable;

/** A block of unknowns that the optimiser chooses: the control, or the velocity on measured boundaries. */
public record Parameter(
        ParameterSpace space, Mapping mapping, @Nullable Bounds bounds, Penalty penalty) {}
