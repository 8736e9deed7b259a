package brinkopt.fem.kernels;

import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.cuda.KernelModule;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Stopwatch;

/** The kernel of moments.cu. */
final class CudaMoments {
    /** Each row has threads of its own here, so a row takes only this fraction of a cell's lanes. */
    private static final int LANE_DIVISOR = 4;

    private CudaMoments() {}

    /** Returns the seconds that the card worked on it. */
    static double fill(CudaBackend card, FlowSpace space, CellMoments moments) {
        int cells = space.mesh().cellCount();
        int perRow = cells * space.nodesPerCell();
        int points = space.basis().rule().size();
        double[] prior = moments.prior();
        KernelModule module = card.module(CudaEstimators.source(space.dimension(), space.element()));
        try (CudaBackend scratch = (CudaBackend) card.scope()) {
            CudaSamples samples = new CudaSamples(scratch, moments.fields(), space);
            Vector totals = scratch.vector(CellData.FORCE * cells);
            Vector loads = scratch.vector(Memory.arrayLength(2L * space.dimension() * perRow));
            double[] radii = space.means().shares();
            Object shares = radii == null ? new long[1] : scratch.vector(radii);
            int lanes = samples.lanes / LANE_DIVISOR;
            Stopwatch watch = Stopwatch.start();
            samples.forEachBatch((batch, first, size) -> {
                int threads = CellData.rows(space.dimension()) * size * lanes;
                module.launch("dataMoments", threads, lanes, batch, cells, shares, totals, loads);
                if (prior != null && !space.isFullyDiscrete()) {
                    System.arraycopy(
                            samples.row(CellData.PRIOR, size).toArray(), 0, prior, first * points, size * points);
                }
            });
            totals.slice(CellData.OBSERVED * cells, cells).download(moments.observed());
            totals.slice(CellData.CONTROLLED * cells, cells).download(moments.controlled());
            if (prior != null && space.isFullyDiscrete()) {
                totals.slice(CellData.PRIOR * cells, cells).download(prior);
            }
            double[] means = loads.read();
            double seconds = watch.seconds() - samples.secondsOnHost();
            CellMoments.Strides strides = new CellMoments.Strides(1, perRow, space.dimension() * perRow);
            space.cells()
                    .scatter(() ->
                            cell -> moments.addLoad(space, cell, true, means, cell * space.nodesPerCell(), strides));
            return seconds;
        }
    }
}
