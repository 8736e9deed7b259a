package brinkopt.optimize.linear;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Precision;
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

    GmresSolver(Backend backend, NewtonOperator matrix, Vector unscaledWeights, Precision precision) {
        this.backend = backend;
        this.unscaledWeights = unscaledWeights;
        fields = matrix.layout.byField();
        weights = backend.vector(fields.size());
        gmres = new Gmres(backend, matrix, weights, precision);
    }

    @Override
    public Outcome solve(Preconditioner preconditioner, Vector b, Vector x, double[] scales, Accuracy accuracy) {
        // With the scales relative to the first, the basis has the same size whatever that of the flow.
        fields.scale(
                backend,
                Arrays.stream(scales)
                        .map(scale -> Math.pow(scales[0] / scale, 2))
                        .toArray(),
                unscaledWeights,
                weights);
        return gmres.solve(preconditioner, b, x, accuracy.inUnitsOf(scales[0]));
    }
}
