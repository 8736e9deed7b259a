package brinkopt.optimize;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Subdomain;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Halo;
import brinkopt.model.DiscreteProblem;
import brinkopt.model.Model;
import brinkopt.model.Problem;
import brinkopt.model.Solution;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Text;
import brinkopt.sparse.Kernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;

/**
 * The least eigenvalue λ_min of the reduced Hessian j″ in L², over the directions that the bounds leave free, by
 * Lanczos with full reorthogonalisation. A positive one is numerical evidence of a strict local minimum, not a proof.
 */
public final class SecondOrderCheck {
    /**
     * The outcome of the check.
     *
     * @param value the least Ritz value, which is never below λ_min; infinite if no direction is free
     * @param settled whether an eigenvalue is known to lie within a thousandth of it
     */
    public record Margin(double value, boolean settled, int freeDirections) {
        /** What it means, for the user. */
        public String verdict() {
            if (freeDirections == 0) {
                return "The bounds leave no direction free, so the second-order condition holds.";
            }
            String meaning = value < 0
                    ? "This is a saddle point and not a minimum; try another prior or a larger alpha."
                    : settled
                            ? "That is numerical evidence of a strict local minimum, not a proof."
                            : "Lanczos had not settled, so that is only an upper bound.";
            return "The second-order margin is " + Text.number(value) + " over " + freeDirections + " free directions. "
                    + meaning;
        }
    }

    /** Each step is a linear solve.  */
    private static final int MAX_STEPS = 600;

    /** So many are taken even where memory is short. Otherwise the basis may fill a quarter of the heap. */
    private static final int FEWEST_STEPS = 30;

    private static final long BYTES_PER_ENTRY = 4L * Double.BYTES;

    /** The margin's sign and size matter, not its digits. */
    private static final double ACCURACY = 1e-3;

    /** A new direction this short, beside the first diagonal entry, is rounding noise: the Krylov space is complete. */
    private static final double BREAKDOWN = 1e-12;

    /** The Ritz value is looked at every so many steps, and four times as seldom once that costs more than a step. */
    private static final int LOOK_EVERY = 10;

    private static final int COSTLY_LOOK = 200;
    /** A point on a bound counts as free if its gradient is below this share of the largest term in a gradient. */
    private static final double WEAKLY_ACTIVE = 1e-8;

    private final ReducedCost cost;
    private final Residual at;
    private final int[] free;
    private final Backend backend;
    private final Halo halo;

    /** The free points of all processes. */
    private final int total;
    /** The roots of the free points' weights, which turn the L² inner product into the Euclidean one. */
    private final double[] roots;

    private SecondOrderCheck(KktSystem system, Solution solution) {
        cost = new ReducedCost(system);
        double[] u = solution.control();
        Model model = system.model;
        at = system.residual(Iterate.of(model, solution.flow(), u));
        double[] gradient = cost.gradient(at.at()).read();
        double[] curvature = cost.curvature(at.at()).read();
        backend = model.backend();
        halo = model.space().halos().cells();
        double scale = backend.team()
                .largest(IntStream.range(0, u.length)
                        .filter(k -> model.controls().weight(k) > 0)
                        .mapToDouble(k -> Math.abs(gradient[k]) + curvature[k] * u[k])
                        .max()
                        .orElse(0));
        free = IntStream.range(0, u.length)
                .filter(k -> model.controls().weight(k) > 0)
                .filter(k -> model.bounds().isInactive(k, u[k])
                        || (model.bounds().isActive(k, u[k]) && Math.abs(gradient[k]) <= WEAKLY_ACTIVE * scale))
                .toArray();

        total = (int) backend.team().sum(free.length);
        roots = Arrays.stream(free)
                .mapToDouble(k -> Math.sqrt(model.controls().weight(k)))
                .toArray();
    }

    /** Of a solution, on a backend. */
    public static Margin of(Problem problem, Solution solution, Backend backend, SolverSettings settings) {
        FlowSpace own = Subdomain.of(solution.space(), backend.team());
        Model model = Model.on(backend, DiscreteProblem.assemble(problem, own));
        try (KktSystem system = new KktSystem(model, settings)) {
            return new SecondOrderCheck(system, solution.on(own)).margin();
        }
    }

    /** The Hessian on the free points, as a symmetric matrix. */
    private double[] times(double[] x) {
        double[] v = new double[at.at().control().size()];
        for (int i = 0; i < free.length; i++) {
            v[free[i]] = x[i] / roots[i];
        }
        if (halo.isShared()) {
            halo.update(backend.vector(v));
        }
        double[] product = cost.hessianTimes(at, v);
        return IntStream.range(0, free.length)
                .mapToDouble(i -> product[free[i]] * roots[i])
                .toArray();
    }

    private double dot(double[] a, double[] b) {
        return backend.team().sum(Kernels.FASTEST.dot(a, 0, b, 0, a.length));
    }

    private Margin margin() {
        int n = free.length;
        int most = (int) Math.min(
                Math.min(total, MAX_STEPS),
                Math.max(
                        FEWEST_STEPS,
                        1 / backend.team().largest((BYTES_PER_ENTRY * n + 1.0) / (double) Memory.limit())));
        List<double[]> basis = new ArrayList<>();
        double[] diagonal = new double[most];
        double[] beside = new double[most];
        double[] next = new SplittableRandom(1L + backend.team().rank())
                .doubles(n, -1, 1)
                .toArray();
        Margin margin = new Margin(Double.POSITIVE_INFINITY, true, 0);
        double previous = Double.POSITIVE_INFINITY;
        for (int j = 0; j < most; j++) {
            double norm = Math.sqrt(dot(next, next));
            basis.add(Arrays.stream(next).map(value -> value / norm).toArray());
            next = times(basis.get(j));
            diagonal[j] = dot(next, basis.get(j));
            for (int pass = 0; pass < 2; pass++) {
                for (double[] earlier : basis) {
                    Kernels.FASTEST.axpy(-dot(next, earlier), earlier, 0, next, 0, n);
                }
            }
            beside[j] = Math.sqrt(dot(next, next));
            boolean exhausted = j + 1 == total || beside[j] <= BREAKDOWN * Math.abs(diagonal[0]);
            if (exhausted || j + 1 == most || (j + 1) % (j < COSTLY_LOOK ? LOOK_EVERY : 4 * LOOK_EVERY) == 0) {
                margin = ritz(Arrays.copyOf(diagonal, j + 1), beside, exhausted);
                if (exhausted || (margin.settled && previous - margin.value <= ACCURACY * Math.abs(margin.value))) {
                    break;
                }
                previous = margin.value;
            }
        }
        return margin;
    }

    /** The least eigenvalue of the tridiagonal matrix. Its eigenvector's last entry bounds the residual. */
    private Margin ritz(double[] diagonal, double[] beside, boolean exhausted) {
        int last = diagonal.length - 1;
        double scale = Math.max(Kernels.PLAIN.largest(diagonal, 0, last + 1), Double.MIN_NORMAL);
        EigenDecomposition eigen = new EigenDecomposition(
                Arrays.stream(diagonal).map(value -> value / scale).toArray(),
                Arrays.stream(beside, 0, last).map(value -> value / scale).toArray());
        double least = scale * eigen.getRealEigenvalue(last);
        double residual = beside[last] * Math.abs(eigen.getEigenvector(last).getEntry(last));
        return new Margin(least, exhausted || residual <= ACCURACY * Math.abs(least), total);
    }
}
