package brinkopt.fem.kernels;

import brinkopt.fem.CellFlow;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.cpu.HostVector;
import brinkopt.runtime.Memory;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;

/** W = Σ c |K| m sᵀ over the cells, on the host. m holds the means of φi (y, z), and s the same as φi (z, y). */
final class RankOneCoupling {
    private final FlowSpace space;
    private final int length;

    /** Where a cell's moments start, or -1 where c is zero. */
    private final int[] places;

    /** c |K| by cell, and by node one or, where it is fixed, zero. */
    private final double[] weights;

    private final double[] free;
    private final double[] moments;
    private final int used;

    RankOneCoupling(FlowSpace space, double[] free, Slice x, double[] c, VectorPool.Lease memory) {
        this.space = space;
        length = space.nodesPerCell() * space.width();
        places = new int[space.mesh().cellCount()];
        weights = new double[places.length];
        this.free = free;

        long count = 0;
        for (int cell = 0; cell < places.length; cell++) {
            places[cell] = c[cell] == 0 ? -1 : (int) (1 + length * count++);
        }
        used = Memory.arrayLength(length * count);
        // Room for all cells, or a half, a quarter and so on, so that the next Newton step can take the same.
        long room = places.length >> (Long.SIZE - 1 - Long.numberOfLeadingZeros(places.length / Math.max(1, count)));
        moments = HostVector.whole(memory.vector(Memory.arrayLength(length * room + 2)));
        space.cells().each(() -> {
            CellFlow flow = new CellFlow(space, x);
            return cell -> {
                if (places[cell] >= 0) {
                    weights[cell] = c[cell] * space.volume(cell);
                    System.arraycopy(flow.moveTo(cell).moments(), 0, moments, places[cell], length);
                }
            };
        });
    }

    /** y += W x. */
    void add(Vector x, Vector y) {
        double[] in = HostVector.whole(x);
        double[] out = HostVector.whole(y);
        if (used > 0) {
            Kernels.RankOne terms = new Kernels.RankOne(
                    space.cellNodes(), space.nodesPerCell(), space.width(), places, moments, weights, free);
            space.cells().scatterBlocks((from, to) -> Kernels.FASTEST.addRankOne(terms, in, out, from, to));
        }
    }
}
