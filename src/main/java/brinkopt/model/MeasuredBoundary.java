package brinkopt.model;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.mesh.Simplex;
import brinkopt.sparse.Csr;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The term β (y - g) on the facets whose velocity g is fitted too, so that ν ∂y/∂n - p n = β (g - y). The cost has
 * (m/2) ∫|g - g₀|² more, where g₀ is the nearest rows, smoothed. So g = g₀ - (β/m) z, which is eliminated.
 */
public final class MeasuredBoundary implements Term {
    /** β h/ν. The flow then differs from g by much less than any noise, even under a large pressure. */
    private static final double HOLD = 1000;

    /** m/h. Of all that the rows tell of g, g₀ counts like this many layers of them. Less costs iterations. */
    private static final double TRUST = 1;

    private final Backend backend;
    private final VectorPool pool;
    private final FlowSpace space;
    private final Layout fields;
    private final double freedom;

    /** β times the facets' mass matrix: its values on the velocity's pattern, and its rows at the free nodes. */
    private final Vector values;

    private final Csr robin;
    private final Matrix robinOnDevice;

    /** g₀, in the state's places. */
    private final Vector expected;

    /**
     * The load of the pressure that balances the net flux of g₀, where no outflow does. It only sets the level of p.
     */
    private final Vector level;

    private final double[] leaks;
    private boolean fitted = true;

    MeasuredBoundary(Backend backend, VectorPool pool, DiscreteProblem problem) {
        this.backend = backend;
        this.pool = pool;
        space = problem.space();
        fields = space.layout().byVelocity();
        Problem.Target target = problem.given().target();
        Measured measured = requireNonNull(target.measured());
        Rows rows = measured.rows().get();
        double spacing = Math.pow(measured.volume(), 1.0 / space.dimension());
        Problem.Flow flow = problem.given().flow();
        double beta = HOLD * (flow.viscosity() / spacing + flow.density() * rows.speed());
        freedom = beta / (TRUST * spacing);
        double[] guess = smoothed(
                new Smoother(rows, target.noise() != null ? target.noise() : Noise.estimate(rows, target.components())),
                problem.lift());
        space.halos().update(space.layout(), guess);
        Csr mass = problem.stokes().pattern().newMatrix();
        leaks = new double[space.mesh().vertexCount()];
        addFacets(problem, beta, mass, guess);
        values = backend.vector(mass.values());
        robin = mass.withoutZeros().transpose(node -> !space.isFixed(node));
        robinOnDevice = backend.matrix(robin, space.width());
        expected = backend.vector(Arrays.copyOf(guess, space.velocitySize()));
        level = backend.vector(
                flow.sides().open().isEmpty() && space.modes().parts() == 1
                        ? levelLoad(problem, guess)
                        : new double[space.velocitySize()]);
    }

    private IntStream facets() {
        int size = space.dimension() + 1;
        return Arrays.stream(space.mesh().boundaryFacets())
                .filter(facet -> space.isMeasured(facet / size, facet % size));
    }

    /** The given velocities, with those of the rows on the measured facets. */
    private double[] smoothed(Smoother rows, double[] lift) {
        int d = space.dimension();
        double[] flow = lift.clone();

        Simplex simplex = new Simplex(space.mesh());
        BitSet done = new BitSet();
        facets().forEach(facet -> {
            simplex.moveTo(facet / (d + 1));
            for (int i : space.nodesOnFacet(facet % (d + 1))) {
                int node = space.node(facet / (d + 1), i);
                if (!space.isFixed(node) && !done.get(node)) {
                    done.set(node);
                    double[] at = space.element().position(i, d);
                    double[] velocity = rows.at(IntStream.range(0, d)
                            .mapToDouble(axis -> simplex.position(at, axis))
                            .toArray());
                    IntStream.range(0, d).forEach(c -> flow[node * space.width() + 2 * c] = velocity[c]);
                }
            }
        });
        return flow;
    }

    private void addFacets(DiscreteProblem problem, double beta, Csr mass, double[] guess) {
        int size = space.dimension() + 1;
        BoundaryFlow flow = new BoundaryFlow(problem.given(), space, guess);
        facets().forEach(facet -> {
            int cell = facet / size;
            int[] nodes = space.nodesOnFacet(facet % size);
            flow.over(facet, () -> {
                for (int i : nodes) {
                    for (int j : nodes) {
                        mass.values()[problem.stokes().pattern().place(cell, i, j)] +=
                                beta * flow.weight * flow.basis(i) * flow.basis(j);
                    }
                }
                for (int k = 0; k < size; k++) {
                    leaks[space.mesh().vertex(cell, k)] += k == facet % size ? 0 : flow.weight / (beta * (size - 1));
                }
            });
        });
    }

    private double[] levelLoad(DiscreteProblem problem, double[] guess) {
        Csr blocks = problem.stokes().divergence().blocks();
        int d = space.dimension();
        double pressure = total(problem.stokes().divergence().timesFirst(guess)) / total(leaks);
        double[] load = new double[space.velocitySize()];
        for (int k = 0; k < d * blocks.entries(); k++) {
            load[2 * (d * blocks.indices()[k / d] + k % d)] -= pressure * blocks.values()[k];
        }
        return load;
    }

    private double total(double[] byVertex) {
        return space.halos()
                .team()
                .sum(IntStream.range(0, byVertex.length)
                        .filter(space.halos().vertices()::owns)
                        .mapToDouble(vertex -> byVertex[vertex])
                        .sum());
    }

    /** At each vertex, the flux that a unit pressure drives out. */
    public double[] leaks() {
        return leaks;
    }

    @Override
    public void subtract(Vector flow, Vector control, Vector residual) {
        try (VectorPool.Lease scratch = pool.lease()) {
            Vector slip = space.layout().velocities(scratch.vector(space.size()));
            backend.add(1, space.layout().velocities(flow), -1, expected, slip);
            backend.addBlock(freedom, fields.block(FlowSpace.ADJOINT), flow, 1, fields.block(FlowSpace.STATE), slip);
            Vector momentum = space.layout().velocities(residual);
            subtractRobin(slip, momentum);
            backend.add(1, momentum, 1, level, momentum);
        }
    }

    /** y -= β M x, for the velocities of both fields. */
    public void subtractRobin(Vector x, Vector y) {
        backend.multiply(robinOnDevice, -1, x, y, y);
    }

    @Override
    public void addScalarMatrix(Vector flow, Vector control, Vector sum) {
        backend.add(1, sum, 1, values, sum);
    }

    /** While g is not fitted, steps leave it as it is, and so the state does not depend on the adjoint. */
    public void setFitted(boolean fits) {
        fitted = fits;
    }

    @Override
    public List<Coupling> couplings(Vector flow, Vector control) {
        if (!fitted) {
            return List.of();
        }
        double[] factors = new double[space.dimension()];
        Arrays.fill(factors, freedom);
        return List.of(
                new Coupling(this::addResponse, () -> Coupling.Factors.across(space, FlowSpace.STATE, robin, factors)));
    }

    private void addResponse(Vector x, Vector y) {
        try (VectorPool.Lease scratch = pool.lease()) {
            Vector forces = space.layout().velocities(scratch.vector(space.size()));
            robinOnDevice.apply(x, forces);
            backend.addBlock(freedom, fields.block(FlowSpace.ADJOINT), forces, 1, fields.block(FlowSpace.STATE), y);
        }
    }

    /** (m/2) ∫|g - g₀|². */
    double cost(Vector flow) {
        try (VectorPool.Lease scratch = pool.lease()) {
            Vector forces = space.layout().velocities(scratch.vector(space.size()));
            robinOnDevice.apply(space.layout().velocities(flow), forces);
            space.halos().nodes().dropGhosts(forces);
            return freedom * backend.dot(fields.block(FlowSpace.ADJOINT), flow, forces) / 2;
        }
    }
}
