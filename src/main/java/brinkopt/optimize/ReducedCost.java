package brinkopt.optimize;

import brinkopt.error.ConvergenceException;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.Model;
import brinkopt.optimize.linear.FieldNorms;

/** j(u) = J(y(u), u) and its derivatives, from iterates whose flow need not quite solve its equations. */
record ReducedCost(KktSystem system) {
    /** The misfit is a difference of large terms, each summed with an error of some hundred units in the last place. */
    private static final double ROUNDING = 1e-13;

    /** Lanczos must see a margin of the size of α under terms that are many digits larger. */
    private static final double HESSIAN_REDUCTION = 1e-10;

    /**
     * j over the domain's measure, up to a constant.
     *
     * @param uncertainty a bound on what the flow's residuals have added
     * @param noise how far rounding may have moved it
     */
    record Value(double value, double uncertainty, double noise) {}

    /** The Lagrangian, which differs from j by products of the residuals. */
    Value value(Residual residual) {
        Model model = system.model;
        Iterate at = residual.at();
        Layout fields = model.space().layout().byField();
        Block state = fields.block(FlowSpace.STATE);
        double measure = model.space().measure();
        try (VectorPool.Lease scratch = model.pool().lease()) {
            Vector adjoint = scratch.vector(at.flow().size());
            model.backend().addBlock(1, fields.block(FlowSpace.ADJOINT), at.flow(), 0, state, adjoint);
            double misfit = model.misfit().value(at.flow());
            double penalty = model.penalty().value(at.control()) + model.boundaryCost(at.flow());
            FieldNorms errors = residual.errors();
            double leastDrag = model.problem().stokes().wallDrag()
                    + model.bounds().interval().lower();
            return new Value(
                    (misfit + penalty + model.backend().dot(state, adjoint, residual.vector())) / measure,
                    errors.state() * (errors.adjoint() + errors.state() / (2 * leastDrag)) / measure,
                    ROUNDING * (Math.abs(misfit) + penalty) / measure);
        }
    }

    /** j′(u), in the iterate's memory. */
    Vector gradient(Iterate at) {
        Vector gradient = at.memory().vector(at.control().size());
        system.model.controlGradient(at.flow(), at.control(), gradient);
        return gradient;
    }

    /** R″(u), in the iterate's memory. */
    Vector curvature(Iterate at) {
        Vector curvature = at.memory().vector(at.control().size());
        system.model.penalty().curvature(at.control(), curvature);
        return curvature;
    }

    /** j″ v = R″ v - δ(y·z), at an iterate that solves the flow's equations and whose control stays. */
    double[] hessianTimes(Residual from, double[] direction) {
        Model model = system.model;
        Backend backend = model.backend();
        Iterate at = from.at();
        try (VectorPool.Lease scratch = model.pool().lease()) {
            // At the size of the drag, the right side is of the size that the linear solver expects.
            Vector v = scratch.copyOf(direction);
            double size = 1 / model.bounds().relativeSize(at.control(), v);
            backend.scale(size, v, v);
            Vector b = scratch.vector(at.flow().size());
            Vector step = scratch.vector(b.size());
            backend.zero(b);
            model.subtractControl(at.flow(), v, b);
            if (!system.solves(from, b, step, HESSIAN_REDUCTION)) {
                throw new ConvergenceException("a linear solve failed in the second-order check");
            }
            Vector product = scratch.vector(v.size());
            model.penalty().curvature(at.control(), product);
            backend.scaleRows(1, product, v, v);
            model.drag().productChanges(at.flow(), step, product);
            backend.add(1 / size, v, -1 / size, product, product);
            return product.toArray();
        }
    }
}
