package brinkopt.optimize;

import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Iterate;
import brinkopt.optimize.linear.Norms;
import brinkopt.runtime.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Newton's method on the flows' equations, for a control that stays. Where those are linear or their states are nearly
 * solved, its steps only refine one solve. On the way to a state with inertia the adjoint is left at zero, since it
 * would only burden the linear solves, and so the other blocks stay too.
 */
final class FlowStep extends WholeStep {
    /** A residual that stops halving within this factor of solver.tolerance has met rounding errors. */
    private static final double ROUNDING_MARGIN = 10;

    /** One solve goes no further: the next has the fields' true scales. A stall below it is likely rounding. */
    private static final double TIGHTEST = 1e-6;

    /** A residual of so many times the best has left its flow, and the next system would take the most iterations. */
    private static final double DIVERGED = 10;

    private final boolean stateAlone;

    /** Why the last linear solve failed, if it did. */
    @Nullable
    String failure;

    /** The start stays open. */
    FlowStep(KktSystem system, Iterate start, double share, double tolerance, @Nullable Regime regime) {
        super(system, tolerance, regime);
        stateAlone = regime == Regime.INERTIA;
        VectorPool.Lease memory = model.lease();
        moveTo(model.iterate(solvedPart(start.flow(), memory), memory.copyOf(start.control()), share, memory));
    }

    /** Solves equations that are linear, or whose states are nearly solved. It takes the start over. */
    static Residual refine(KktSystem system, Iterate start, double tolerance, @Nullable Regime regime) {
        FlowStep step = new FlowStep(system, start, 1, tolerance, regime);
        start.close();
        Newton.follow(system, step);
        if (!step.isSolved()) {
            String cause =
                    step.error() < TIGHTEST ? "rounding may allow no less, so raise solver.tolerance" : step.failure;
            String stall = "their relative residual stays at " + Text.number(step.error());
            throw system.breakdown("the flow equations", cause == null ? stall : stall + "; " + cause);
        }
        return step.point();
    }

    private Vector solvedPart(Vector flow, VectorPool.Lease memory) {
        Vector part = memory.vector(flow.size());
        model.fields().scale(model.backend(), new double[] {1, stateAlone ? 0 : 1}, flow, part);
        return part;
    }

    @Override
    double error() {
        return stateAlone ? point().errors().state() / point().scales().state() : point().error();
    }

    @Override
    boolean isSolved() {
        double attainable = ROUNDING_MARGIN * Math.max(system.settings.tolerance(), SolverSettings.DEFAULT.tolerance());
        return super.isSolved() || (error() <= attainable && previous > 0 && error() > previous / 2);
    }

    /** The relative residual cannot exceed one, so it would hide a divergence. */
    @Override
    public Newton.@Nullable Rule next() {
        double residual = stateAlone ? point().errors().state() : error();
        failed |= stateAlone && residual > DIVERGED * best;
        return goesOn(residual, PATIENCE);
    }

    @Override
    public Newton.Request request(VectorPool.Lease memory) {
        Iterate at = point().at();
        if (!stateAlone) {
            return new Newton.Request(point(), Jacobian.of(model, at, at, null), atMost(TIGHTEST));
        }
        // The adjoint's rows hardly count, and do not act on the state's.
        Norms scales = new Norms(point().scales().state(), point().scales().adjoint() / Math.ulp(1f));
        Residual states = point().with(solvedPart(point().vector(), memory), scales);
        return new Newton.Request(states, new Jacobian(at, at, List.of()), reduction());
    }

    @Override
    public void take(Direction direction) {
        failure = direction.failure();
        failed = stateAlone && failure != null;
        Iterate at = point().at();
        if (!failed) {
            moveTo(model.after(at, solvedPart(direction.flow(), at.memory()), at.control()));
        }
    }
}
