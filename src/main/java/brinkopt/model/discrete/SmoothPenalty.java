package brinkopt.model.discrete;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Interval;
import brinkopt.fem.kernels.CellProblem;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Halo;
import brinkopt.linalg.Lanczos;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Team;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.mesh.Box;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.model.statement.Smoothness;
import brinkopt.model.statistics.Matern;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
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

    /** Of the functions of the pressure. The prior holds the shorter ones. */
    private static final int WEAK_WAVES = 8;

    /** The pressure's range is counted in so many levels: enough where it changes ten times as slowly as elsewhere. */
    private static final int LEVELS = 100;

    /**
     * The field has yet to follow, so one lesson moves the spread and the length by at most this in their logarithms.
     */
    private static final double STRIDE = 1;

    /** A wave of this many radians over half the domain costs τ k² to all digits that count. */
    private static final double SHORT = 1000;

    /** The width of a band in the logarithm of the wave number: about an octave in all. */
    private static final double BAND = 0.3;

    /** So many of Lanczos's steps tell the long waves apart, on meshes of up to a hundred cells a side. */
    private static final int SPECTRUM = 150;

    /**
     * What does not depend on the length and the spread. About an axis it is that of the plane.
     *
     * @param mass lumped
     */
    private record Matrices(Csr stiffness, double[] mass, Csr toCells, Csr toMoments) {}

    private final Stokes stokes;
    private final FlowSpace space;
    private final Halo halo;
    private final Smoothness numbers;
    private final Matern prior;
    private final Matrices matrices;

    SmoothPenalty(Stokes stokes, Smoothness numbers) {
        this(stokes, numbers, assemble(stokes));
    }

    private SmoothPenalty(Stokes stokes, Smoothness numbers, Matrices matrices) {
        this.stokes = stokes;
        this.numbers = numbers;
        this.matrices = matrices;
        space = stokes.space;
        halo = space.halos().vertices();
        prior = Matern.of(space.dimension(), numbers.length(), numbers.spread());
    }

    private static Matrices assemble(Stokes stokes) {
        Mesh mesh = stokes.space.mesh();
        int size = mesh.dimension() + 1;
        Csr stiffness = stokes.matrices.pressurePattern().newMatrix();
        Simplex simplex = new Simplex(mesh);
        double[] local = new double[size * size];
        double[] volumes = new double[mesh.cellCount()];
        for (int cell = 0; cell < volumes.length; cell++) {
            volumes[cell] = simplex.moveTo(cell).volume();
            Arrays.setAll(local, k -> simplex.metric(k / size, k % size));
            stokes.matrices.pressurePattern().add(cell, volumes[cell], local, stiffness.values());
        }
        Csr means = RowBuilder.build(
                volumes.length,
                mesh.vertexCount(),
                (cell, row) -> IntStream.range(0, size).forEach(k -> row.add(mesh.vertex(cell, k), 1.0 / size)));
        Csr back = means.transpose();
        return new Matrices(stiffness, back.times(volumes), means, back.times(Csr.diagonal(stokes.space.volumes())));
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

    /** The mean of a function on the cells around each vertex. */
    private double[] atVertices(IntToDoubleFunction byCell) {
        double[] sums = matrices.toMoments.times(
                IntStream.range(0, space.mesh().cellCount()).mapToDouble(byCell).toArray());
        double[] volumes = matrices.toMoments.times(
                DoubleStream.generate(() -> 1).limit(space.mesh().cellCount()).toArray());
        Arrays.setAll(sums, vertex -> sums[vertex] / volumes[vertex]);
        return sums;
    }

    @Override
    public double[] field(double @Nullable [] u) {
        CellProblem cells = stokes.problem.cells();
        return atVertices(cell -> u == null || !cells.isControlled(cell) ? 0 : Math.log(u[cell] / cells.priorAt(cell)));
    }

    @Override
    public double[] control(double[] field) {
        CellProblem cells = stokes.problem.cells();
        double[] u = matrices.toCells.times(field);
        Arrays.setAll(u, cell -> cells.priorAt(cell) * (cells.isControlled(cell) ? Math.exp(u[cell]) : 1));
        return u;
    }

    /** τ K + (τ κ² + g) M. */
    private Csr root(IntToDoubleFunction shift) {
        Csr root = matrices.stiffness.withValues(Arrays.stream(matrices.stiffness.values())
                .map(value -> prior.tau() * value)
                .toArray());
        IntStream.range(0, root.rows())
                .forEach(i ->
                        root.values()[root.find(i, i)] += (prior.root(0) + shift.applyAsDouble(i)) * matrices.mass[i]);
        return root;
    }

    /** The level is free through R less R1 (R1)ᵀ/(1ᵀR1 + 1/σ²), where R1 = τ² κ⁴ M1. */
    @Override
    public Operator precision(Backend scope) {
        Matrix root = scope.matrix(root(vertex -> 0), 1);
        Vector mass = scope.vector(matrices.mass.clone());
        halo.dropGhosts(mass);
        Vector inverse =
                scope.vector(Arrays.stream(matrices.mass).map(m -> 1 / m).toArray());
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
        double[] shifts = atVertices(cell -> cells.isControlled(cell) ? data.shift(prior, cell) : 0);
        double[] stretch = at.at().control().toArray();
        Arrays.setAll(stretch, cell -> cells.isControlled(cell) ? stretch[cell] : 0);
        return new Gaussian(
                halo,
                precision(scope),
                matrices.toCells,
                matrices.toMoments,
                stretch,
                root(vertex -> shifts[vertex]),
                Csr.diagonal(matrices.mass),
                this::noise,
                data.hasOneDirection()
                        ? ofPressure(at.model().of(0, at.at().flow()).read())
                        : List.of(),
                pulls);
    }

    /**
     * A Darcy flow stays the same if u is multiplied by any function of its pressure. These are the smoothest in space:
     * waves in the share of the domain that has a lower pressure.
     */
    private List<double[]> ofPressure(double[] flow) {
        Team team = space.halos().team();
        double[] p = IntStream.range(0, matrices.mass.length)
                .mapToDouble(vertex -> flow[space.pressureIndex(vertex, FlowSpace.STATE)])
                .toArray();
        double least = -team.largest(-Arrays.stream(p).min().orElseThrow());
        double range = team.largest(Arrays.stream(p).max().orElseThrow()) - least;
        if (!(range > 0)) {
            return List.of();
        }
        double[] places = Arrays.stream(p)
                .map(value -> Math.min(Math.nextDown((double) LEVELS), LEVELS * (value - least) / range))
                .toArray();
        double[] below = new double[LEVELS + 1];
        IntStream.range(0, p.length).filter(halo::owns).forEach(i -> below[(int) places[i] + 1] += matrices.mass[i]);
        team.sum(below);
        Arrays.parallelPrefix(below, Double::sum);
        double[] shares = Arrays.stream(places)
                .map(place ->
                        ((1 - place % 1) * below[(int) place] + place % 1 * below[(int) place + 1]) / below[LEVELS])
                .toArray();
        return IntStream.range(0, WEAK_WAVES)
                .mapToObj(wave -> Arrays.stream(shares)
                        .map(share -> Math.cos(wave * Math.PI * share))
                        .toArray())
                .toList();
    }

    private double[] noise(RandomGenerator random) {
        double[] whole = DoubleStream.generate(() -> random.nextBoolean() ? 1 : -1)
                .limit(space.whole().mesh().vertexCount())
                .toArray();
        double[] signs = space.subdomain() == null ? whole : space.subdomain().verticesOf(whole);
        Arrays.setAll(signs, vertex -> halo.owns(vertex) ? signs[vertex] * Math.sqrt(matrices.mass[vertex]) : 0);
        return signs;
    }

    /**
     * Twice the negative logarithm of the marginal likelihood has sᵀ R s + log det(1 + H/R), by Laplace's
     * approximation.
     */
    @Override
    public Lesson learn(Vector field, Lagrangian at) {
        Information data = new Information(at);
        double[] moments = moments(field.read());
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
        SmoothPenalty next = new SmoothPenalty(stokes, numbers.with(length, spread.applyAsDouble(length)), matrices);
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
        ToDoubleFunction<DoubleUnaryOperator> found = power(at);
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
        return new SmoothPenalty(stokes, numbers.with(numbers.length(), numbers.spread() * Math.sqrt(excess)), matrices)
                .near(scope, at, List.of(pull));
    }

    /** ∫ s² for the field behind a control, with each wave weighted by a function of its wave number. */
    private ToDoubleFunction<DoubleUnaryOperator> power(Lagrangian at) {
        double[] roots = Arrays.stream(matrices.mass).map(Math::sqrt).toArray();
        Function<IntToDoubleFunction, double[]> owned = value -> IntStream.range(0, roots.length)
                .mapToDouble(i -> halo.owns(i) ? value.applyAsDouble(i) : 0)
                .toArray();
        double[] field = field(at.at().control().read());
        double[] start = owned.apply(i -> roots[i] * field[i]);
        double square = space.halos().team().sum(Kernels.PLAIN.dot(start, 0, start, 0, start.length));
        if (!(square > 0)) {
            return weight -> 0;
        }
        Vector shared = at.at().memory().vector(roots.length);
        Lanczos lanczos = new Lanczos(
                space.halos().team(),
                x -> {
                    shared.upload(owned.apply(i -> x[i] / roots[i]));
                    halo.update(shared);
                    double[] bent = matrices.stiffness.times(shared.read());
                    return owned.apply(i -> bent[i] / roots[i]);
                },
                start);
        int steps = Math.min(SPECTRUM, space.whole().mesh().vertexCount());
        while (lanczos.step() && steps > 1) {
            steps--;
        }
        List<Lanczos.Ritz> waves = lanczos.pairs();
        return weight -> square
                * waves.stream()
                        .mapToDouble(wave -> wave.share() * weight.applyAsDouble(Math.sqrt(Math.max(0, wave.value()))))
                        .sum();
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

    /** sᵀ M s without the level, sᵀ K s and sᵀ K M⁻¹ K s. */
    private double[] moments(double[] s) {
        double[] bent = matrices.stiffness.times(s);
        double[] sums = new double[4];
        for (int i = 0; i < s.length; i++) {
            double m = matrices.mass[i];
            Kernels.PLAIN.axpy(
                    halo.owns(i) ? 1 : 0,
                    new double[] {m * s[i] * s[i], s[i] * bent[i], bent[i] * bent[i] / m, m * s[i]},
                    0,
                    sums,
                    0,
                    sums.length);
        }
        space.halos().team().sum(sums);
        sums[0] -=
                numbers.learnsLevel() ? sums[3] * sums[3] / space.whole().mesh().measure() : 0;
        return sums;
    }
}
