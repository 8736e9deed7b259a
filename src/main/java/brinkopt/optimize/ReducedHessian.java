package brinkopt.optimize;

import brinkopt.linalg.Operator;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Lagrangian;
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

    /** At an iterate that solves the flows' equations, and stays open. */
    public ReducedHessian(KktSystem system, Residual from) {
        this.system = system;
        this.from = from;
        jacobian = Jacobian.of(system.model, from.at(), from.at(), null);
    }

    @Override
    public void apply(Vector direction, Vector product) {
        Model model = system.model;
        Lagrangian parts = model.at(from.at());
        try (VectorPool.Lease scratch = model.lease()) {
            // At the size of the drag, the right side is of the size that the linear solver expects.
            Vector v = scratch.vector(direction.size());
            double size = model.bounds().relativeSize(from.at().control(), direction);
            model.backend().scale(1 / size, direction, v);
            Vector b = scratch.vector(from.vector().size());
            model.backend().zero(b);
            parts.subtract(model.control(), v, b);
            Newton.Request request = new Newton.Request(from.with(b, from.scales()), jacobian, REDUCTION);
            Direction step = Direction.of(system, request, scratch);
            if (step.failure() != null) {
                throw system.breakdown("a product with the cost's Hessian", step.failure());
            }
            parts.forceChange(model.control(), step.flow(), v);
            Vector curvature =
                    model.control().penalty().at(from.at().control(), scratch).curvature();
            model.backend().scaleRows(1, curvature, direction, product);
            model.backend().add(1, product, -size, v, product);
        }
    }
}
