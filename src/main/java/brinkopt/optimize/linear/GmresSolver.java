package brinkopt.optimize.linear;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Gmres;
import brinkopt.linalg.krylov.Outcome;
import java.util.Arrays;

/** GMRES with a block-triangular preconditioner, in a norm that has no units. */
final class GmresSolver implements SystemSolver {
    private final Backend backend;
    private final Layout fields;
    private final Vector unscaledWeights;
    private final Vector weights;
    private final Gmres gmres;

    GmresSolver(Backend backend, NewtonOperator matrix, Vector unscaledWeights) {
        this.backend = backend;
        this.unscaledWeights = unscaledWeights;
        fields = matrix.layout.byField();
        weights = backend.vector(fields.size());
        gmres = new Gmres(backend, matrix, weights);
    }

    @Override
    public void prepare(Linearization linearization) {
        gmres.prepare();
    }

    @Override
    public Outcome solve(Preconditioner preconditioner, Vector b, Vector x, double[] scales, Accuracy accuracy) {
        fields.scale(
                backend, Arrays.stream(scales).map(scale -> 1 / scale / scale).toArray(), unscaledWeights, weights);
        return gmres.solve(preconditioner, b, x, accuracy);
    }
}
