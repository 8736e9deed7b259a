package brinkopt.optimize;

import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Iterate;
import brinkopt.optimize.linear.Elimination;
import org.jspecify.annotations.Nullable;

/**
 * The end of a safeguarded solve: semismooth Newton with the control as an unknown, on u = Π(u - j′(u)/γ). That has the
 * same solutions for every γ > 0, and for γ = α it is the plain method. A larger γ keeps a tiny α from magnifying
 * rounding errors. Like j″, γ - α falls with the square of the local drag, so the test is as sharp in a porous medium
 * as in free flow. Steps take Π smoothed by what is left of the barrier, which falls with the square of the residual.
 */
final class ActiveSetStep extends WholeStep {
    /** γ - α as a share of the typical curvature of j. */
    private static final double STEEPNESS = 1e-2;

    /** This share of it is added to α in the Newton matrix, which bounds that one's condition. */
    private static final double REGULARIZATION = 1e-8;

    /** μ is set for a residual this much smaller than the present one. Asking for more leaves active sets to creep. */
    private static final double AIM = 0.3;

    /** The residual can rise for some steps while active sets settle. From LOST there is no way back. */
    private static final int SETTLING = 5;

    private static final double LOST = 0.1;

    /** A step that leaves less than this share has found its active sets, so the next is worth a tighter solve. */
    private static final double SETTLED = 0.2;

    private final boolean descends;
    private final double firstMu;
    final double firstError;
    private double mu;

    /** The control, which may lie outside the bounds, its gradient and its γ. The point has the projected control. */
    private Vector free;

    private Vector gradient;
    private Vector gamma;
    private double typicalCurvature;

    /** From the point of a barrier's path, which stays open. */
    ActiveSetStep(BarrierPath path) {
        super(path.system, 0, Regime.ACTIVE_SETS);
        descends = path.descends();
        mu = path.mu;
        firstMu = mu;
        project(path.point().at(), path.point());
        firstError = error();
    }

    /** The drag and the fields' scales are those of the last admissible iterate. */
    private void project(Iterate next, Residual last) {
        VectorPool.Lease memory = model.lease();
        free = memory.copyOf(next.control());
        gradient = model.at(next).gradient(model.control(), memory);
        gamma = memory.vector(free.size());
        // y·z is known only to a share of the fields' scales, however small the gradient has become.
        typicalCurvature = model.bounds().effect(last.at().control(), gradient);
        double floor =
                last.scales().state() * last.scales().adjoint() / model.space().measure();
        stiffen(last.at(), STEEPNESS * Math.max(typicalCurvature, floor), gamma);
        Vector control = memory.vector(free.size());
        model.bounds().kernels().project(free, gradient, gamma, control);
        moveTo(model.iterate(memory.copyOf(next.flow()), control, 1, memory));
    }

    private void stiffen(Iterate at, double weight, Vector sum) {
        model.bounds().stiffen(model.control().penalty(), at.control(), weight, sum);
    }

    @Override
    public Newton.@Nullable Rule next() {
        return goesOn(previous > 0 ? error() : Double.POSITIVE_INFINITY, SETTLING);
    }

    @Override
    public Newton.Request request(VectorPool.Lease memory) {
        Iterate at = point().at();
        mu = Math.min(mu / 2, firstMu * Math.pow(AIM * error() / firstError, 2));
        Vector curvature = memory.vector(free.size());
        Vector shift = memory.vector(free.size());
        Vector sensitivity = memory.vector(free.size());
        stiffen(at, REGULARIZATION * typicalCurvature, curvature);
        model.bounds().kernels().smoothedModel(free, gradient, gamma, curvature, mu, shift, sensitivity);
        model.backend().combine(new double[] {1, 1, -1}, new Vector[] {shift, free, at.control()}, 3, shift);
        Jacobian jacobian = Jacobian.of(model, at, at, new Elimination(model.control(), sensitivity, null));
        return new Newton.Request(
                point(),
                jacobian,
                previous > 0 && error() < SETTLED * previous ? reduction() : atMost(BarrierPath.reduction(descends)),
                shift,
                descends);
    }

    @Override
    public void take(Direction direction) {
        failed = !system.accepts(direction);
        if (!failed) {
            model.backend().add(1, point().at().control(), 1, direction.control(), direction.control());
            try (Iterate next = model.after(point().at(), direction.flow(), direction.control())) {
                project(next, point());
            }
            failed = error() > LOST;
        }
    }
}
