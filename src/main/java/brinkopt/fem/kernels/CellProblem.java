package brinkopt.fem.kernels;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Projection;
import org.jspecify.annotations.Nullable;

/**
 * What the cell kernels know of a problem.
 *
 *
 * @param prior u₀ at the control points, or null for zero
 * @param controlled one at the control points where the control acts and zero at the others, or null for everywhere
 * @param smooth the fields on each cell with their variances, if those are at hand
 */
public record CellProblem(
        FlowSpace space,
        double viscosity,

        Projection projection,
        double @Nullable [] prior,
        double @Nullable [] controlled,
        CellFields fields,
        @Nullable SmoothData smooth) {

    public double priorAt(int point) {
        return prior == null ? 0 : prior[point];
    }

    public boolean isControlled(int point) {
        return controlled == null || controlled[point] != 0;
    }
}
