package brinkopt.model;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Halo;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.sparse.Csr;
import java.util.List;

/**
 * ½ Σ V w_c (O y - datum)² over the rows and their components, for the {@link Observation} O and a row's volume V. The
 * weight w_c goes with the inverse variance of the component's noise.
 */
final class RowMisfit implements Misfit {
    private final Backend backend;
    private final FlowLayout layout;
    private final Halo halo;
    private final Matrix observe;
    private final Matrix spread;
    private final ScalarHessian hessian;
    private final boolean withinCells;

    /** Rows are interleaved like nodes. These two are zero in the adjoint's places. */
    private final Vector data;

    private final Vector weights;
    private final Vector seen;
    private final Layout fields;

    RowMisfit(Backend backend, VectorPool pool, DiscreteProblem problem, Stokes stokes, Constraints constraints) {
        this.backend = backend;
        FlowSpace space = problem.space();
        Problem.Target target = problem.given().target();
        Measured measured = requireNonNull(target.measured());
        Rows rows = measured.rows().get();
        Observation.Local own = Observation.of(problem.given(), space.whole(), rows, measured.kind())
                .on(target.region(), problem.stokes(), measured.volume());
        halo = own.halo();
        layout = space.layout();
        observe = backend.matrix(own.summand(), space.width());
        spread = backend.matrix(own.matrix().transpose(node -> !space.isFixed(node)), space.width());
        double[] byComponent = target.weights();
        hessian = new ScalarHessian(
                backend,
                pool,
                space,
                constraints,
                own.mass(),
                stokes.stiffness().withValues(own.mass().values()),
                byComponent);
        withinCells = measured.kind() == Measured.Kind.POINTS;
        int d = space.dimension();
        int[] starts = own.matrix().starts();
        double[] given = new double[2 * d * own.rows().length];
        double[] shares = new double[given.length];
        for (int k = 0; k < given.length / 2; k++) {
            given[2 * k] = rows.velocities()[own.rows()[k / d] * d + k % d];
            shares[2 * k] = starts[k / d + 1] > starts[k / d] ? measured.volume() * byComponent[k % d] : 0;
        }
        data = backend.vector(given);
        weights = backend.vector(shares);
        seen = backend.vector(given.length);
        fields = new FlowLayout(2, d, own.rows().length, 0).byVelocity();
    }

    private void see(Vector velocities) {
        observe.apply(velocities, seen);
        halo.addUp(seen);
    }

    @Override
    public double value(Vector flow) {
        see(layout.velocities(flow));
        backend.add(1, data, -1, seen, seen);
        halo.dropGhosts(seen);
        return backend.dot(seen, weights, seen) / 2;
    }

    @Override
    public void addGradient(Vector flow, Vector residual) {
        see(layout.velocities(flow));
        backend.add(1, data, -1, seen, seen);
        subtractSeen(layout.velocities(residual));
    }

    /** Subtracts Oᵀ V w times the state's part of what was seen from the adjoint's rows. */
    private void subtractSeen(Vector velocities) {
        backend.scaleRows(1, weights, seen, seen);
        backend.addBlock(1, fields.block(FlowSpace.STATE), seen, 0, fields.block(FlowSpace.ADJOINT), seen);
        backend.addBlock(0, fields.block(FlowSpace.STATE), data, 0, fields.block(FlowSpace.STATE), seen);
        backend.multiply(spread, -1, seen, velocities, velocities);
    }

    @Override
    public Csr scalarHessian() {
        return hessian.entries();
    }

    @Override
    public Matrix scalarHessianOnDevice() {
        return hessian.onDevice();
    }

    /** A box's mean ties several cells together, so its Hessian takes the place of the scalar one. */
    @Override
    public List<Coupling> couplings(Vector flow) {
        return withinCells
                ? hessian.couplings()
                : List.of(new Coupling(
                        (x, y) -> {
                            hessian.takeBackAll(x, y);
                            see(x);
                            subtractSeen(y);
                        },
                        hessian::takenBack,
                        false));
    }
}
