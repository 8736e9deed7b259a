package brinkopt.optimize;

import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Block;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Lagrangian;
import brinkopt.model.discrete.Model;

/**
 * The Lagrangian at an iterate, up to a constant.
 *
 * @param size of the terms that it is the sum of
 */
record Cost(double value, double size) {
    static Cost of(Model model, Residual residual) {
        Lagrangian at = model.at(residual.at());
        Block state = model.fields().block(FlowSpace.STATE);
        try (VectorPool.Lease scratch = model.lease()) {
            Vector adjoint = scratch.vector(residual.vector().size());
            model.backend()
                    .addBlock(
                            1, model.fields().block(FlowSpace.ADJOINT), at.at().flow(), 0, state, adjoint);
            double objective = at.objective();
            double penalty = at.penalty(model.control())
                    + model.followers().stream().mapToDouble(at::penalty).sum();
            return new Cost(
                    objective + penalty + model.backend().dot(state, adjoint, residual.vector()),
                    Math.abs(objective) + penalty);
        }
    }
}
