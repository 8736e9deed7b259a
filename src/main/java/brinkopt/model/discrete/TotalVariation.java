package brinkopt.model.discrete;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Subdomain;
import brinkopt.fem.kernels.CellProblem;
import brinkopt.fem.kernels.VariationKernels;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Halo;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.model.statement.Problem;
import brinkopt.model.statement.Resolution;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import brinkopt.sparse.RowWriter;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;

/**
 * α ∫ (a h |∇s| + b s + c s/(s + δ)) for the {@link Resolution#solidity} s of a control that is constant on each cell.
 * The first term gives bodies sharp edges. The second forbids a drag everywhere, which would hardly change the flow but
 * would add to the pressure. The third keeps faint patches out. Newton's method takes it in the primal-dual form of
 * Chan, Golub and Mulet.
 */
final class TotalVariation implements Penalty.Tying {
    /** a and b, in units of a row's variance. They were chosen on solid and porous bodies with 5% noise. */
    private static final double EDGE_WEIGHT = 0.94;

    private static final double BULK_WEIGHT = 0.29;

    /** c and δ. Noise alone raises patches with s of about δ, which gain less than this for each row's volume. */
    private static final double PRICE = 0.2;

    private static final double FAINT = 0.1;

    /** The flow through a solid goes with exp(-s), so the misfit is as curved in s as it is steep: about this α. */
    private static final double SOLID_CURVATURE = 0.5;

    /** From about this u/u* on. */
    private static final double SOLID = 5;

    /** A jump t counts as √(t² + ε²) - ε, so those below ε count less. */
    private static final double SMOOTHING = 0.05;

    /** The flow answers to waves of some cells' length, for which the jumps have about this share of their diagonal. */
    private static final double LONG_WAVES = 0.1;

    private final Stokes stokes;
    private final ParameterSpace controls;
    private final double alpha;
    private final Csr facets;
    private final Halo halo;
    private final VariationKernels.Graph graph;
    private final VariationKernels kernels;

    TotalVariation(Stokes stokes, ParameterSpace controls, Resolution resolution) {
        this.stokes = stokes;
        this.controls = controls;
        CellProblem cells = stokes.problem.cells();
        alpha = cells.projection().alpha();
        halo = cells.space().halos().cells();
        facets = facets(cells, alpha * EDGE_WEIGHT * resolution.spacing());
        double[] volumes = new double[controls.size()];
        Arrays.setAll(volumes, cell -> cells.isControlled(cell) ? cells.space().volume(cell) : 0);
        VariationKernels.Bulk bulk =
                new VariationKernels.Bulk(alpha * BULK_WEIGHT, alpha * PRICE, FAINT, alpha * SOLID_CURVATURE, SOLID);
        graph = new VariationKernels.Graph(facets, volumes, resolution.drag(), bulk, SMOOTHING, LONG_WAVES);
        kernels = VariationKernels.on(stokes.backend, graph);
    }

    /** A multiple of the measure of the facet between each two controlled cells, and zeros on the diagonal. */
    private static Csr facets(CellProblem cells, double factor) {
        Mesh mesh = cells.space().mesh();
        return RowBuilder.build(mesh.cellCount(), mesh.cellCount(), () -> {
            Simplex simplex = new Simplex(mesh);
            return (cell, row) -> {
                row.add(cell, 0);
                for (int corner = 0; cells.isControlled(cell) && corner <= mesh.dimension(); corner++) {
                    int other = mesh.neighbour(cell, corner);
                    if (other >= 0 && cells.isControlled(other)) {
                        // Both rows take the measure from one cell, so that they agree to the last bit.
                        int first = Math.min(cell, other);
                        int opposite = 0;
                        while (mesh.neighbour(first, opposite) != cell + other - first) {
                            opposite++;
                        }
                        row.add(other, factor * cells.space().facetMeasure(simplex.moveTo(first), opposite));
                    }
                }
            };
        });
    }

    @Override
    public double noiseCost() {
        return alpha;
    }

    /** The curvature is not that of R, which is concave, but what Gauss and Newton's model misses in a solid. */
    @Override
    public Derivatives at(Vector u, VectorPool.Lease memory) {
        Vector density = memory.vector(u.size());
        Vector gradient = memory.vector(u.size());
        Vector curvature = memory.vector(u.size());
        kernels.evaluate(u, density, gradient, curvature);
        halo.update(gradient);
        return new Derivatives(controls.dot(density, controls.ones()), gradient, curvature);
    }

    /**
     * The jumps count with the parabolas that touch them from above, as with no dual variables. A slope λ makes s
     * exponential over each row's volume, for which the normal distribution with the same variance stands: that of
     * precision λ². So the free fluid may hold a drag too faint for the data to show.
     */
    @Override
    public Gaussian near(Backend scope, Vector u) {
        FlowSpace space = stokes.space;
        double[] values = u.toArray();
        IntPredicate free = stokes.problem.cells()::isControlled;
        double[] sensitivity;
        try (VectorPool.Lease scratch = stokes.pool.lease()) {
            sensitivity = at(u, scratch).curvature().toArray();
        }
        Problem.Target target = stokes.problem.given().target();
        double variance = target.weight() * requireNonNull(target.noise()).variance();
        Arrays.setAll(sensitivity, cell -> {
            double stretch = graph.drag() + values[cell];
            double slope = graph.bulk().slopeAt(Math.log1p(values[cell] / graph.drag()));
            return 1 / (sensitivity[cell] + slope * slope / (variance * stretch * stretch));
        });
        Hessian hessian = hessian(scope, u, scope.vector(facets.entries()), scope.vector(sensitivity));
        Csr all = hessian.entries();
        Csr r = RowWriter.build(values.length, values.length, (i, row) -> {
            for (int k = all.starts()[i]; k < all.starts()[i + 1]; k++) {
                int j = all.indices()[k];
                if (i == j || (free.test(i) && free.test(j))) {
                    row.put(j, free.test(i) ? all.values()[k] / stokes.unit() : 1);
                }
            }
        });
        Matrix matrix = scope.matrix(r, 1);
        double[] stretch = hessian.stretch().toArray();
        Arrays.setAll(stretch, cell -> free.test(cell) ? stretch[cell] : 0);
        Operator precision = (x, y) -> {
            matrix.apply(x, y);
            halo.dropGhosts(y);
        };
        return new Gaussian(
                halo,
                precision,
                Csr.diagonal(DoubleStream.generate(() -> 1).limit(values.length).toArray()),
                Csr.diagonal(space.volumes()),
                stretch,
                r,
                r,
                random -> noise(r, free, random),
                List.of(),
                List.of());
    }

    /** R is a sum of squares: of the jump across each facet, and of each cell's own value. Each gets a random sign. */
    private double[] noise(Csr r, IntPredicate free, RandomGenerator random) {
        Subdomain part = stokes.space.subdomain();
        double[] whole = random.doubles(stokes.space.whole().mesh().cellCount()).toArray();
        double[] keys = part == null ? whole : part.cellsOf(whole);
        DoubleUnaryOperator sign = key -> new SplittableRandom(Double.doubleToLongBits(key)).nextBoolean() ? 1 : -1;
        double[] moments = new double[keys.length];
        for (int i = 0; i < moments.length; i++) {
            double own = 0;
            for (int k = r.starts()[i]; k < r.starts()[i + 1] && free.test(i) && halo.owns(i); k++) {
                int j = r.indices()[k];
                own += r.values()[k];
                moments[i] += i == j
                        ? 0
                        : Math.sqrt(-r.values()[k])
                                * Math.signum(keys[i] - keys[j])
                                * sign.applyAsDouble(keys[i] + keys[j]);
            }
            moments[i] += Math.sqrt(Math.max(0, own)) * sign.applyAsDouble(keys[i]);
        }
        return moments;
    }

    /** They stand for the jumps' signs. */
    @Override
    public Vector duals() {
        return stokes.backend.vector(facets.entries());
    }

    @Override
    public void advance(Vector before, Vector after, Vector duals) {
        kernels.advance(before, after, duals);
    }

    @Override
    public Hessian hessian(Backend scope, Vector u, Vector duals, Vector sensitivity) {
        Matrix matrix = scope.matrix(facets.withValues(new double[facets.entries()]), 1);
        Vector stretch = scope.vector(u.size());
        Vector weighted = scope.vector(u.size());
        kernels.linearize(u, duals, sensitivity, matrix.values(), stretch, weighted);
        halo.update(sensitivity);
        return new Hessian(facets.withValues(matrix.values().read()), matrix, stretch, weighted);
    }
}
