package brinkopt.optimize.linear;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Minres;
import brinkopt.linalg.krylov.Outcome;
import java.util.Arrays;

/** MINRES on the symmetric form of the system. The block-diagonal preconditioner weighs the fields by their scales. */
final class MinresSolver implements SystemSolver {
    private final Backend backend;
    private final Layout fields;
    private final Operator swap;
    private final Vector rightSide;
    private final Minres minres;

    MinresSolver(Backend backend, NewtonOperator matrix) {
        this.backend = backend;
        fields = matrix.layout.byField();
        swap = matrix.swap();

        rightSide = backend.vector(fields.size());

        // MINRES has copied the right side before it first multiplies.
        minres = new Minres(backend, swap.after(matrix, rightSide), fields.size());
    }

    @Override
    public Outcome solve(Preconditioner diagonal, Vector b, Vector x, double[] scales, Accuracy accuracy) {
        // The rows are swapped, and so are their weights.
        double[] weights = new double[scales.length];
        Arrays.setAll(weights, k -> Math.pow(scales[scales.length - 1 - k], -2));
        swap.apply(b, rightSide);
        Preconditioner weighted = (r, y) -> {
            diagonal.apply(r, y);
            fields.scale(backend, weights, y, y);
        };
        return minres.solve(weighted, rightSide, x, accuracy);
    }
}
