package brinkopt.model.discrete;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Interval;
import brinkopt.fem.kernels.CellProblem;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Halo;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.mesh.Box;
import brinkopt.model.statement.Smoothness;
import brinkopt.model.statistics.Matern;
import brinkopt.sparse.Csr;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.jspecify.annotations.Nullable;

/**
 * u = u₀ exp(s) for a Gaussian field s with {@link Matern}'s precision R = A M⁻¹ A, where A = τ (K + κ² M). The field
 * is linear on each cell, so that K converges on any mesh, and the control takes its mean there. Unless u₀ was given,
 * the level of s is all but free.
 */
final class SmoothPenalty implements Penalty.Latent {
    /** The deviation of that level. The guess is then off by up to four decades, within two of them. */
    private static final double LEVEL_SPREAD = 5;

    /** A medium is never taken as more uniform than this, or as wilder. */
    private static final Interval SPREADS = new Interval(0.01, 5);

    /** The deviation of the length's logarithm about its start. It decides only where the data cannot. */
    private static final double LENGTH_SPREAD = 1.5;

    /**
     * The field has yet to follow, so one lesson moves the spread and the length by at most this in their logarithms.
     */
    private static final double STRIDE = 1;

    /** A wave of this many radians over half the domain costs τ k² to all digits that count. */
    private static final double SHORT = 1000;

    /** The width of a band in the logarithm of the wave number: about an octave in all. */
    private static final double BAND = 0.3;

    private final Stokes stokes;
    private final FlowSpace space;
    private final Halo halo;
    private final Smoothness numbers;
    private final Matern prior;
    private final VertexFields fields;

    SmoothPenalty(Stokes stokes, Smoothness numbers) {
        this(stokes, numbers, new VertexFields(stokes));
    }

    private SmoothPenalty(Stokes stokes, Smoothness numbers, VertexFields fields) {
        this.stokes = stokes;
        this.numbers = numbers;
        this.fields = fields;
        space = stokes.space;
        halo = space.halos().vertices();
        prior = Matern.of(space.dimension(), numbers.length(), numbers.spread());
    }

    /** The control itself bears nothing. */
    @Override
    public Derivatives at(Vector value, VectorPool.Lease memory) {
        return Derivatives.none(stokes.backend, value, memory);
    }

    @Override
    public Smoothness smoothness() {
        return numbers;
    }

    @Override
    public double[] field(double @Nullable [] u) {
        CellProblem cells = stokes.problem.cells();
        return fields.atVertices(
                cell -> u == null || !cells.isControlled(cell) ? 0 : Math.log(u[cell] / cells.priorAt(cell)));
    }

    @Override
    public double[] control(double[] field) {
        CellProblem cells = stokes.problem.cells();
        double[] u = fields.toCells.times(field);
        Arrays.setAll(u, cell -> cells.priorAt(cell) * (cells.isControlled(cell) ? Math.exp(u[cell]) : 1));
        return u;
    }

    /** τ K + (τ κ² + g) M. */
    private Csr root(IntToDoubleFunction shift) {
        Csr root = fields.stiffness.withValues(Arrays.stream(fields.stiffness.values())
                .map(value -> prior.tau() * value)
                .toArray());
        IntStream.range(0, root.rows())
                .forEach(i ->
                        root.values()[root.find(i, i)] += (prior.root(0) + shift.applyAsDouble(i)) * fields.mass[i]);
        return root;
    }

    /** The level is free through R less R1 (R1)ᵀ/(1ᵀR1 + 1/σ²), where R1 = τ² κ⁴ M1. */
    @Override
    public Operator precision(Backend scope) {
        Matrix root = scope.matrix(root(vertex -> 0), 1);
        Vector mass = scope.vector(fields.mass.clone());
        halo.dropGhosts(mass);
        Vector inverse = scope.vector(Arrays.stream(fields.mass).map(m -> 1 / m).toArray());
        Vector between = scope.vector(mass.size());
        double level = Math.pow(prior.root(0), 2);
        double freed = numbers.learnsLevel()
                ? level * level / (level * space.whole().mesh().measure() + 1 / (LEVEL_SPREAD * LEVEL_SPREAD))
                : 0;
        return (s, moments) -> {
            root.apply(s, between);
            scope.scaleRows(1, inverse, between, between);
            halo.update(between);
            root.apply(between, moments);
            scope.add(1, moments, -freed * scope.dot(mass, null, s), mass, moments);
            halo.dropGhosts(moments);
        };
    }

    @Override
    public Gaussian near(Backend scope, Lagrangian at) {
        return near(scope, at, List.of());
    }

    private Gaussian near(Backend scope, Lagrangian at, List<Vector> pulls) {
        Information data = new Information(at);
        CellProblem cells = stokes.problem.cells();
        double[] shifts = fields.atVertices(cell -> cells.isControlled(cell) ? data.shift(prior, cell) : 0);
        double[] stretch = at.at().control().toArray();
        Arrays.setAll(stretch, cell -> cells.isControlled(cell) ? stretch[cell] : 0);
        return new Gaussian(
                halo,
                precision(scope),
                fields.toCells,
                fields.toMoments,
                stretch,
                root(vertex -> shifts[vertex]),
                Csr.diagonal(fields.mass),
                fields::noise,
                data.hasOneDirection()
                        ? fields.ofPressure(at.model().of(0, at.at().flow()).read())
                        : List.of(),
                pulls);
    }

    /**
     * Twice the negative logarithm of the marginal likelihood has sᵀ R s + log det(1 + H/R), by Laplace's
     * approximation.
     */
    @Override
    public Lesson learn(Vector field, Lagrangian at) {
        Information data = new Information(at);
        double[] moments = fields.moments(field.read(), numbers.learnsLevel());
        int d = space.dimension();
        double start = Box.around(space.whole().mesh()).longestSide() / 2;
        DoubleBinaryOperator cost = (length, spread) -> {
            Matern trial = Matern.of(d, length, spread);
            double square = trial.kappa() * trial.kappa();
            return Math.pow(trial.tau(), 2) * (square * square * moments[0] + 2 * square * moments[1] + moments[2])
                    + data.sum(trial, (k, ratio) -> Math.log1p(ratio))
                    + Math.pow(Math.log(length / start) / LENGTH_SPREAD, 2);
        };
        DoubleUnaryOperator spread = length -> !numbers.learnsSpread()
                ? numbers.spread()
                : SPREADS.clamp(least(each -> cost.applyAsDouble(length, each), numbers.spread()));
        double length = numbers.learnsLength()
                ? least(each -> cost.applyAsDouble(each, spread.applyAsDouble(each)), numbers.length())
                : numbers.length();
        SmoothPenalty next = new SmoothPenalty(stokes, numbers.with(length, spread.applyAsDouble(length)), fields);
        double change = DoubleStream.of(Math.PI / (2 * start), SHORT / start)
                .map(k -> Math.abs(2 * Math.log(next.prior.root(k) / prior.root(k))))
                .max()
                .orElseThrow();
        return new Lesson(next, change, data.sum(prior, (k, ratio) -> ratio / (1 + ratio)));
    }

    /**
     * The likelihood goes by the many short waves, but the data leave others open. So in each band of wave numbers the
     * power that was found is set against what the prior expects to be found. The variance grows until it covers them
     * all.
     */
    @Override
    public Gaussian cautious(Backend scope, Lagrangian at) {
        if (!numbers.learnsSpread()) {
            return near(scope, at);
        }
        ToDoubleFunction<DoubleUnaryOperator> found =
                fields.power(field(at.at().control().read()), at.at().memory());
        Information data = new Information(at);
        double excess = 1;
        for (double centre : data.wavenumbers()) {
            DoubleUnaryOperator band = k -> Math.exp(-Math.pow(Math.log(k / centre) / BAND, 2) / 2);
            DoubleUnaryOperator variance = k -> band.applyAsDouble(k) / Math.pow(prior.root(k), 2);

            double expected = data.sum(prior, (k, ratio) -> variance.applyAsDouble(k) * ratio / (1 + ratio));
            // One wave that obeys the prior steadies a band of which the data show little.
            double one = variance.applyAsDouble(centre);
            excess = Math.max(excess, (found.applyAsDouble(band) + one) / (expected + one));
        }
        // The solution is that of the narrower prior, whose further pull is a bias.
        Vector pull = at.force(at.model().control(), at.at().memory());
        scope.scale(1 - 1 / excess, pull, pull);
        return new SmoothPenalty(stokes, numbers.with(numbers.length(), numbers.spread() * Math.sqrt(excess)), fields)
                .near(scope, at, List.of(pull));
    }

    private static double least(DoubleUnaryOperator function, double near) {
        return near
                * Math.exp(new BrentOptimizer(1e-6, 1e-3)
                        .optimize(
                                MaxEval.unlimited(),
                                new UnivariateObjectiveFunction(t -> function.applyAsDouble(near * Math.exp(t))),
                                GoalType.MINIMIZE,
                                new SearchInterval(-STRIDE, STRIDE, 0))
                        .getPoint());
    }
}
