package brinkopt.optimize;

import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Lanczos;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Team;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Model;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The least eigenvalue λ_min of the {@link ReducedHessian} in L², over the directions that the bounds leave free, by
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

    /** Each step is a linear solve. The fewest are taken even where the basis then fills over a quarter of the heap. */
    private static final int MOST_STEPS = 600;

    private static final int FEWEST_STEPS = 30;

    /** The margin's sign and size matter, not its digits. */
    private static final double ACCURACY = 1e-3;

    /** The Ritz value is looked at after so many steps, or a fifth more, since its cost grows with their cube. */
    private static final int LOOK_EVERY = 10;

    /** A point on a bound counts as free if its gradient is below this share of the largest term in a gradient. */
    private static final double WEAKLY_ACTIVE = 1e-8;

    private SecondOrderCheck() {}

    /** At an iterate that is a solution. */
    public static Margin of(Model model, Iterate at, SolverSettings settings) {
        FlowSpace own = model.space();
        Backend backend = model.backend();
        double[] u = at.control().toArray();
        VectorPool.Lease memory = model.lease();
        double[] gradient = model.at(at).gradient(model.control(), memory).read();
        double[] curvature =
                model.control().penalty().at(at.control(), memory).curvature().read();
        int[] points = IntStream.range(0, u.length)
                .filter(k -> model.bounds().weight(k) > 0)
                .toArray();
        DoubleStream terms = Arrays.stream(points).mapToDouble(k -> Math.abs(gradient[k]) + curvature[k] * u[k]);
        double weak = WEAKLY_ACTIVE * backend.team().largest(terms.max().orElse(0));
        int[] free = Arrays.stream(points)
                .filter(k -> model.bounds().isInactive(k, u[k]) || Math.abs(gradient[k]) <= weak)
                .toArray();
        // The roots of the weights turn the L² inner product into the Euclidean one.
        IntToDoubleFunction root = i -> Math.sqrt(model.bounds().weight(free[i]));
        Vector direction = memory.vector(u.length);
        Vector product = memory.vector(u.length);
        try (KktSystem system = new KktSystem(model, settings)) {
            Operator hessian = new ReducedHessian(system, system.residual(at));
            return lanczos(backend.team(), free.length, x -> {
                double[] v = new double[u.length];
                IntStream.range(0, x.length).forEach(i -> v[free[i]] = x[i] / root.applyAsDouble(i));
                direction.upload(v);
                own.halos().cells().update(direction);
                hessian.apply(direction, product);
                product.download(v);
                return IntStream.range(0, x.length)
                        .mapToDouble(i -> v[free[i]] * root.applyAsDouble(i))
                        .toArray();
            });
        }
    }

    /** For a symmetric matrix of which this process has n rows. */
    private static Margin lanczos(Team team, int n, UnaryOperator<double[]> matrix) {
        int total = (int) team.sum(n);
        double room = 1 / team.largest((4.0 * Double.BYTES * n + 1) / (double) Memory.limit());
        int most = (int) Math.min(Math.min(total, MOST_STEPS), Math.max(FEWEST_STEPS, room));
        Lanczos lanczos = new Lanczos(
                team,
                matrix,
                new SplittableRandom(1L + team.rank()).doubles(n, -1, 1).toArray());
        Margin margin = new Margin(Double.POSITIVE_INFINITY, true, 0);
        for (int j = 0, look = LOOK_EVERY; j < most; j++) {
            boolean exhausted = !lanczos.step() || j + 1 == total;
            if (exhausted || j + 1 == most || j + 1 == look) {
                double previous = margin.value;
                Lanczos.Ritz least = lanczos.pairs().get(j);
                margin = new Margin(
                        least.value(), exhausted || least.residual() <= ACCURACY * Math.abs(least.value()), total);
                if (exhausted || (margin.settled && previous - margin.value <= ACCURACY * Math.abs(margin.value))) {
                    break;
                }
                look += Math.max(LOOK_EVERY, look / 5);
            }
        }
        return margin;
    }
}
