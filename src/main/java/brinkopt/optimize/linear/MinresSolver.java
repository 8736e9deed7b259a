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

    /** In the order of the swapped rows. */
    private final double[] weights;

    MinresSolver(Backend backend, NewtonOperator matrix, BlockPreconditioner block) {
        this.backend = backend;
        fields = matrix.layout.byField();
        swap = matrix.swap();
        weights = new double[matrix.layout.fields()];
        rightSide = backend.vector(fields.size());
        Preconditioner diagonal = (r, x) -> {
            block.applyDiagonal(r, x);
            fields.scale(backend, weights, x, x);
        };
        // MINRES has copied the right side before it first multiplies.
        minres = new Minres(backend, swap.after(matrix, rightSide), diagonal, fields.size());
    }

    @Override
    public Outcome solve(Vector b, Vector x, double[] scales, Accuracy accuracy) {
        Arrays.setAll(weights, k -> Math.pow(scales[scales.length - 1 - k], -2));
        swap.apply(b, rightSide);
        return minres.solve(rightSide, x, accuracy);
    }
}
