package brinkopt.optimize;

import brinkopt.error.ConvergenceException;
import brinkopt.model.discrete.Iterate;
import brinkopt.runtime.Text;
import org.jspecify.annotations.Nullable;

/** Finds states with inertia for a control that stays: straight, and where that fails by way of lower densities. */
final class DensityPath implements Newton.Course {
    /** A flow on the way is only the next one's start. */
    static final double ON_THE_WAY = 3e-2;

    /** A failure cuts the stride by this factor, and a success doubles it. */
    private static final double CUT = 3;

    /** With strides below this share of the density that was reached, the branch of flows has ended. */
    private static final double SHORTEST = 0.02;

    private final KktSystem system;
    private final double tolerance;
    private FlowStep step;

    /** The last flow that was found, or the start. */
    private Iterate base;

    private boolean hasFlow;
    private double stride = 0.5;

    private DensityPath(KktSystem system, Iterate start, double share, double tolerance) {
        this.system = system;
        this.tolerance = tolerance;
        base = start;
        step = towards(share);
    }

    /** Takes the start over. One that is near a flow is tried first; otherwise the way starts from Stokes's. */
    static Residual solve(KktSystem system, Iterate start, boolean near, double tolerance) {
        DensityPath path = new DensityPath(system, start, near ? 1 : 0, tolerance);
        Newton.follow(system, path);
        path.base.close();
        return path.step.point();
    }

    /** Solves both fields. It takes the start over, which with inertia should be near a flow. */
    static Residual flows(KktSystem system, Iterate start, double tolerance) {
        boolean linear = system.model.isLinear();
        Iterate state = linear ? start : solve(system, start, true, tolerance).at();
        return FlowStep.refine(system, state, tolerance, null);
    }

    private FlowStep towards(double share) {
        return new FlowStep(system, base, share, share < 1 ? ON_THE_WAY : tolerance, Regime.INERTIA);
    }

    @Override
    public Newton.@Nullable Rule next() {
        while (step.next() == null) {
            Iterate end = step.point().at();
            if (step.isSolved() && end.share() == 1) {
                return null;
            }
            if (step.isSolved()) {
                base.close();
                base = end;
                hasFlow = true;
                stride *= 2;
            } else {
                end.close();
                retreatFrom(end.share());
            }
            step = towards(hasFlow ? Math.min(1, base.share() + stride) : 0);
        }
        return step;
    }

    private void retreatFrom(double share) {
        if (share == 0) {
            throw system.breakdown("the flow equations", "they were not solved even without inertia");
        }
        stride = hasFlow ? (share - base.share()) / CUT : stride;
        if (hasFlow && stride < SHORTEST * base.share()) {
            double density = system.model.stokes().problem.given().flow().density();
            String reached = Text.number(base.share() * density);
            if (step.failure != null) {
                throw system.breakdown("the flow equations, beyond the density " + reached, step.failure);
            }
            throw new ConvergenceException(
                    "no steady flow was found for flow.density = " + Text.number(density) + "; continuation reached "
                            + reached
                            + ", where the branch of steady flows folds or ends."
                            + " The flow may be unsteady, or the mesh too coarse for it");
        }
    }
}
