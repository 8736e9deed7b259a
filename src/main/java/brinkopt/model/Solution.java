package brinkopt.model;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Interval;

/**
 * A discrete state and adjoint, and the control at the control points.
 *
 * @param safeguarded whether the plain Newton method was not enough
 */
public record Solution(FlowSpace space, double[] flow, double[] control, boolean safeguarded) {

    public double meanControl(int cell) {
        return space.cellMean(control, cell);
    }

    public double controlNorm() {
        double[] weights = space.controlRule().weights();
        double sum = 0;
        for (int cell = 0, point = 0; point < control.length; cell++) {
            for (int q = 0; q < weights.length; q++, point++) {
                sum += space.volume(cell) * weights[q] * control[point] * control[point];
            }
        }
        return Math.sqrt(sum);
    }

    /** -1 if the control is at or below the lower bound in all of a cell, 1 likewise for the upper one, else 0. */
    public int activeSet(int cell, Interval bounds) {
        return space.isConstant(control, cell) ? bounds.side(control[cell * space.controlsPerCell()]) : 0;
    }
}
