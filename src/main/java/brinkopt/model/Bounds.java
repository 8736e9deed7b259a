package brinkopt.model;

import brinkopt.fem.Interval;
import brinkopt.fem.kernels.CellProblem;

/** a ≤ u ≤ b where the control acts, and u = u₀ elsewhere. */
public final class Bounds {
    private final CellProblem cells;

    Bounds(CellProblem cells) {
        this.cells = cells;
    }

    public Interval interval() {
        return cells.projection().bounds();
    }

    /** Whether a small change of the control at a point stays admissible, in either direction. */
    public boolean isInactive(int point, double control) {
        return cells.isControlled(point) && interval().isInside(control);
    }

    /** Whether the control acts at a point, and lies on a bound there. */
    public boolean isActive(int point, double control) {
        return cells.isControlled(point) && !interval().isInside(control);
    }
}
