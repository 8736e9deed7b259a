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
        fields = matrix.fields;
        weights = backend.vector(fields.size());
        gmres = new Gmres(backend, matrix, weights, precision);
    }

    @Override
    public Outcome solve(Preconditioner preconditioner, Vector b, Vector x, double[] scales, Accuracy accuracy) {
        // With the scales relative to the first, the basis has the same size whatever that of the flow.
        double[] factors = new double[scales.length];
        Arrays.setAll(factors, k -> Math.pow(scales[0] / scales[k], 2));
        fields.scale(backend, factors, unscaledWeights, weights);
        return gmres.solve(preconditioner, b, x, accuracy.inUnitsOf(scales[0]));
    }
}
