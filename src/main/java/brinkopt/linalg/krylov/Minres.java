package brinkopt.linalg.krylov;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import java.util.Arrays;
import java.util.List;

/**
 * MINRES (Paige and Saunders) for a symmetric matrix. It minimises the residual in the norm of P⁻¹.
 */
public final class Minres {
    private final Backend backend;
    private final Operator matrix;

    /** The Lanczos vectors, not normalised: the one before, the current one and the next. */
    private final Vector[] lanczos = new Vector[3];
    /** The last two search directions, and the preconditioned Lanczos vector. */
    private final Vector[] directions = new Vector[3];

    private final Vector solved;
    private final double[] coefficients = new double[3];

    public Minres(Backend backend, Operator matrix, int size) {
        this.backend = backend;
        this.matrix = matrix;

        Arrays.setAll(lanczos, i -> backend.vector(size));
        Arrays.setAll(directions, i -> backend.vector(size));
        solved = backend.vector(size);
    }

    /** Approximates x = A⁻¹ b from x = 0. The preconditioner must be symmetric positive definite. */
    public Outcome solve(Preconditioner preconditioner, Vector b, Vector x, Accuracy accuracy) {

        for (Vector vector : List.of(x, lanczos[0], directions[0], directions[1])) {
            backend.zero(vector);
        }
        backend.scale(1, b, lanczos[1]);
        double beta = precondition(preconditioner, lanczos[1]);
        double initial = beta;
        double previousBeta = 1;
        double residual = beta;
        double cosine = 1;
        double sine = 0;
        double previousCosine = 1;
        double previousSine = 0;
        int iterations = 0;
        while (accuracy.wantsMore(iterations, initial, Math.abs(residual))) {
            iterations++;
            backend.scale(1 / beta, solved, directions[2]);
            matrix.apply(directions[2], lanczos[2]);
            double alpha = backend.dot(directions[2], null, lanczos[2]);
            combine(-beta / previousBeta, -alpha / beta, 1, lanczos);
            double nextBeta = precondition(preconditioner, lanczos[1]);

            // The new column of the tridiagonal matrix, after the last two rotations and a new one.
            double diagonal = cosine * alpha - previousCosine * sine * beta;
            double above = sine * alpha + previousCosine * cosine * beta;
            double farAbove = previousSine * beta;
            double length = Math.hypot(diagonal, nextBeta);
            previousCosine = cosine;
            previousSine = sine;
            cosine = diagonal / length;
            sine = nextBeta / length;
            combine(-farAbove / length, -above / length, 1 / length, directions);
            backend.add(1, x, cosine * residual, directions[1], x);
            residual *= -sine;
            previousBeta = beta;
            beta = nextBeta;
        }
        return accuracy.outcome(iterations, initial, Math.abs(residual));
    }

    /** Applies P⁻¹, and returns the vector's norm in it. */
    private double precondition(Preconditioner preconditioner, Vector v) {
        preconditioner.apply(v, solved);

        return Math.sqrt(Math.max(0, backend.dot(solved, null, v)));
    }

    /** A three-term recurrence: the combination becomes the second vector, and the second the first. */
    private void combine(double a, double b, double c, Vector[] three) {
        coefficients[0] = a;
        coefficients[1] = b;
        coefficients[2] = c;
        Vector result = three[0];
        backend.combine(coefficients, three, 3, result);
        three[0] = three[1];
        three[1] = result;
    }
}
