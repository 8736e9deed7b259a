package brinkopt.optimize;

import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Bounds;
import brinkopt.model.discrete.Gaussian;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Model;
import brinkopt.model.discrete.Penalty;
import brinkopt.model.discrete.Stokes;
import brinkopt.sparse.Kernels;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ObjDoubleConsumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Laplace's approximation: near a solution the parameters are normal, with the inverse of Gauss and Newton's Hessian H
 * as their covariance. H is inverted on a Krylov space, which starts from the gradients of the figures that are asked
 * about. Beyond that space its preconditioner stands in for it, by random samples.
 */
public final class Posterior {
    /**
     * Standard deviations.
     *
     * @param logControl that of log u on each cell; NaN where the control is fixed or on a bound
     */
    public record Deviations(double[] figures, double[] logControl) {}

    /** A figure that is linear in one experiment's state: its product with a flow of this process. */
    public record Figure(int experiment, Supplier<double[]> weights) {}

    /** Of each solve. A variance is a square, so its error is about this too, times the condition that is left. */
    private static final double REDUCTION = 1e-4;

    /** The same where the control is given. Each variance then comes from one solve, and has settled to 2% by this. */
    private static final double OF_BOUNDARIES = 0.1;

    /** The samples give a deviation to 1/√(2 n), or 2.5%, of the part that they stand for. */
    private static final int SAMPLES = 800;

    /** The space has so many vectors for each figure, and at least so many in all. */
    private static final int DEPTH = 6;

    private static final int FEWEST = 30;

    /**
     * A solve with fewer unknowns takes milliseconds, so such a problem gets its whole space, up to so many vectors.
     */
    private static final int SMALL = 5000;

    private static final int MOST = 400;

    /** A direction of which less than this share is new adds only the solves' errors. */
    private static final double NEW = 1e-6;

    private final Backend scope;
    private final Curvature hessian;
    private final RandomGenerator random = new SplittableRandom(1);

    /** The basis V, and the moments U with V = C U for the preconditioner C. Uᵀ V = 1. */
    private final List<Vector> basis = new ArrayList<>();

    private final List<Vector> duals = new ArrayList<>();

    /** The lower triangle of Vᵀ H V. */
    private final List<double[]> projected = new ArrayList<>();

    private Posterior(Backend scope, Curvature hessian) {
        this.scope = scope;
        this.hessian = hessian;
    }

    /**
     * At an iterate that is a solution, and stays open. Its penalty is a tying or a latent one, or its control is
     * given.
     */
    public static Deviations of(KktSystem system, Iterate solution, List<Figure> figures) {
        Model model = system.model;
        try (Backend scope = model.backend().scope();
                VectorPool.Lease memory = model.lease()) {
            Penalty penalty = model.control().penalty();

            ReducedHessian objectives = ReducedHessian.gaussNewton(
                    system,
                    system.residual(solution),
                    penalty instanceof Penalty.Pointwise ? OF_BOUNDARIES : REDUCTION,
                    memory);
            Gaussian prior = penalty instanceof Penalty.Latent latent
                    ? latent.cautious(scope, model.at(solution))
                    : penalty instanceof Penalty.Tying tying ? tying.near(scope, solution.control()) : null;
            Curvature hessian = prior == null ? null : new Curvature(scope, system, prior, objectives);
            double[] variances = new double[figures.size()];
            List<Vector> gradients = new ArrayList<>();
            Vector byControl = memory.vector(solution.control().size());
            for (int k = 0; k < variances.length; k++) {
                variances[k] = withFixedControl(model, objectives, figures.get(k), byControl);

                if (hessian != null) {
                    gradients.add(hessian.vector());
                    hessian.gradient(byControl, null, gradients.get(k));
                    scope.scale(model.stokes().unit(), gradients.get(k), gradients.get(k));
                }
            }
            double[] logControl = DoubleStream.generate(() -> Double.NaN)
                    .limit(byControl.size())
                    .toArray();
            if (hessian != null) {
                Posterior posterior = new Posterior(scope, hessian);
                List<Vector> pulls = hessian.prior.pulls().stream()
                        .map(each -> {
                            Vector pull = hessian.vector();
                            hessian.gradient(each, null, pull);
                            return pull;
                        })
                        .toList();
                List<Vector> starts = Stream.of(
                                gradients.stream(), hessian.weak.stream().map(hessian::moments), pulls.stream())
                        .flatMap(each -> each)
                        .toList();
                long asked = starts.stream()
                        .filter(gradient -> scope.dot(gradient, null, gradient) > 0)
                        .count();
                posterior.span(
                        starts,
                        model.space().whole().size() * model.experiments().size() < SMALL
                                ? MOST
                                : (int) Math.min(MOST, Math.max(FEWEST, DEPTH * asked)));
                List<Vector> modes = posterior.modes(pulls);
                for (int k = 0; k < variances.length; k++) {
                    for (Vector mode : modes) {
                        variances[k] += Math.pow(scope.dot(gradients.get(k), null, mode), 2);
                    }
                }
                logControl = posterior.map(modes, solution.control().read(), model.bounds());
            }
            return new Deviations(Arrays.stream(variances).map(Math::sqrt).toArray(), logControl);
        }
    }

    /** The variance that the other blocks give a figure, and the figure's gradient by the control. */
    private static double withFixedControl(Model model, ReducedHessian objectives, Figure figure, Vector gradient) {
        Backend backend = model.backend();
        try (VectorPool.Lease scratch = model.lease()) {
            Stokes stokes = model.experiments().get(figure.experiment).stokes();
            Vector weights = scratch.vector(model.fields().size());
            backend.zero(weights);
            Vector own = model.of(figure.experiment, weights);
            own.upload(figure.weights.get());
            stokes.dropFixed(own);
            stokes.slip(own);
            stokes.space.halos().dropGhosts(stokes.space.layout(), own);
            backend.zero(gradient);
            if (!(backend.dot(weights, null, weights) > 0)) {
                return 0;
            }
            // The figure loads the adjoint, as one more objective would.
            Vector load = scratch.vector(weights.size());
            backend.zero(load);
            backend.addBlock(
                    1,
                    model.fields().block(FlowSpace.STATE),
                    weights,
                    0,
                    model.fields().block(FlowSpace.ADJOINT),
                    load);
            Vector answer = objectives.respond(load, gradient, scratch);
            return model.followers().isEmpty() ? 0 : Math.max(0, -stokes.unit() * backend.dot(weights, null, answer));
        }
    }

    /** Each vector's product waits for its turn to give the next. Random ones fill in where those run out. */
    private void span(List<Vector> starts, int size) {
        Deque<Vector> waiting = new ArrayDeque<>(starts);
        while (basis.size() < size) {
            boolean last = waiting.isEmpty();
            Vector dual = last ? scope.vector(hessian.prior.noise().apply(random)) : hessian.vector();
            if (!last) {
                scope.scale(1, waiting.remove(), dual);
            }
            if (extend(dual)) {
                Vector product = hessian.vector();
                hessian.apply(basis.get(basis.size() - 1), product);
                projected.add(basis.stream()
                        .mapToDouble(vector -> scope.dot(product, null, vector))
                        .toArray());
                waiting.add(product);
            } else if (last) {
                return;
            }
        }
    }

    private boolean extend(Vector dual) {
        Vector vector = hessian.vector();
        hessian.precondition(dual, vector);
        double before = scope.dot(dual, null, vector);
        for (int k = 0; k < 2 * basis.size(); k++) {
            scope.add(1, dual, -scope.dot(dual, null, basis.get(k % basis.size())), duals.get(k % basis.size()), dual);
        }
        hessian.precondition(dual, vector);
        double after = scope.dot(dual, null, vector);
        if (!(after > NEW * NEW * before)) {
            return false;
        }
        scope.scale(1 / Math.sqrt(after), dual, dual);
        scope.scale(1 / Math.sqrt(after), vector, vector);
        duals.add(dual);
        return basis.add(vector);
    }

    /**
     * Functions whose squares add up to V (Vᵀ H V)⁻¹ Vᵀ: the basis, made orthonormal in H by Cholesky's factor. One
     * more
     * for each pull is its bias: the step that the solution would take without it.
     */
    private List<Vector> modes(List<Vector> pulls) {
        List<Vector> modes = new ArrayList<>();
        double[][] factor = projected.toArray(double[][]::new);
        for (int i = 0; i < factor.length; i++) {
            Vector mode = hessian.vector();
            scope.scale(1, basis.get(i), mode);
            for (int j = 0; j < i; j++) {
                factor[i][j] = (factor[i][j] - Kernels.PLAIN.dot(factor[i], 0, factor[j], 0, j)) / factor[j][j];
                scope.add(1, mode, -factor[i][j], modes.get(j), mode);
            }
            double pivot = factor[i][i] - Kernels.PLAIN.dot(factor[i], 0, factor[i], 0, i);
            // The solves' errors can outweigh the least curvature. Such a direction is left out.
            factor[i][i] = pivot > 0 ? Math.sqrt(pivot) : Double.POSITIVE_INFINITY;
            scope.scale(1 / factor[i][i], mode, mode);
            modes.add(mode);
        }
        List<Vector> all = new ArrayList<>(modes);
        for (Vector pull : pulls) {
            Vector bias = hessian.vector();
            modes.forEach(mode -> scope.add(1, bias, scope.dot(pull, null, mode), mode, bias));
            all.add(bias);
        }
        return all;
    }

    private double[] map(List<Vector> modes, double[] control, Bounds bounds) {
        double[] variances = new double[control.length];
        ObjDoubleConsumer<Vector> add = (coordinates, share) -> {
            double[] onCells = hessian.prior.toCells().times(coordinates.read());
            Arrays.setAll(variances, cell -> variances[cell] + share * onCells[cell] * onCells[cell]);
        };
        modes.forEach(mode -> add.accept(mode, 1));
        Vector sample = hessian.vector();
        for (int k = 0; k < SAMPLES; k++) {
            hessian.sample(random, sample);
            scope.accumulate(-1, scope.dots(duals, null, sample), basis, sample);
            add.accept(sample, 1.0 / SAMPLES);
        }
        double[] stretch = hessian.prior.stretch();
        Arrays.setAll(
                variances,
                cell -> bounds.isInactive(cell, control[cell])
                        ? Math.sqrt(variances[cell]) * stretch[cell] / control[cell]
                        : Double.NaN);
        return variances;
    }
}
