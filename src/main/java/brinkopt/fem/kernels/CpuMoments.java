package brinkopt.fem.kernels;

import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.runtime.Parallel;
import brinkopt.runtime.Stopwatch;
import brinkopt.sparse.Kernels;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One thread's part of the {@link CellMoments} on the host, for any data and at all points of the space's rule. */
final class CpuMoments implements IntConsumer {
    /** The nanoseconds for the fields that a card would have uploaded, and for the rest. */
    private record Times(LongAdder uploading, LongAdder rest) {}

    private final FlowSpace space;
    private final CellMoments moments;
    private final Times times;
    private final CellData data;
    private final double[] means;
    private final double[] rows;
    private final CellMoments.Strides strides;

    private CpuMoments(FlowSpace space, CellMoments moments, Times times) {
        this.space = space;
        this.moments = moments;
        this.times = times;
        data = new CellData(moments.fields(), space);
        means = new double[space.nodesPerCell()];
        rows = new double[means.length * space.width()];
        strides = new CellMoments.Strides(1, means.length, space.dimension() * means.length);
    }

    /** The time that it gives is its own, less the share of the fields that would be uploaded. */
    static CellMoments fill(FlowSpace space, CellMoments moments, @Nullable Supplier<SmoothData> known) {
        Stopwatch watch = Stopwatch.start();
        boolean pointwise = moments.prior() != null && !space.isFullyDiscrete();
        double[] radii =
                pointwise || space.isAxisymmetric() ? null : moments.fields().polynomialRadii(space.mesh());
        if (radii != null) {
            SmoothData kept = known == null ? null : known.get();
            space.cells()
                    .scatterBlocks(() -> smoothBlocks(kept == null ? SmoothData.window(space) : kept, moments, radii));
            return moments.with(kept, watch.seconds());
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
        return moments.with(
                null, watch.seconds() * (1 - (double) uploading / Math.max(1, uploading + times.rest.sum())));
    }

    private static Parallel.Range smoothBlocks(SmoothData smooth, CellMoments moments, double[] radii) {
        SmoothMoments integrals = new SmoothMoments(smooth, moments.fields(), radii);
        CellMoments.Strides strides = new CellMoments.Strides(smooth.space().width(), 2, 1);
        return (from, to) -> {
            integrals.run(from, to);
            for (int cell = from; cell < to; cell++) {
                store(smooth, moments, cell, strides);
                if (!smooth.isKept()) {
                    smooth.forget(cell);
                }
            }
        };
    }

    private static void store(SmoothData smooth, CellMoments moments, int cell, CellMoments.Strides strides) {
        FlowSpace space = smooth.space();
        int label = space.mesh().cellLabel(cell);
        boolean observed = moments.fields().observed.admits(label);
        moments.addLoad(space, cell, observed, smooth.values(), smooth.place(cell), strides);
        int points = space.basis().rule().size();
        moments.observed()[cell] = observed ? points : 0;
        moments.controlled()[cell] = moments.fields().controlled.admits(label) ? points : 0;
        double[] prior = moments.prior();
        if (prior != null) {
            prior[cell] = smooth.values()[smooth.priorPlace(cell)];
        }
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

        for (int row = 0; row < 2 * space.dimension(); row++) {
            space.means().moments(cell, given[CellData.FORCE + row], means);
            System.arraycopy(means, 0, rows, row * means.length, means.length);
        }
        moments.addLoad(space, cell, true, rows, 0, strides);
        moments.observed()[cell] = pointsInside(given[CellData.OBSERVED]);
        moments.controlled()[cell] = pointsInside(given[CellData.CONTROLLED]);
        Quadrature rule = space.basis().rule();
        double[] prior = moments.prior();
        if (prior != null && space.isFullyDiscrete()) {
            prior[cell] = space.means().mean(cell, given[CellData.PRIOR], 0);
        } else if (prior != null) {
            System.arraycopy(given[CellData.PRIOR], 0, prior, cell * rule.size(), rule.size());
        }
    }

    private static double pointsInside(double[] indicator) {
        return Kernels.FASTEST.dot(indicator, 0, indicator, 0, indicator.length);
    }
}
