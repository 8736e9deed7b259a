package brinkopt.model.statement;

import brinkopt.model.statistics.Rows;
import java.util.function.Supplier;

/**
 * A target that was measured row by row.
 *
 * @param rows made on demand, since a field that is only interpolated needs no copy of them
 * @param volume the share of the observed volume that each row weighs
 */
public record Measured(Supplier<Rows> rows, Kind kind, double volume) {
    /** What the flow is compared with: the rows' interpolant, each row at its position, or each with a box's mean. */
    public enum Kind {
        FIELD,
        POINTS,
        VOXELS
    }
}
