package brinkopt.model.results;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Interval;
import brinkopt.fem.Quadrature;
import brinkopt.fem.Subdomain;

/**
 * A discrete state and adjoint, and the control at the control points.
 *
 * @param safeguarded whether the plain Newton method was not enough
 */
public record Solution(FlowSpace space, double[] flow, double[] control, boolean safeguarded) {

    /**
     * The solution on the whole mesh, from the parts of all processes, with pressures of mean zero where they are free.
     */
    public static Solution gathered(FlowSpace space, double[] flow, double[] control, boolean safeguarded) {
        Subdomain part = space.subdomain();
        FlowSpace whole = space.whole();
        double[] values = part == null ? flow : part.gatherFlow(flow);
        whole.modes().removeMeans(values, whole.pressureIndex(0, FlowSpace.STATE));
        whole.modes().removeMeans(values, whole.pressureIndex(0, FlowSpace.ADJOINT));
        return new Solution(whole, values, part == null ? control : part.gatherCells(control), safeguarded);
    }

    /** What one process has of it. */
    public Solution on(FlowSpace own) {
        Subdomain part = own.subdomain();
        return part == null ? this : new Solution(own, part.flowOf(flow), part.cellsOf(control), safeguarded);
    }

    public double meanControl(int cell) {
        return space.cellMean(control, cell);
    }

    public double controlNorm() {
        Quadrature rule = space.controlRule();
        double sum = 0;
        for (int cell = 0, point = 0; point < control.length; cell++) {
            for (int q = 0; q < rule.size(); q++, point++) {
                sum += space.volume(cell) * space.means().weight(cell, rule, q) * control[point] * control[point];
            }
        }
        return Math.sqrt(sum);
    }

    /** -1 if the control is at or below the lower bound in all of a cell, 1 likewise for the upper one, else 0. */
    public int activeSet(int cell, Interval bounds) {
        return space.isConstant(control, cell) ? bounds.side(control[cell * space.controlsPerCell()]) : 0;
    }
}
