package brinkopt.model.statement;

import brinkopt.formula.Field;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * What holds on the boundary facets with these labels.
 *
 * @param value the velocity or the pressure; the other kinds and an outflow have none
 */
public record BoundaryCondition(
        String name, BitSet labels, Kind kind, @Nullable Field value) {
    /**
     * With the pressure P an open facet has ν ∂y/∂n - p n = -P n. A slip facet has y·n = 0, and no traction along it.
     */
    public enum Kind {
        WALL,
        VELOCITY,
        OPEN,
        SLIP,
        MEASURED
    }

    public @Nullable Field velocity() {
        return kind == Kind.VELOCITY ? value : null;
    }

    public @Nullable Field pressure() {
        return kind == Kind.OPEN ? value : null;
    }

    public boolean isWall() {
        return kind == Kind.WALL || (kind == Kind.VELOCITY && value != null && value.isZero());
    }

    /** In words, after its name. */
    public String describe() {
        if (value == null) {
            return switch (kind) {
                case SLIP -> "lets the flow slip";
                case OPEN -> "is an outflow";
                case MEASURED -> "has a velocity that is fitted to the data";
                case WALL, VELOCITY -> "is a wall";
            };
        }
        return (kind == Kind.OPEN ? "is open, with the pressure " : "has the velocity ") + value.name();
    }
}
