package brinkopt.fem.kernels;

import brinkopt.fem.Element;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.linalg.Backend;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.cuda.KernelSource;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Stopwatch;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * What the set-up of a mesh needs of a problem's data, cell by cell.
 *
 * @param loads for each component g of the force and then of the target, the mean of φi g on cell c at c n + i
 * @param observed how many quadrature points of each cell are observed; NaN where a card met a value that is not finite
 * @param controlled at how many of them the control acts
 * @param prior at the control points, or null for zero. A fully discrete control has its mean on each cell
 * @param secondsOnCard the part of the time for these that a card takes off the host, whichever backend is used
 */
public record CellMoments(
        CellFields fields,
        double[][] loads,
        double[] observed,
        double[] controlled,
        double @Nullable [] prior,
        double secondsOnCard) {

    /** Samples the fields on a backend's device. */
    public static CellMoments on(Backend backend, CellFields fields, FlowSpace space) {
        CellMoments moments = empty(fields, space);
        return moments.taking(
                backend instanceof CudaBackend card ? CudaMoments.fill(card, space, moments) : moments.fill(space));
    }

    public static CellMoments onHost(CellFields fields, FlowSpace space) {
        CellMoments moments = empty(fields, space);
        return moments.taking(moments.fill(space));
    }

    /** The sources with which a card samples these fields and integrates them, for checks of the compiler. */
    public static List<KernelSource> sources(CellFields fields, Element element) {
        int dimension = fields.force.components();
        return List.of(CudaSamples.source(dimension, fields), CudaEstimators.source(dimension, element));
    }

    private static CellMoments empty(CellFields fields, FlowSpace space) {
        int cells = space.mesh().cellCount();
        return new CellMoments(
                fields,
                new double[2 * space.dimension()][Memory.arrayLength((long) cells * space.nodesPerCell())],
                new double[cells],
                new double[cells],
                fields.hasPrior() ? new double[space.controlSize()] : null,
                0);
    }

    private CellMoments taking(double seconds) {
        return new CellMoments(fields, loads, observed, controlled, prior, seconds);
    }

    /** Returns its time, less the share of the fields that would be uploaded. */
    private double fill(FlowSpace space) {
        Stopwatch watch = Stopwatch.start();
        boolean split = fields.hasUploads();
        LongAdder uploading = new LongAdder();
        LongAdder rest = new LongAdder();
        double[] ones = new double[space.basis().rule().size()];
        Arrays.fill(ones, 1);
        space.cells().each(() -> {
            CellData data = new CellData(fields, space);
            if (!split) {
                return cell -> store(space, cell, data.sample(cell), ones);
            }
            return cell -> {
                long start = System.nanoTime();
                data.sampleUploaded(cell);
                long middle = System.nanoTime();
                store(space, cell, data.sampleRest(cell), ones);
                uploading.add(middle - start);
                rest.add(System.nanoTime() - middle);
            };
        });
        return watch.seconds() * (1 - uploading.doubleValue() / Math.max(1, uploading.sum() + rest.sum()));
    }

    private void store(FlowSpace space, int cell, double[][] given, double[] ones) {
        int n = space.nodesPerCell();
        for (int row = 0; row < loads.length; row++) {
            space.basis().moments(given[CellData.FORCE + row], loads[row], cell * n);
        }
        observed[cell] = Kernels.FASTEST.dot(ones, 0, given[CellData.OBSERVED], 0, ones.length);
        controlled[cell] = Kernels.FASTEST.dot(ones, 0, given[CellData.CONTROLLED], 0, ones.length);
        Quadrature rule = space.basis().rule();
        if (prior != null && space.isFullyDiscrete()) {
            prior[cell] = rule.mean(given[CellData.PRIOR]);
        } else if (prior != null) {
            System.arraycopy(given[CellData.PRIOR], 0, prior, cell * rule.size(), rule.size());
        }
    }
}
