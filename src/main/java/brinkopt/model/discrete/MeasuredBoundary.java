package brinkopt.model.discrete;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Alternating;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.mesh.Box;
import brinkopt.mesh.Simplex;
import brinkopt.model.statement.Mapping;
import brinkopt.model.statement.Measured;
import brinkopt.model.statement.Problem;
import brinkopt.model.statistics.Noise;
import brinkopt.model.statistics.Rows;
import brinkopt.model.statistics.Smoother;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The term β (y - g) on the facets whose velocity g is fitted too, so that ν ∂y/∂n - p n = β (g - y). The block g has
 * the penalty (m/2) ∫|g - g₀|², where g₀ is the nearest rows, smoothed. Its force is -β z.
 */
final class MeasuredBoundary implements Term {
    /** β h/ν. The flow then differs from g by much less than any noise, even under a large pressure. */
    private static final double HOLD = 1000;

    /**
     * The share of ρ U that counts in β. The dynamic pressure then moves the flow off g by 5%, which g takes up. More
     * triples the iterations.
     */
    private static final double DYNAMIC = 0.02;

    /** A drag throughout raises the pressure with the domain's length, of which this share counts in β. */
    private static final double ACROSS = 0.1;

    /** m/h. Of all that the rows tell of g, g₀ counts like this many layers of them. Less costs iterations. */
    private static final double TRUST = 1;

    /** g, with the components of each node. Only those on the facets count. */
    final Parameter velocity;

    private final Stokes stokes;
    private final Backend backend;
    private final FlowSpace space;
    private final Block all;
    private final double beta;

    /** β times the facets' mass matrix: its values on the velocity's pattern, and its rows at the free nodes. */
    private final Vector values;

    private final Csr robin;
    private final Matrix narrow;
    private final Hold hold;

    /** The load of the pressure that balances the net flux of g₀, where no outflow does. It sets the level of p. */
    private final Vector level;

    MeasuredBoundary(Stokes stokes) {
        this.stokes = stokes;
        backend = stokes.backend;
        space = stokes.space;
        DiscreteProblem problem = stokes.problem;
        Problem.Target target = problem.given().target();
        Measured measured = requireNonNull(target.measured());
        Rows rows = measured.rows();
        double spacing = Math.pow(measured.volume(), 1.0 / space.dimension());
        Problem.Flow flow = problem.given().flow();
        beta = HOLD
                * (flow.viscosity() / spacing
                        + DYNAMIC * flow.density() * rows.speed()
                        + ACROSS
                                * problem.given().backgroundDrag()
                                * Box.around(space.whole().mesh()).longestSide());
        Noise noise = target.noise() != null ? target.noise() : Noise.estimate(rows, target.components());
        int[] facets = space.facets().measured();
        double[] guess = smoothed(new Smoother(rows, noise), facets);
        Csr mass = problem.stokes().pattern().newMatrix();
        double[] leaks = new double[space.mesh().vertexCount()];
        BoundaryFlow walk = new BoundaryFlow(problem.given(), space, guess);
        Arrays.stream(facets).forEach(facet -> addFacet(walk, facet, mass.values(), leaks));
        values = backend.vector(mass.values());
        robin = mass.withoutZeros().transpose(node -> !space.isFixed(node));
        narrow = backend.matrix(robin, space.dimension());
        hold = new Hold(narrow, leaks);

        double pressure = space.isAfloat() ? total(problem.stokes().divergence().timesFirst(guess)) / total(leaks) : 0;
        Vector pressures = Alternating.vector(backend, pressure, 0, 2 * leaks.length, Precision.DOUBLE);
        level = backend.vector(space.size());
        backend.multiply(stokes.gradient, -1, pressures, null, stokes.velocities(level));
        all = new Block("g", 0, 1, space.velocitySize() / 2);
        ParameterSpace onFacets = new ParameterSpace(backend, all.size(), this::dot);
        double[] prior = new double[all.size()];
        Arrays.setAll(prior, k -> guess[2 * k]);
        velocity = new Parameter(
                onFacets,
                Mapping.IDENTITY,
                null,
                new QuadraticPenalty(stokes, onFacets, TRUST * spacing * target.weight(), prior));
    }

    private double dot(Vector u, Vector v) {
        try (VectorPool.Lease scratch = stokes.pool.lease()) {
            Vector moments = scratch.vector(u.size());
            narrow.apply(u, moments);
            space.halos().nodes().dropGhosts(moments);
            return backend.dot(moments, null, v) / beta;
        }
    }

    /** The given velocities, with those of the rows on the measured facets. */
    private double[] smoothed(Smoother rows, int[] facets) {
        int d = space.dimension();
        double[] flow = stokes.problem.lift().clone();
        Simplex simplex = new Simplex(space.mesh());
        BitSet done = new BitSet();
        for (int facet : facets) {
            for (int i : space.nodesOnFacet(facet % (d + 1))) {
                int node = space.node(facet / (d + 1), i);
                if (!space.isFixed(node) && !done.get(node)) {
                    done.set(node);
                    double[] g = rows.at(simplex.moveTo(facet / (d + 1))
                            .position(space.element().position(i, d)));
                    IntStream.range(0, d).forEach(c -> flow[node * space.width() + 2 * c] = g[c]);
                }
            }
        }
        space.halos().update(space.layout(), flow);
        return flow;
    }

    private void addFacet(BoundaryFlow flow, int facet, double[] mass, double[] leaks) {
        int size = space.dimension() + 1;
        int[] nodes = space.nodesOnFacet(facet % size);
        flow.over(facet, () -> {
            for (int i : nodes) {
                for (int j : nodes) {
                    int place = stokes.matrices.pattern().place(facet / size, i, j);
                    mass[place] += beta * flow.weight * flow.basis(i) * flow.basis(j);
                }
            }
            for (int k = 0; k < size; k++) {
                leaks[space.mesh().vertex(facet / size, k)] +=
                        k == facet % size ? 0 : flow.weight / (beta * (size - 1));
            }
        });
    }

    private double total(double[] byVertex) {
        IntStream own = IntStream.range(0, byVertex.length).filter(space.halos().vertices()::owns);
        return backend.team().sum(own.mapToDouble(vertex -> byVertex[vertex]).sum());
    }

    @Override
    public Optional<Hold> hold() {
        return Optional.of(hold);
    }

    @Override
    public Linearization at(Iterate iterate) {
        return new At(iterate);
    }

    private final class At implements Linearization, Dependence {
        private final Layout fields = space.layout().byVelocity();
        private final Iterate iterate;

        At(Iterate iterate) {
            this.iterate = iterate;
        }

        @Override
        public void addScalarMatrix(Vector sum) {
            backend.add(1, sum, 1, values, sum);
        }

        @Override
        public void addResidual(Vector residual) {
            subtract(iterate.value(velocity), residual);
            backend.add(1, residual, 1, level, residual);
        }

        /** With so large a β the facets are like those with a given velocity, which have no residual. */
        @Override
        public void addShare(Shares shares) {}

        @Override
        public Map<Parameter, Dependence> dependences() {
            return Map.of(velocity, this);
        }

        @Override
        public void force(Vector force) {
            forceChange(iterate.flow(), force);
        }

        @Override
        public void forceChange(Vector step, Vector change) {
            backend.addBlock(-beta, fields.block(FlowSpace.ADJOINT), step, 0, all, change);
        }

        @Override
        public void subtract(Vector change, Vector residual) {
            try (VectorPool.Lease scratch = stokes.pool.lease()) {
                Vector moments = scratch.vector(change.size());
                narrow.apply(change, moments);
                backend.addBlock(1, all, moments, 1, fields.block(FlowSpace.STATE), residual);
            }
        }

        @Override
        public Coupling coupling(Vector sensitivity) {
            return new Coupling(product(backend, sensitivity, iterate.memory()), () -> {
                double[] c = sensitivity.read();
                Csr diagonal = RowBuilder.build(2 * c.length, 2 * c.length, (i, row) -> row.add(i, beta * c[i / 2]));
                return new Coupling.Factors(
                        Coupling.across(space, FlowSpace.STATE, robin, new double[] {1, 1, 1}), diagonal);
            });
        }
    }
}
