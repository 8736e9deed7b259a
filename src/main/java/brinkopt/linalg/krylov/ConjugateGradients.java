package brinkopt.linalg.krylov;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import java.util.ArrayList;
import java.util.List;

/**
 * Conjugate gradients that keep all their directions, and so bear products that are not exact. Vectors come from a
 * scope.
 */
public record ConjugateGradients(Backend scope, Operator matrix, Preconditioner preconditioner) {
    /**
     * Lowers ½ xᵀ A x - bᵀ x from x = 0, first along some given directions. It goes on for the fewest iterations, and
     * then until two of them add less than a share of the mean gain of all, after Nash and Sofer. Returns bᵀ x, and
     * leaves the residual in b.
     */
    public double minimize(Vector b, Vector x, List<Vector> first, double share, int fewest, int most) {
        List<Vector[]> done = new ArrayList<>();
        scope.zero(x);
        double total = 0;
        double[] gains = new double[2];
        for (int k = -first.size(); k < most && (k < fewest || (gains[0] + gains[1]) * k >= 2 * share * total); k++) {
            Vector direction = scope.vector(x.size());
            Vector product = scope.vector(x.size());
            if (k < 0) {
                scope.scale(1, first.get(done.size()), direction);
            } else {
                preconditioner.apply(b, direction);
            }
            done.forEach(pair -> scope.add(1, direction, -scope.dot(pair[1], null, direction), pair[0], direction));
            matrix.apply(direction, product);
            double curvature = scope.dot(product, null, direction);
            if (!(curvature > 0)) {
                break;
            }
            double slope = scope.dot(b, null, direction);
            scope.add(1, x, slope / curvature, direction, x);
            scope.add(1, b, -slope / curvature, product, b);
            scope.scale(1 / curvature, product, product);
            done.add(new Vector[] {direction, product});
            gains[k & 1] = slope * slope / curvature;
            total += gains[k & 1];
        }
        return total;
    }
}
