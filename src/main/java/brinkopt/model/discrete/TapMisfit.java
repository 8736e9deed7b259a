package brinkopt.model.discrete;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Subdomain;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Halo;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.mesh.Locator;
import brinkopt.mesh.Simplex;
import brinkopt.model.statement.Taps;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** (w/2) Σ (p - datum - offset)² over the taps, for the offset that makes it least: the mean of the differences. */
final class TapMisfit implements Objective {
    private final Stokes stokes;
    private final Backend backend;
    private final double weight;

    /** T, from the pressures of both fields to the state's at the taps, on the cells that this process owns. */
    private final Matrix observe;

    /** Tᵀ into the adjoint's rows, on all its cells. */
    private final Matrix spread;

    private final Matrix mean;
    private final Matrix ones;
    private final Csr local;
    private final Halo halo;
    private final Vector data;
    private final SumOfSquares squares;

    TapMisfit(Stokes stokes, Taps taps) {
        this.stokes = stokes;
        backend = stokes.backend;
        FlowSpace space = stokes.space;
        Subdomain part = space.subdomain();
        weight = stokes.unit() / (taps.noise() * taps.noise());
        int count = taps.pressures().length;
        Locator.Search search = new Locator(space.whole().mesh()).new Search();
        int[] cells = new int[count];
        double[][] shares = new double[count][];
        for (int tap = 0; tap < count; tap++) {
            cells[tap] = search.nearest(taps.position(tap));
            shares[tap] = new double[space.dimension() + 1];
            new Simplex(space.whole().mesh()).moveTo(cells[tap]).locate(taps.position(tap), shares[tap]);
        }
        BiFunction<Integer, IntPredicate, Csr> rows =
                (field, counts) -> RowBuilder.build(count, 2 * space.mesh().vertexCount(), (tap, row) -> {
                    int cell = part == null ? cells[tap] : part.cell(cells[tap]);
                    for (int k = 0; cell >= 0 && counts.test(cells[tap]) && k < shares[tap].length; k++) {
                        row.add(2 * space.mesh().vertex(cell, k) + field, shares[tap][k]);
                    }
                });
        Csr back = rows.apply(FlowSpace.ADJOINT, cell -> true).transpose();
        observe = backend.matrix(rows.apply(FlowSpace.STATE, cell -> part == null || part.owns(cell)), 1);
        spread = backend.matrix(back, 1);
        local = back.times(rows.apply(FlowSpace.STATE, cell -> true));
        mean = backend.matrix(
                Csr.dense(
                        1,
                        count,
                        DoubleStream.generate(() -> 1.0 / count).limit(count).toArray()),
                1);
        ones = backend.matrix(
                Csr.dense(count, 1, DoubleStream.generate(() -> 1).limit(count).toArray()), 1);
        halo = backend.team()
                .halo(
                        count,
                        IntStream.range(0, count).toArray(),
                        tap -> backend.team().rank() == 0);
        data = backend.vector(taps.pressures().clone());
        Vector weights =
                backend.vector(DoubleStream.generate(() -> weight).limit(count).toArray());
        squares = new SumOfSquares(stokes, halo, weights, this::errors, this::spread);
    }

    /** T p less a multiple of the data, and less the mean of that. */
    private Vector errors(Vector flow, double ofData, VectorPool.Lease memory) {
        Vector errors = memory.vector(data.size());
        Vector offset = memory.vector(1);
        observe.apply(stokes.space.layout().pressures(flow), errors);
        halo.addUp(errors);
        backend.add(1, errors, -ofData, data, errors);
        mean.apply(errors, offset);
        backend.multiply(ones, -1, offset, errors, errors);
        return errors;
    }

    private void spread(double factor, Vector weighted, Vector residual) {
        Vector rows = stokes.space.layout().pressures(residual);
        backend.multiply(spread, factor, weighted, rows, rows);
    }

    /** Without the offset, which ties all taps together. */
    private Coupling.Factors standIn() {
        int first = stokes.space.velocitySize();
        return new Coupling.Factors(RowBuilder.build(stokes.space.size(), stokes.space.size(), (i, row) -> {
            for (int k = i < first ? 0 : local.starts()[i - first];
                    i >= first && k < local.starts()[i - first + 1];
                    k++) {
                row.add(first + local.indices()[k], -weight * local.values()[k]);
            }
        }));
    }

    @Override
    public Linearization at(Iterate iterate) {
        // The estimators get no share: a source at a point has no finite energy, and refining towards it would not end.
        return squares.at(
                iterate.flow(),
                List.of(new Coupling(squares::subtractProduct, this::standIn, false)),
                (part, shares) -> {});
    }
}
