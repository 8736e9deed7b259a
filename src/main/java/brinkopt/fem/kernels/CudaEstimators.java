package brinkopt.fem.kernels;

import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.cuda.KernelModule;
import brinkopt.linalg.cuda.Struct;
import brinkopt.runtime.Parallel;

/** The kernels of estimators.cu. */
final class CudaEstimators {
    /** Data at quadrature points can be a hundred times the size of a vector, so they cross in batches of this many. */
    static final int BATCH_VALUES = 1 << 21;

    private final CudaBackend card;
    private final CellProblem problem;
    private final FlowSpace space;
    private final int count;
    private final KernelModule module;
    private final Struct cells;

    CudaEstimators(CudaCells tables) {
        card = tables.card;
        problem = tables.problem;
        space = tables.space;
        count = tables.count;
        module = tables.module("estimators.cu", "");
        cells = tables.struct;
    }

    double[] integrals(Vector x, Vector control) {
        int perCell = CellData.rows(space.dimension()) * space.basis().rule().size();
        int batch = Math.min(count, Math.max(1, BATCH_VALUES / perCell));
        double[] data = new double[batch * perCell];
        try (Backend scratch = card.scope()) {
            Vector deviceData = scratch.vector(data.length);
            Vector deviceTerms = scratch.vector(count * Integral.COUNT);
            for (int first = 0; first < count; first += batch) {
                int size = Math.min(batch, count - first);
                sample(first, size, data);
                deviceData.slice(0, size * perCell).upload(data);
                module.launch("interiorTerms", size, first, cells, x, control, deviceData, deviceTerms);
            }
            module.launch("jumpTerms", count, cells, x, deviceTerms);
            return deviceTerms.toArray();
        }
    }

    /** The data of a batch, as [row][point][cell]. */
    private void sample(int first, int size, double[] data) {
        Parallel.ranges(size, 32, () -> {
            CellData sampler = problem.data().get();
            return (from, to) -> {
                for (int cell = from; cell < to; cell++) {
                    int at = cell;
                    for (double[] row : sampler.sample(first + cell)) {
                        for (double value : row) {
                            data[at] = value;
                            at += size;
                        }
                    }
                }
            };
        });
    }
}
