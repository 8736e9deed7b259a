package brinkopt.fem.kernels;

import brinkopt.fem.FlowSpace;
import brinkopt.mesh.Refined;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;

/**
 * What the loads and the estimators need of smooth formulas, cell by cell. A cell's numbers depend on that cell alone,
 * so a refinement keeps those of the cells that it leaves unchanged, to the last bit.
 *
 * @param values for each cell the means of φi g, node by node, for the force and the target g in the slots of a flow;
 *     then the variance of each; and last the prior's mean, which is NaN while the cell is still to be integrated
 * @param stride the numbers of a cell
 * @param isKept whether it holds all cells, with their variances, for the estimators and the next mesh. Otherwise it
 *     is a {@link #window} for the loads
 */
public record SmoothData(FlowSpace space, double[] values, int stride, boolean isKept) {
    /** Room for a mesh's cells, none of which is known. */
    public static SmoothData empty(FlowSpace space) {
        return unknown(space, space.mesh().cellCount(), true);
    }

    /** Room for {@link SmoothMoments#GRAIN} consecutive cells, which the next ones replace. */
    static SmoothData window(FlowSpace space) {
        return unknown(space, SmoothMoments.GRAIN, false);
    }

    private static SmoothData unknown(FlowSpace space, int cells, boolean isKept) {
        SmoothData data = new SmoothData(
                space, new double[Memory.arrayLength((long) cells * width(space))], width(space), isKept);
        for (int cell = 0; cell < cells; cell++) {
            data.forget(cell);
        }
        return data;
    }

    void forget(int cell) {
        values[priorPlace(cell)] = Double.NaN;
    }

    private static int width(FlowSpace space) {
        return 2 * space.dimension() * (space.nodesPerCell() + 1) + 1;
    }

    int place(int cell) {
        return (isKept ? cell : cell % SmoothMoments.GRAIN) * stride;
    }

    /** The slot of a row. The rows count the force's components and then the target's. */
    int slot(int row) {
        return row < space.dimension() ? 2 * row : 2 * (row - space.dimension()) + 1;
    }

    int priorPlace(int cell) {
        return place(cell) + stride - 1;
    }

    boolean isKnown(int cell) {
        return !Double.isNaN(values[priorPlace(cell)]);
    }

    /** On a refinement, whose cells have these parents.  */
    public SmoothData on(FlowSpace fine, int[] parents) {
        boolean sameRule = fine.basis().equals(space.basis());
        int width = stride;
        SmoothData next =
                new SmoothData(fine, new double[Memory.arrayLength((long) parents.length * width)], width, isKept);
        fine.cells().each(() -> cell -> {
            if (sameRule && Refined.isOnlyChild(parents, cell)) {
                System.arraycopy(values, parents[cell] * width, next.values, cell * width, width);
            } else {
                next.forget(cell);
            }
        });
        return next;
    }

    /** Integrates the cells that are not known, for fields with these {@link CellFields#polynomialRadii}. */
    SmoothData completed(CellFields fields, double[] radii) {
        Parallel.ranges(space.mesh().cellCount(), SmoothMoments.GRAIN, () -> new SmoothMoments(this, fields, radii));
        return this;
    }
}
