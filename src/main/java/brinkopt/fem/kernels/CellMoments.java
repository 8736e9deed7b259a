package brinkopt.fem.kernels;

import brinkopt.fem.Element;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Backend;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.cuda.KernelSource;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What the set-up of a mesh needs of a problem's data, cell by cell.
 *
 * @param load of the flow space: the force in the state's free rows, and minus the target in the adjoint's
 * @param observed how many quadrature points of each cell are observed; NaN where a card met a value that is not finite
 * @param controlled at how many of them the control acts
 * @param prior at the control points, or null for zero. A fully discrete control has its mean on each cell
 * @param smooth what the estimators and the next mesh can use again, or null
 * @param secondsOnCard the part of the time for these that a card takes off the host, whichever backend is used
 */
public record CellMoments(
        CellFields fields,
        double[] load,
        double[] observed,
        double[] controlled,
        double @Nullable [] prior,
        @Nullable SmoothData smooth,
        double secondsOnCard) {

    /** Samples the fields on a backend's device. */
    public static CellMoments on(Backend backend, CellFields fields, FlowSpace space) {
        return on(backend, fields, space, null);
    }

    /** The same with what is known of the cells, if they are to be kept. Only smooth fields ask for it. */
    public static CellMoments on(
            Backend backend, CellFields fields, FlowSpace space, @Nullable Supplier<SmoothData> known) {
        CellMoments moments = empty(fields, space);
        return backend instanceof CudaBackend card
                ? moments.with(null, CudaMoments.fill(card, space, moments))
                : CpuMoments.fill(space, moments, known);
    }

    public static CellMoments onHost(CellFields fields, FlowSpace space) {
        return on(new CpuBackend(), fields, space);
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
                new double[space.size()],
                new double[cells],
                new double[cells],
                fields.hasPrior() ? new double[space.controlSize()] : null,
                null,
                0);
    }

    CellMoments with(@Nullable SmoothData kept, double seconds) {
        return new CellMoments(fields, load, observed, controlled, prior, kept, seconds);
    }

    /** How far apart the means of φi g stand for the next node, for the next component, and from force to target. */
    record Strides(int node, int component, int target) {}

    /** Adds those of a cell, which start at a place. */
    void addLoad(FlowSpace space, int cell, boolean withTarget, double[] means, int at, Strides strides) {
        int width = space.width();
        for (int i = 0; i < space.nodesPerCell(); i++) {
            int node = space.node(cell, i);
            double volume = space.isFixed(node) ? 0 : space.volume(cell);
            double ofTarget = withTarget ? -volume : 0;
            for (int slot = 0, k = at + i * strides.node; slot < width; slot += 2, k += strides.component) {
                load[width * node + slot] += volume * means[k];
                load[width * node + slot + 1] += ofTarget * means[k + strides.target];
            }
        }
    }
}
