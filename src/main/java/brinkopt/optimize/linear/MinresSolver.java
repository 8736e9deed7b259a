package brinkopt.optimize.linear;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Minres;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;

/** MINRES on the symmetric form of the system. The block-diagonal preconditioner weighs the fields by their scales. */
final class MinresSolver implements SystemSolver {
    private final Backend backend;
    private final Layout fields;
    private final Operator swap;
    private final Vector rowWeights;
    private final Vector ones;
    private final Vector scaling;
    private final Vector rightSide;
    private final Minres minres;

    MinresSolver(Backend backend, NewtonOperator matrix, Vector rowWeights) {
        this.rowWeights = rowWeights;
        this.backend = backend;
        fields = matrix.fields;
        // As a matrix and a diagonal, neither reads its vector with a stride.
        int count = fields.blocks().size();
        Csr exchange = RowBuilder.build(fields.size(), fields.size(), (i, row) -> row.add(i ^ (count - 1), 1));
        swap = backend.matrix(exchange, 1);
        ones = backend.vector(exchange.values());
        scaling = backend.vector(fields.size());
        rightSide = backend.vector(fields.size());

        // MINRES has copied the right side before it first multiplies.
        Operator swapped = (x, y) -> {
            matrix.apply(x, rightSide);
            swap.apply(rightSide, y);
        };
        minres = new Minres(backend, swapped, fields.size());
    }

    @Override
    public Outcome solve(Preconditioner diagonal, Vector b, Vector x, double[] scales, Accuracy accuracy) {
        // The rows are swapped, and so are their weights.
        double[] weights = new double[scales.length];
        Arrays.setAll(weights, k -> Math.pow(scales[0] / scales[scales.length - 1 - k], 2));
        fields.scale(backend, weights, ones, scaling);
        swap.apply(b, rightSide);
        double size = Math.max(Math.sqrt(backend.dot(b, rowWeights, b)), Double.MIN_NORMAL);
        backend.scale(1 / size, rightSide, rightSide);
        Preconditioner weighted = (r, y) -> {
            diagonal.apply(r, y);
            backend.scaleRows(1, scaling, y, y);
        };
        Outcome outcome = minres.solve(weighted, rightSide, x, accuracy.inUnitsOf(scales[0] / size));
        backend.scale(size, x, x);
        return outcome;
    }
}
