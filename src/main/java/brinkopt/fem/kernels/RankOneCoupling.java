package brinkopt.fem.kernels;

import brinkopt.fem.CellFlow;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.HostVector;
import brinkopt.runtime.Memory;
import brinkopt.sparse.Slice;

/** W = Σ c |K| m sᵀ over the cells, on the host. m holds the means of φi (y, z), and s the same as φi (z, y). */
final class RankOneCoupling {
    private final FlowSpace space;
    private final int length;

    /** Where a cell's moments start, or -1 where c is zero. */
    private final int[] places;

    private double[] moments = new double[0];
    private double[] sensitivity = new double[0];
    private int used;

    RankOneCoupling(FlowSpace space) {
        this.space = space;
        length = space.nodesPerCell() * space.width();
        places = new int[space.mesh().cellCount()];
    }

    void update(Slice x, double[] c) {
        sensitivity = c;
        long count = 0;
        for (int cell = 0; cell < places.length; cell++) {
            places[cell] = c[cell] == 0 ? -1 : (int) (length * count++);
        }
        used = Memory.arrayLength(length * count);
        moments = moments.length < used ? new double[used] : moments;
        space.cells().each(() -> {
            CellFlow flow = new CellFlow(space, x);
            double[] local = new double[length];
            return cell -> {
                if (places[cell] >= 0) {
                    flow.moveTo(cell).moments(local);
                    System.arraycopy(local, 0, moments, places[cell], length);
                }
            };
        });
    }

    /** y += W x. */
    void add(Vector x, Vector y) {
        double[] in = HostVector.whole(x);
        double[] out = HostVector.whole(y);
        if (used > 0) {
            space.cells().scatterBlocks((from, to) -> add(in, out, from, to));
        }
    }

    private void add(double[] x, double[] y, int from, int to) {
        int[] nodes = space.cellNodes();
        int n = space.nodesPerCell();
        int width = space.width();
        double[] m = moments;
        for (int cell = from; cell < to; cell++) {
            if (places[cell] < 0) {
                continue;
            }
            double even = 0;
            double odd = 0;
            for (int i = cell * n, k = places[cell]; i < (cell + 1) * n; i++, k += width) {
                int at = nodes[i] * width;
                even += m[k + 1] * x[at] + m[k + 3] * x[at + 2];
                odd += m[k] * x[at + 1] + m[k + 2] * x[at + 3];
                if (width == 6) {
                    even += m[k + 5] * x[at + 4];
                    odd += m[k + 4] * x[at + 5];
                }
            }
            double factor = (even + odd) * sensitivity[cell] * space.volume(cell);
            for (int i = cell * n, k = places[cell]; i < (cell + 1) * n; i++, k += width) {
                if (!space.isFixed(nodes[i])) {
                    int at = nodes[i] * width;
                    y[at] += factor * m[k];
                    y[at + 1] += factor * m[k + 1];
                    y[at + 2] += factor * m[k + 2];
                    y[at + 3] += factor * m[k + 3];
                    if (width == 6) {
                        y[at + 4] += factor * m[k + 4];
                        y[at + 5] += factor * m[k + 5];
                    }
                }
            }
        }
    }
}
