package brinkopt.model.discrete;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.OpenPoints;
import brinkopt.fem.kernels.StabilizationKernels;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Fluid that comes back in through an outlet brings kinetic energy that no condition bounds. The term b y on open
 * facets takes that out again, as in Braack and Mucha's directional do-nothing condition. For the inward speed m it has
 * b = ξ ρ m / 2, with the ξ of the {@link StabilizationKernels}. An open part that serves as an inlet has no such term.
 * The device finds the velocities at the facets' few points, and the host does the rest.
 */
final class Backflow implements Term {
    /** A part is an inlet if the net inflow is more than this share of all that crosses it. */
    private static final double INLET = 0.5;

    /** The inward speed's Péclet number from which the term acts. Below it viscosity takes the energy out. */
    private static final double RESOLVED = 1;

    private final Stokes stokes;
    private final FlowSpace space;
    private final OpenPoints points;
    private final Csr spreading;
    private final Matrix sample;
    private final Matrix spread;

    Backflow(Stokes stokes) {
        this.stokes = stokes;
        space = stokes.space;
        points = OpenPoints.of(space);
        spreading = points.values().transpose(node -> !space.isFixed(node));
        sample = stokes.backend.matrix(points.values(), space.width());
        spread = stokes.backend.matrix(spreading, space.width());
    }

    @Override
    public boolean isLinear() {
        return false;
    }

    /** b with two derivatives by y·n at each point, times the point's weight. */
    private double[][] factors(double density, double[] velocities) {
        int[] labels = Arrays.stream(points.facets())
                .map(facet -> space.mesh().facetLabels()[facet])
                .toArray();
        double[] excess = new double[space.mesh().groups().numbersOfLabel().size()];
        for (int k = 0; k < labels.length; k++) {
            double flux = points.weights()[k] * points.across(velocities, k, FlowSpace.STATE);
            excess[labels[k]] += space.halos().cells().owns(points.facets()[k] / (space.dimension() + 1))
                    ? flux + INLET * Math.abs(flux)
                    : 0;
        }
        stokes.backend.team().sum(excess);
        double[][] factors = new double[3][labels.length];
        for (int k = 0; k < labels.length; k++) {
            double speed = -points.across(velocities, k, FlowSpace.STATE);
            double resolved = 2 * RESOLVED * stokes.matrices.viscosity() / (density * points.spacings()[k]);
            if (speed > resolved && excess[labels[k]] > 0) {
                double ratio = resolved * resolved / (speed * speed);
                double scale = points.weights()[k] * density / 2 * (1 - ratio);
                factors[0][k] = scale * (1 - ratio) * (1 - ratio) * speed;
                factors[1][k] = -scale * (1 - ratio) * (1 + 5 * ratio);
                factors[2][k] = scale * 6 * ratio * (5 * ratio - 1) / speed;
            }
        }
        return factors;
    }

    private double[] sampled(Vector flow) {
        FlowLayout layout = space.layout().of(flow);
        try (VectorPool.Lease scratch = stokes.pool.lease()) {
            Vector values = scratch.vector(points.count() * layout.width());
            sample.withWidth(layout.width()).apply(layout.velocities(flow), values);
            return values.toArray();
        }
    }

    private void add(double factor, double[] atPoints, Vector rows) {
        // A process may have no open facet.
        if (points.count() == 0) {
            return;
        }
        FlowLayout layout = space.layout().of(rows);
        try (VectorPool.Lease scratch = stokes.pool.lease()) {
            Vector momentum = layout.velocities(rows);
            stokes.backend.multiply(
                    spread.withWidth(layout.width()), factor, scratch.copyOf(atPoints), momentum, momentum);
        }
    }

    @Override
    public Linearization at(Iterate iterate) {
        double[] velocities = sampled(iterate.flow());
        double[][] factors =
                factors(iterate.share() * stokes.problem.given().flow().density(), velocities);
        return stokes.backend.team().any(Arrays.stream(factors[0]).anyMatch(b -> b > 0))
                ? new At(velocities, factors)
                : Linearization.NONE;
    }

    /** Of b y·z. The velocities have the place 2 (d point + component) + field. */
    private final class At implements Linearization {
        private final int d = space.dimension();
        private final double[] v;
        private final double[][] b;

        At(double[] velocities, double[][] factors) {
            v = velocities;
            b = factors;
        }

        private double product(int point) {
            return IntStream.range(point * d, (point + 1) * d)
                    .mapToDouble(k -> v[2 * k] * v[2 * k + 1])
                    .sum();
        }

        @Override
        public void addResidual(Vector residual) {
            double[] gradient = new double[v.length];
            Arrays.setAll(
                    gradient,
                    k -> b[0][k / 2 / d] * v[k]
                            + k % 2 * b[1][k / 2 / d] * product(k / 2 / d) * points.normals()[k / 2]);
            add(-1, gradient, residual);
        }

        @Override
        public List<Coupling> couplings(FlowLayout layout) {
            int fields = layout.fields();
            double[] n = points.normals();
            Csr hessian = RowBuilder.build(n.length * fields, n.length * fields, (place, row) -> {
                int i = place / fields;
                int point = i / d;
                row.add(place, b[0][point]);
                for (int j = point * d; j < (point + 1) * d; j++) {
                    if (place % fields == FlowSpace.STATE) {
                        row.add(fields * j, b[1][point] * v[2 * i] * n[j]);
                    } else {
                        row.add(2 * j + 1, b[1][point] * n[i] * v[2 * j]);
                        row.add(
                                2 * j,
                                b[1][point] * (v[2 * i + 1] * n[j] + n[i] * v[2 * j + 1])
                                        + b[2][point] * product(point) * n[i] * n[j]);
                    }
                }
            });
            int width = layout.width();
            Supplier<Coupling.Factors> entries = () -> new Coupling.Factors(
                    spreading.interleaved(width), hessian.times(points.values().interleaved(width)));
            BiConsumer<Vector, Vector> product = (x, y) -> add(1, hessian.times(sampled(x)), y);
            return List.of(
                    points.count() == 0
                            ? new Coupling((x, y) -> {}, () -> Coupling.Factors.NONE)
                            : new Coupling(product, entries));
        }

        /** The estimators have the traction on open facets, and so measure how far this term moves it. */
        @Override
        public void addShare(Shares shares) {}
    }
}
