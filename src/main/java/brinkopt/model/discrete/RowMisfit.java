package brinkopt.model.discrete;

import brinkopt.fem.Coupling;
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

    private final SumOfSquares squares;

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
        squares = new SumOfSquares(stokes, halo, backend.vector(products), this::errors, this::spread);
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
        boolean points = measured.kind() == Measured.Kind.POINTS;
        double filter = FILTERS[points ? 0 : 1] * Math.pow(measured.volume(), 1.0 / space.dimension());
        // A box's mean ties several cells together, so its Hessian takes the place of the scalar one.
        List<Coupling> couplings =
                points ? weighting() : List.of(new Coupling(this::addProduct, this::takenBack, false));
        return squares.at(iterate.flow(), couplings, (part, shares) -> shares.project(part, filter));
    }

    private void addProduct(Vector x, Vector y) {
        squares.subtractProduct(x, y);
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

    /** Oᵀ, from the state's places to the adjoint's. */
    private void spread(double factor, Vector weighted, Vector residual) {
        Block state = new Block("state", FlowSpace.STATE, 2, data.size() / 2);
        backend.addBlock(1, state, weighted, 0, new Block("adjoint", FlowSpace.ADJOINT, 2, state.size()), weighted);
        backend.addBlock(0, state, data, 0, state, weighted);
        backend.multiply(spread, factor, weighted, stokes.velocities(residual), stokes.velocities(residual));
    }
}
