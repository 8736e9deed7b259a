package brinkopt.linalg.krylov;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import java.util.Arrays;

/**
 * Restarted GMRES with right preconditioning, in a weighted norm. It is Saad's flexible form, which keeps each P⁻¹ v,
 * so that a preconditioner's rounding costs no accuracy. Classical Gram-Schmidt takes all inner products in one pass.
 *
 * <p>Weights by row understate a smooth residual by up to 1/h, and the first iterations would only make up for that. So
 * where its true size is known, the first vector of the basis counts for that size in the least-squares problem. The
 * later ones are rough, and count for one.
 */
public final class Gmres {
    /** Eddies leave the matrix some hundred outlying eigenvalues, and a restart before they are found stalls. */
    private static final int LONGEST_CYCLE = 1000;

    /** Bytes of a basis at which even that ends. Each step reads it twice. */
    private static final long LARGEST_BASIS = 1L << 29;

    /** A cycle that needs more steps than this for a digit is not restarted, as far as memory allows. */
    private static final double SLOW = 25;

    /** No cycle that is faster gains from more steps. */
    private static final int LONG_CYCLE = 62;

    /** A cycle that leaves less than this share loses hardly an iteration to a restart, so it needs no more memory. */
    private static final double FAST_CYCLE = 0.05;

    /** So many steps are taken however little memory is left. */
    private static final int SURE_CYCLE = 8;

    /** For a cycle that is not fast, and for a solve that must take some iterations whatever its residual. */
    private static final int HARD_CYCLE = 20;

    /** Up to this many bytes a basis is not worth saving on. */
    private static final long SMALL_BASIS = 1L << 24;

    /** A longer basis must leave room for so many vectors. */
    private static final long SPARE = 24;

    /** After a solve with more iterations, a long cycle is worth its memory. */
    private static final int LONG_SOLVE = 40;
    /** One pass loses orthogonality like the inverse square of the cycle's reduction, so from here on there are two. */
    private static final double SECOND_PASS_BELOW = 1e-3;

    /** Unless the cycle ends before that loss could stall it. */
    private static final double ONE_PASS_REACH = 3e-5;

    /**
     * Down to this share of a cycle's first residual, the recurrence's is the true one, and needs no product to check
     * it.
     */
    private static final double TRUSTED = 1e-4;

    /** Restarts take the residual from the basis, which has all but the rounding errors, down to this share of b. */
    private static final double FAITHFUL = 1e-7;

    /** A looser solve ends before it has reached the part of the residual that the weighted norm hardly sees. */
    private static final double LOOSEST_OF_KNOWN_SIZE = 1e-2;

    /** A new norm from Pythagoras' theorem has lost four digits once its square is below this share of the old. */
    private static final double CANCELLED = 1e-4;

    /** A cycle that leaves more than this share of the residual has stalled, and so would the next. */
    private static final double STALLED = 0.99;

    private final Backend backend;
    private final Operator matrix;

    private final Vector weights;
    private final Vector work;
    private final Vector[] directions = new Vector[LONGEST_CYCLE + 1];
    private final Vector[] basis = new Vector[LONGEST_CYCLE + 1];
    private final double[][] triangle = new double[LONGEST_CYCLE][];
    private final double[] cosines = new double[LONGEST_CYCLE];
    private final double[] sines = new double[LONGEST_CYCLE];
    private final double[] projected = new double[LONGEST_CYCLE + 1];
    private final double[] coefficients = new double[LONGEST_CYCLE + 1];

    private final Precision precision;

    /** The directions so far. More are made as a cycle needs them, up to the length that is wanted. */
    private int made;

    private int wantedLength;

    private final long longest;

    /**
     * The norm is (Σ weights r²)^½, with the weights as they are at each solve. The precision is the preconditioners'.
     */
    public Gmres(Backend backend, Operator matrix, Vector weights, Precision precision) {
        this.precision = precision;
        this.backend = backend;
        this.matrix = matrix;

        this.weights = weights;
        work = backend.vector(weights.size());
        basis[0] = backend.vector(weights.size());
        long bytes = 8 * (long) backend.team().largest(weights.size());
        wantedLength = (int) Math.min(LONG_CYCLE, SMALL_BASIS / bytes);
        longest = Math.min(LONGEST_CYCLE, LARGEST_BASIS / bytes);
    }

    /** Whether a cycle that has left this share may take step j. */
    private boolean hasRoom(int j, double share) {
        boolean slow = j < longest && j >= HARD_CYCLE && share > Math.pow(10, -j / SLOW);
        if (j == made
                && (slow || j < wantedLength || (j < HARD_CYCLE && share > FAST_CYCLE))
                && (j < SURE_CYCLE || backend.fits(SPARE * Double.BYTES * weights.size()))) {
            triangle[j] = new double[j + 2];
            directions[j] = backend.vector(weights.size(), precision);
            basis[++made] = backend.vector(weights.size());
        }
        return j < made;
    }

    /** Approximates x = A⁻¹ b from x = 0. The outcome says how far it came. */
    public Outcome solve(Preconditioner preconditioner, Vector b, Vector x, Accuracy asked) {
        Accuracy accuracy = asked.size() > 0 ? asked.atMost(LOOSEST_OF_KNOWN_SIZE) : asked;
        if (accuracy.leastIterations() > 0) {
            wantedLength = Math.max(wantedLength, HARD_CYCLE);
        }
        Vector left = b;
        double norm = norm(left);
        double initial = atLeast(norm, accuracy.size());
        double goal = accuracy.goal(initial);
        double residual = initial;
        int iterations = 0;
        while (accuracy.wantsMore(iterations, initial, residual)) {
            backend.scale(1 / norm, left, basis[0]);
            projected[0] = residual;
            double firstWeight = residual / norm;
            int length = cycle(preconditioner, firstWeight, accuracy, iterations, initial);
            iterations += length;
            advance(length, iterations > length, x);
            double estimate = Math.abs(projected[length]);
            boolean faithful = Math.max(estimate, goal) >= FAITHFUL * initial;
            if (estimate <= goal
                    && iterations >= accuracy.leastIterations()
                    && goal >= TRUSTED * residual
                    && faithful) {
                return accuracy.outcome(iterations, initial, estimate);
            }
            if (faithful && accuracy.wantsMore(iterations, initial, estimate) && estimate < STALLED * residual) {
                residualFromBasis(length, firstWeight);
            } else {
                matrix.apply(x, basis[0]);
                backend.add(1, b, -1, basis[0], basis[0]);
            }
            left = basis[0];
            double before = residual;
            norm = norm(left);
            residual = atLeast(norm, accuracy.size() > 0 ? estimate : 0);
            if (length == made && residual > goal && iterations > LONG_SOLVE) {
                wantedLength = LONG_CYCLE;
            }
            if (!(residual < STALLED * before)) {
                break;
            }
        }
        if (iterations == 0) {
            backend.zero(x);
        }
        return accuracy.outcome(iterations, initial, residual);
    }

    /** Adds to x the cycle's best combination of directions. In the first cycle x is not yet set. */
    private void advance(int length, boolean isSet, Vector x) {
        double[] steps = new double[length + 1];
        for (int i = length - 1; i >= 0; i--) {
            steps[i] = projected[i];
            for (int j = i + 1; j < length; j++) {
                steps[i] -= triangle[j][i] * steps[j];
            }
            steps[i] /= triangle[i][i];
        }
        Vector[] terms = directions.clone();
        terms[length] = x;
        steps[length] = 1;
        combine(steps, terms, isSet ? length + 1 : length, x);
    }

    /** Undoes the rotations on what is left of the right side, and puts that residual in basis[0]. */
    private void residualFromBasis(int length, double firstWeight) {
        double[] shares = new double[length + 1];
        shares[length] = projected[length];
        for (int i = length - 1; i >= 0; i--) {
            shares[i] = -sines[i] * shares[i + 1];
            shares[i + 1] *= cosines[i];
        }
        shares[0] /= firstWeight;
        // The last vector still has its projection.
        for (int i = 0; i < length; i++) {
            shares[i] += shares[length] * coefficients[i];
        }
        shares[length] *= coefficients[length];
        combine(shares, basis, length + 1, basis[0]);
    }

    /** A residual's size from its norm and from what else is known of it. Zero has no direction to go on from. */
    private static double atLeast(double norm, double known) {
        return norm == 0 ? 0 : Math.max(norm, known);
    }

    /** Arnoldi steps from the residual, whose direction is in basis[0] and size in projected[0]. Returns how many. */
    private int cycle(Preconditioner preconditioner, double firstWeight, Accuracy accuracy, int done, double initial) {
        double goal = accuracy.goal(initial);
        double residual = projected[0];
        int j = 0;
        while (accuracy.wantsMore(done + j, initial, Math.abs(projected[j]))
                && hasRoom(j, Math.abs(projected[j]) / residual)) {
            if (j > 0) {
                subtractProjection(j);
            }
            preconditioner.apply(basis[j], directions[j]);
            backend.scale(1, directions[j], work);
            matrix.apply(work, basis[j + 1]);
            double[] column = triangle[j];
            Arrays.fill(column, 0);
            column[j + 1] = 1;
            boolean accurate = project(j + 1, column);
            if (!accurate
                    || (Math.abs(projected[j]) < SECOND_PASS_BELOW * residual && goal < ONE_PASS_REACH * residual)) {
                subtractProjection(j + 1);
                project(j + 1, column);
            }
            column[0] *= firstWeight;
            rotate(j++, column);
        }
        return j;
    }

    /**
     * Finds the coefficients that make basis[n] orthonormal to those before it, and the column that then keeps
     * Σ column[i] basis[i] as it was. The new norm comes from Pythagoras' theorem; the result says whether that was
     * free of cancellation.
     */
    private boolean project(int n, double[] column) {
        double[] sums = backend.dots(Arrays.asList(basis).subList(0, n + 1), weights, basis[n]);
        double whole = sums[n];
        double rest = whole;
        for (int i = 0; i < n; i++) {
            rest -= sums[i] * sums[i];
        }
        double norm = Math.sqrt(Math.max(rest, Math.ulp(whole)));
        double inverse = norm > 0 ? 1 / norm : 0;
        for (int i = 0; i < n; i++) {
            coefficients[i] = -sums[i] * inverse;
            column[i] += column[n] * sums[i];
        }
        coefficients[n] = inverse;
        column[n] *= norm;
        return rest > CANCELLED * whole;
    }

    /** Applies them. That waits for the next step, since a cycle's last vector does without. */
    private void subtractProjection(int n) {
        combine(coefficients, basis, n + 1, basis[n]);
    }

    /** As the backend's, for any number of terms.  Partial sums go through the work vector. */
    private void combine(double[] factors, Vector[] terms, int count, Vector y) {
        if (count <= Backend.MAX_TERMS) {
            backend.combine(factors, terms, count, y);
            return;
        }
        for (int first = 0; first < count; first += Backend.MAX_TERMS - 1) {
            int size = Math.min(Backend.MAX_TERMS - 1, count - first);
            double[] some = Arrays.copyOfRange(factors, first, first + size + 1);
            Vector[] vectors = Arrays.copyOfRange(terms, first, first + size + 1);
            some[size] = 1;
            vectors[size] = work;
            backend.combine(some, vectors, first == 0 ? size : size + 1, first + size == count ? y : work);
        }
    }

    /** Givens rotations keep the Hessenberg matrix triangular. */
    private void rotate(int j, double[] column) {
        for (int i = 0; i < j; i++) {
            double upper = cosines[i] * column[i] + sines[i] * column[i + 1];
            column[i + 1] = cosines[i] * column[i + 1] - sines[i] * column[i];
            column[i] = upper;
        }
        double length = Math.hypot(column[j], column[j + 1]);
        cosines[j] = column[j] / length;
        sines[j] = column[j + 1] / length;
        column[j] = length;
        projected[j + 1] = -sines[j] * projected[j];
        projected[j] *= cosines[j];
    }

    private double norm(Vector residual) {
        return Math.sqrt(backend.dot(residual, weights, residual));
    }
}
