package brinkopt.model.statement;

import brinkopt.model.statistics.Lumen;
import brinkopt.model.statistics.Rows;
import org.jspecify.annotations.Nullable;

/**
 * A target that was measured row by row.
 *
 *
 * @param volume the share of the observed volume that each row weighs
 * @param rejects whether rows that no noise explains are left out
 * @param lumen that of a vessel whose wall the mesh follows
 */
public record Measured(
        Rows rows,
        Kind kind,
        double volume,
        boolean rejects,
        @Nullable Lumen lumen) {
    public Measured with(Rows others, @Nullable Lumen other) {
        return new Measured(others, kind, volume, rejects, other);
    }

    /** What the flow is compared with: the rows' interpolant, each row at its position, or each with a box's mean. */
    public enum Kind {
        FIELD,
        POINTS,
        VOXELS
    }
}
