package brinkopt.optimize;

import brinkopt.linalg.Operator;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Model;

/**
 * j″ for j(u) = J(y(u), u), as an operator on controls: j″ v = R″ v less the change of the force. Each product takes
 * one linear solve. The other blocks follow the control, at their best values. Of R″ it has the pointwise part.
 */
public final class ReducedHessian implements Operator {
    /** Lanczos must see a margin of the size of α under terms that are many digits larger. */
    private static final double REDUCTION = 1e-10;

    private final KktSystem system;
    private final Residual from;
    private final Jacobian jacobian;
    private final double reduction;

    /** At an iterate that solves the flows' equations, and stays open. */
    public ReducedHessian(KktSystem system, Residual from) {
        this(system, from, Jacobian.of(system.model, from.at(), from.at(), null), REDUCTION);
    }

    private ReducedHessian(KktSystem system, Residual from, Jacobian jacobian, double reduction) {
        this.system = system;
        this.from = from;
        this.jacobian = jacobian;
        this.reduction = reduction;
    }

    /** Without the terms in z, and with solves of this reduction. */
    static ReducedHessian gaussNewton(KktSystem system, Residual from, double reduction, VectorPool.Lease memory) {
        return new ReducedHessian(system, from, Jacobian.gaussNewton(system.model, from.at(), memory), reduction);
    }

    @Override
    public void apply(Vector direction, Vector product) {
        Model model = system.model;
        ofObjectives(direction, product);
        try (VectorPool.Lease scratch = model.lease()) {
            Vector own = scratch.vector(direction.size());
            model.backend()
                    .scaleRows(
                            1,
                            model.control()
                                    .penalty()
                                    .at(from.at().control(), scratch)
                                    .curvature(),
                            direction,
                            own);
            model.backend().add(1, product, 1, own, product);
        }
    }

    /** The same without the control's penalty. The two may be one. */
    void ofObjectives(Vector direction, Vector product) {
        Model model = system.model;
        try (VectorPool.Lease scratch = model.lease()) {
            // At the size of the drag, the right side is of the size that the linear solver expects.
            double size = model.bounds().relativeSize(from.at().control(), direction);
            model.backend().scale(size > 0 ? 1 / size : 0, direction, product);
            Vector b = scratch.vector(from.vector().size());
            model.backend().zero(b);
            system.parts(jacobian).subtract(model.control(), product, b);
            respond(b, product, scratch);
            model.backend().scale(size, product, product);
        }
    }

    /** The step of the flows for a right side, and what that adds to the cost's gradient by the control. */
    Vector respond(Vector b, Vector gradient, VectorPool.Lease memory) {
        Direction step =
                Direction.of(system, new Newton.Request(from.with(b, from.scales()), jacobian, reduction), memory);
        if (step.failure() != null) {
            throw system.breakdown("a product with the cost's Hessian", step.failure());
        }
        system.parts(jacobian).forceChange(system.model.control(), step.flow(), gradient);
        system.model.backend().scale(-1, gradient, gradient);
        return step.flow();
    }
}
