package brinkopt.model.statement;

import brinkopt.model.statistics.Rows;

/**
 * A target that was measured row by row.
 *
 *
 * @param volume the share of the observed volume that each row weighs
 * @param rejects whether rows that no noise explains are left out
 */
public record Measured(Rows rows, Kind kind, double volume, boolean rejects) {
    /** What the flow is compared with: the rows' interpolant, each row at its position, or each with a box's mean. */
    public enum Kind {
        FIELD,
        POINTS,
        VOXELS
    }
}
