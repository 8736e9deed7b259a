package brinkopt.fem.kernels;

import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.fem.Tabulation;
import brinkopt.runtime.Stopwatch;
import brinkopt.sparse.Kernels;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.IntConsumer;

/** One thread's part of the {@link CellMoments} on the host, for any data and at all points of the space's rule. */
final class CpuMoments implements IntConsumer {
    /** The nanoseconds for the fields that a card would have uploaded, and for the rest. */
    private record Times(LongAdder uploading, LongAdder rest) {}

    private final FlowSpace space;
    private final CellMoments moments;
    private final Times times;
    private final CellData data;
    private final double[] means;

    private CpuMoments(FlowSpace space, CellMoments moments, Times times) {
        this.space = space;
        this.moments = moments;
        this.times = times;
        data = new CellData(moments.fields(), space);
        means = new double[space.nodesPerCell()];
    }

    /** Returns its time, less the share of the fields that would be uploaded. */
    static double fill(FlowSpace space, CellMoments moments) {
        Stopwatch watch = Stopwatch.start();
        boolean pointwise = moments.prior() != null && !space.isFullyDiscrete();
        double[] radii = pointwise ? null : moments.fields().polynomialRadii(space.mesh());
        if (radii != null) {
            space.cells().scatterBlocks(() -> new SmoothMoments(space, moments, radii));
            return watch.seconds();
        }
        Times times = new Times(new LongAdder(), new LongAdder());
        try {
            space.cells().scatter(() -> new CpuMoments(space, moments, times));
        } catch (InputException e) {
            // Cells come colour by colour. The message is to name the first that fails, as it does with a card.
            space.cells().each(() -> new CellData(moments.fields(), space)::sample);
            throw e;
        }
        long uploading = times.uploading.sum();
        return watch.seconds() * (1 - (double) uploading / Math.max(1, uploading + times.rest.sum()));
    }

    @Override
    public void accept(int cell) {
        if (!moments.fields().hasUploads()) {
            store(cell, data.sample(cell));
            return;
        }
        long start = System.nanoTime();
        data.sampleUploaded(cell);
        long middle = System.nanoTime();
        store(cell, data.sampleRest(cell));
        times.uploading.add(middle - start);
        times.rest.add(System.nanoTime() - middle);
    }

    private void store(int cell, double[][] given) {
        Tabulation basis = space.basis();
        for (int row = 0; row < 2 * space.dimension(); row++) {
            basis.moments(given[CellData.FORCE + row], means, 0);
            moments.addLoad(space, cell, row, means, 0, 1);
        }
        moments.observed()[cell] = pointsInside(given[CellData.OBSERVED]);
        moments.controlled()[cell] = pointsInside(given[CellData.CONTROLLED]);
        Quadrature rule = basis.rule();
        double[] prior = moments.prior();
        if (prior != null && space.isFullyDiscrete()) {
            prior[cell] = rule.mean(given[CellData.PRIOR]);
        } else if (prior != null) {
            System.arraycopy(given[CellData.PRIOR], 0, prior, cell * rule.size(), rule.size());
        }
    }

    private static double pointsInside(double[] indicator) {
        return Kernels.FASTEST.dot(indicator, 0, indicator, 0, indicator.length);
    }
}
