package brinkopt.fem.kernels;

import brinkopt.fem.Element;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.cuda.KernelModule;
import brinkopt.linalg.cuda.KernelSource;
import brinkopt.linalg.cuda.Struct;
import brinkopt.mesh.Mesh;
import brinkopt.runtime.Parallel;
import brinkopt.runtime.Stopwatch;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A problem's data at the quadrature points, on the card. They can be a hundred times the size of a vector, so they are
 * there for one batch of cells at a time.
 */
final class CudaSamples {
    /** A kernel's work on the cells from {@code first} on, whose data the struct Batch of batches.cu holds. */
    interface Work {
        void run(Struct batch, int first, int size);
    }

    /** The lanes of a batch's cells number at least this, if the mesh has as many: they fill 130 multiprocessors. */
    private static final int THREADS = 100_000;

    /** Four lanes read a whole sector of 32 bytes, and the lanes of a cell must lie in one block. */
    private static final int FEWEST_LANES = 4;

    private static final int MOST_LANES = 256;

    /** A lane computes its cell's geometry, which should serve at least so many points. */
    private static final int POINTS_PER_LANE = 3;

    /** Cells that a thread of the host samples at a time. */
    private static final int GRAIN = 32;

    /** The threads that share a cell's points: a power of two. */
    final int lanes;

    private final CellFields fields;
    private final FlowSpace space;
    private final int points;
    private final int batches;
    private final int[] uploadedRows;
    private final double[][] uploads;
    private final KernelModule module;
    private final Vector data;
    private final Struct batch;
    private final Struct domain;
    private double secondsOnHost;

    /** What it allocates belongs to the card's scope. */
    CudaSamples(CudaBackend card, CellFields fields, FlowSpace space) {
        this.fields = fields;
        this.space = space;
        Mesh mesh = space.mesh();
        Quadrature rule = space.basis().rule();
        int rows = CellData.rows(mesh.dimension());
        points = rule.size();
        lanes = Math.max(FEWEST_LANES, Math.min(MOST_LANES, Integer.highestOneBit(points / POINTS_PER_LANE)));
        batches = Math.max(1, mesh.cellCount() / Parallel.chunks(THREADS, lanes));
        int perRow = Parallel.chunks(mesh.cellCount(), batches) * points;
        uploadedRows = IntStream.range(0, rows).filter(fields::isUploaded).toArray();
        uploads = new double[uploadedRows.length][perRow];
        module = card.module(source(mesh.dimension(), fields));
        data = card.vector(rows * perRow);
        double[] barycentric = Arrays.stream(rule.barycentric())
                .flatMapToDouble(Arrays::stream)
                .toArray();
        batch = module.struct("Batch")
                .count("points", points)
                .vector("weights", card.vector(rule.weights()))
                .vector("barycentric", card.vector(barycentric))
                .vector("data", data);
        int[] excluded = IntStream.range(0, mesh.groups().numbersOfLabel().size())
                .map(label -> (fields.observed.admits(label) ? 0 : 1 << CellData.OBSERVED)
                        | (fields.controlled.admits(label) ? 0 : 1 << CellData.CONTROLLED))
                .toArray();
        domain = module.struct("Domain")
                .vector("coordinates", card.vector(mesh.coordinates()))
                .table("corners", card.table(mesh.corners()))
                .table("labels", card.table(mesh.cellLabels()))
                .table("excluded", card.table(excluded));
    }

    /** Sampling uses no basis, so one element's macros serve all. */
    static KernelSource source(int dimension, CellFields fields) {
        return new KernelSource(
                List.of("elements.cu", "batches.cu", "operations.cu", "sampling.cu"),
                CudaCells.macros(dimension, Element.TAYLOR_HOOD),
                fields.generated());
    }

    /** The batches are of one size, give or take a cell, so that the last one also fills the card. */
    void forEachBatch(Work work) {
        long cells = space.mesh().cellCount();
        int uploaded = Arrays.stream(uploadedRows).map(row -> 1 << row).sum();
        for (int k = 0; k < batches; k++) {
            int first = (int) (cells * k / batches);
            int size = (int) (cells * (k + 1) / batches) - first;
            if (uploaded != 0) {
                upload(first, size);
            }
            batch.count("first", first).count("size", size);
            module.launch("sampleData", size * points, batch, domain, uploaded);
            work.run(batch, first, size);
        }
    }

    /** A row of the current batch, which has so many cells. */
    Vector row(int row, int size) {
        return data.slice(row * size * points, size * points);
    }

    /** The time spent on sampling the rows that were uploaded. */
    double secondsOnHost() {
        return secondsOnHost;
    }

    private void upload(int first, int size) {
        Stopwatch watch = Stopwatch.start();
        Parallel.ranges(size, GRAIN, () -> {
            CellData sampler = new CellData(fields, space);
            return (from, to) -> {
                for (int cell = from; cell < to; cell++) {
                    double[][] given = sampler.sampleUploaded(first + cell);
                    for (int k = 0; k < uploads.length; k++) {
                        System.arraycopy(given[uploadedRows[k]], 0, uploads[k], cell * points, points);
                    }
                }
            };
        });
        secondsOnHost += watch.seconds();
        for (int k = 0; k < uploads.length; k++) {
            row(uploadedRows[k], size).upload(uploads[k]);
        }
    }
}
