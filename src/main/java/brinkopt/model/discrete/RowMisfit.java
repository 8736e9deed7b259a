package brinkopt.model.discrete;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Block;
import brinkopt.linalg.Halo;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.statement.Measured;
import brinkopt.model.statement.Problem;
import brinkopt.model.statistics.Rows;
import java.util.List;

/**
 * ½ Σ V w_c (O y - datum)² over the rows and their components, for the {@link Observation} O and a row's volume V times
 * its weight.
 */
final class RowMisfit extends VelocityMisfit {
    /** In spacings: smoothed over these, the loads of points and of voxels give about a field's estimator. */
    private static final double[] FILTERS = {0.7, 0.2};

    private final Measured measured;
    private final Halo halo;
    private final Matrix observe;
    private final Matrix spread;

    /** Rows are interleaved like nodes. The data and the products V w_c are zero in the adjoint's places. */
    private final Vector data;

    private final Vector shares;

    private RowMisfit(Stokes stokes, Measured measured, Rows rows, Observation.Local own, double volume) {
        super(stokes, own.mass(), 1);
        this.measured = measured;
        int d = rows.dimension();
        halo = own.halo();
        observe = backend.matrix(own.summand(), 2 * d);
        spread = backend.matrix(own.matrix().transpose(), 2 * d);
        int[] starts = own.matrix().starts();
        double[] values = new double[2 * d * own.rows().length];
        double[] products = new double[values.length];
        for (int k = 0; k < values.length / 2; k++) {
            values[2 * k] = rows.velocities()[own.rows()[k / d] * d + k % d];
            products[2 * k] =
                    starts[k / d + 1] > starts[k / d] ? volume * rows.weight(own.rows()[k / d]) * weights[k % d] : 0;
        }
        data = backend.vector(values);
        shares = backend.vector(products);
    }

    static RowMisfit of(Stokes stokes, Measured measured) {
        Problem given = stokes.problem.given();
        Rows rows = measured.rows();
        Observation seen = Observation.of(given, stokes.space.whole(), rows, measured.kind());
        // About an axis too all rows weigh the same, since they have the same noise.
        double volume = given.target().weight() * measured.volume() * stokes.space.meanTurn();
        return new RowMisfit(
                stokes,
                measured,
                rows,
                seen.on(given.target().region(), stokes.matrices, row -> volume * rows.weight(row)),
                volume);
    }

    @Override
    public Linearization at(Iterate iterate) {
        return new Linearization() {
            @Override
            public double value() {
                try (VectorPool.Lease scratch = stokes.pool.lease()) {
                    Vector errors = errors(iterate.flow(), 1, scratch);
                    halo.dropGhosts(errors);
                    return backend.dot(errors, shares, errors) / 2;
                }
            }

            @Override
            public void addResidual(Vector residual) {
                addMoments(1, iterate.flow(), 1, residual);
            }

            /** A box's mean ties several cells together, so its Hessian takes the place of the scalar one. */
            @Override
            public List<Coupling> couplings(FlowLayout layout) {
                Coupling boxes = new Coupling(RowMisfit.this::addProduct, RowMisfit.this::takenBack, false);
                return measured.kind() == Measured.Kind.POINTS ? weighting() : List.of(boxes);
            }

            @Override
            public void addShare(Shares all) {
                double spacing = Math.pow(measured.volume(), 1.0 / space.dimension());
                all.project(this, FILTERS[measured.kind() == Measured.Kind.POINTS ? 0 : 1] * spacing);
            }
        };
    }

    private void addProduct(Vector x, Vector y) {
        addMoments(-1, x, 0, y);
        takeBack(new double[weights.length], x, y);
    }

    /** O y less a multiple of the data. */
    private Vector errors(Vector flow, double ofData, VectorPool.Lease memory) {
        Vector seen = memory.vector(data.size());
        observe.apply(stokes.velocities(flow), seen);
        halo.addUp(seen);
        backend.add(1, seen, -ofData, data, seen);
        return seen;
    }

    /** Adds a multiple of Oᵀ V w times those to the adjoint's rows. */
    private void addMoments(double factor, Vector flow, double ofData, Vector residual) {
        try (VectorPool.Lease scratch = stokes.pool.lease()) {
            Vector errors = errors(flow, ofData, scratch);
            Block state = new Block("state", FlowSpace.STATE, 2, data.size() / 2);
            backend.scaleRows(1, shares, errors, errors);
            backend.addBlock(1, state, errors, 0, new Block("adjoint", FlowSpace.ADJOINT, 2, state.size()), errors);
            backend.addBlock(0, state, data, 0, state, errors);
            backend.multiply(spread, factor, errors, stokes.velocities(residual), stokes.velocities(residual));
        }
    }
}
