package brinkopt.optimize.linear;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Vector;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Gmres;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.Model;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** GMRES with the block-triangular preconditioner, in a norm that has no units. */
final class GmresSolver implements SystemSolver {
    private final Backend backend;
    private final Layout fields;
    private final BlockPreconditioner block;
    private final @Nullable EscalatingPreconditioner escalating;
    private final Vector weights;
    private final Gmres gmres;

    GmresSolver(Model model, NewtonOperator matrix, BlockPreconditioner block, Linearization first) {
        this.block = block;
        backend = model.backend();
        fields = matrix.layout.byField();
        weights = backend.vector(fields.size());
        escalating = matrix.layout.fields() == 1
                ? null
                : new EscalatingPreconditioner(
                        backend, model.problem().stokes(), model.misfit().scalarHessian(), matrix, block, first);
        gmres = new Gmres(backend, matrix, escalating == null ? block : escalating, weights);
    }

    @Override
    public void prepare(Linearization linearization) {
        if (escalating != null) {
            escalating.update(linearization);
        }
        gmres.prepare();
    }

    @Override
    public Outcome solve(Vector b, Vector x, double[] scales, Accuracy accuracy) {
        fields.scale(
                backend, Arrays.stream(scales).map(scale -> 1 / scale / scale).toArray(), block.weights(), weights);
        return gmres.solve(b, x, accuracy);
    }
}
