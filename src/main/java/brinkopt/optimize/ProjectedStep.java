package brinkopt.optimize;

import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Model;
import brinkopt.optimize.linear.Elimination;
import org.jspecify.annotations.Nullable;

/** Inexact semismooth Newton on the states and the adjoints, with each block eliminated by its projection formula. */
public class ProjectedStep extends WholeStep {
    /** A step that raises the mean drag by this factor has thrown the control against its bounds. */
    private static final double LEAP = 30;

    Jacobian jacobian;
    private double drag;

    ProjectedStep(KktSystem system, @Nullable Guess guess) {
        super(system, 0, Regime.SEMISMOOTH);
        try (Iterate start = system.effort().setUp(() -> Guess.nearPrior(model, guess))) {
            jacobian = projected(model, start, 0, start.flow());
        }
        drag = model.bounds().meanDrag(jacobian.at().control());
        moveTo(jacobian.at());
    }

    /** The Newton matrix of a new iterate: the flow after a multiple of a step, with the projection's control. */
    public static Jacobian projected(Model model, Iterate from, double length, Vector step) {
        VectorPool.Lease memory = model.lease();
        Vector flow = memory.vector(step.size());
        Vector control = memory.vector(from.control().size());
        model.backend().add(1, from.flow(), length, step, flow);
        Vector sensitivity = model.at(from.with(flow, memory)).project(model.control(), control, memory);
        Iterate at = model.iterate(flow, control, 1, memory);
        return Jacobian.of(model, at, at, new Elimination(model.control(), sensitivity, null));
    }

    @Override
    public Newton.Request request(VectorPool.Lease memory) {
        return new Newton.Request(point(), jacobian, reduction());
    }

    @Override
    public void take(Direction direction) {
        failed = !system.accepts(direction);
        if (!failed) {
            jacobian = projected(model, point().at(), 1, direction.flow());
            double before = drag;
            drag = model.bounds().meanDrag(jacobian.at().control());
            failed = leaps(drag / before);
            if (failed) {
                jacobian.at().close();
            } else {
                moveTo(jacobian.at());
            }
        }
    }

    boolean leaps(double growth) {
        return growth > LEAP;
    }
}
