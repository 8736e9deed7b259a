package brinkopt.model;

import brinkopt.formula.Field;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** A velocity on the boundary facets with these labels or, without one, an outflow. */
public record BoundaryCondition(
        String name, BitSet labels, @Nullable Field velocity) {}
