package brinkopt.fem.kernels;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Projection;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cuda.Buffer;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.cuda.KernelModule;
import brinkopt.linalg.cuda.Struct;
import brinkopt.mesh.Mesh;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Incidence;
import java.util.Arrays;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The kernels of cells.cu, with the tables of one mesh on the card. */
final class CudaCellKernels implements CellKernels {
    /** Data at quadrature points can be a hundred times the size of a vector, so they cross in batches of this many. */
    static final int BATCH_VALUES = 1 << 21;

    private static final int WALL = -1;
    private static final int OUTFLOW = -2;

    private final CudaBackend card;
    private final CellProblem problem;
    private final FlowSpace space;
    private final int count;
    private final KernelModule module;
    private final Struct cells;
    private final Buffer placeStarts;
    private final Buffer places;
    private final Vector elements;

    CudaCellKernels(CudaBackend card, CellProblem problem) {
        this.card = card;
        this.problem = problem;
        space = problem.space();
        count = space.mesh().cellCount();
        module = card.module(CellKernels.source(space.dimension(), space.element()));
        int[] nodes = byCell(space.nodesPerCell(), space::node);
        cells = describeCells(nodes);
        Incidence atNode = Incidence.of(
                Arrays.stream(nodes)
                        .map(node -> space.isFixed(node) ? -1 : node)
                        .toArray(),
                space.nodeCount());
        placeStarts = card.table(atNode.starts());
        places = card.table(atNode.places());
        elements = card.vector(Memory.arrayLength((long) nodes.length * space.width()));
    }

    private Struct describeCells(int[] nodes) {
        Mesh mesh = space.mesh();
        int corners = mesh.dimension() + 1;
        Projection projection = problem.projection();
        return module.struct("Cells")
                .count("count", count)
                .count("velocitySize", space.velocitySize())
                .count("fullyDiscrete", space.isFullyDiscrete() ? 1 : 0)
                .number("viscosity", problem.viscosity())
                .number("alpha", projection.alpha())
                .number("lower", projection.bounds().lower())
                .number("upper", projection.bounds().upper())
                .vector("coordinates", card.vector(mesh.coordinates()))
                .table("corners", card.table(byCell(corners, mesh::vertex)))
                .table("nodes", card.table(nodes))
                .table("across", card.table(byCell(corners, this::across)))
                .vector(
                        "volumes",
                        card.vector(IntStream.range(0, count)
                                .mapToDouble(space::volume)
                                .toArray()))
                .vector("mass", card.vector(space.reference().mass()))
                .vector("prior", ifPresent(problem.prior()))
                .vector("controlled", ifPresent(problem.controlled()))
                .count("points", space.basis().rule().size())
                .vector("weights", card.vector(space.basis().rule().weights()))
                .vector("barycentric", card.vector(flat(space.basis().rule().barycentric())))
                .count("facetPoints", space.facetRule().size())
                .vector("facetWeights", card.vector(space.facetRule().weights()))
                .vector("facetBarycentric", card.vector(flat(space.facetRule().barycentric())));
    }

    private int across(int cell, int corner) {
        return space.isOutflow(cell, corner)
                ? OUTFLOW
                : Math.max(WALL, space.mesh().neighbour(cell, corner));
    }

    /** A table with the cell as its fastest index. */
    private int[] byCell(int perCell, IntBinaryOperator entry) {
        int[] table = new int[perCell * count];
        Arrays.setAll(table, k -> entry.applyAsInt(k % count, k / count));
        return table;
    }

    private @Nullable Vector ifPresent(double @Nullable [] values) {
        return values == null ? null : card.vector(values);
    }

    private static double[] flat(double[][] rows) {
        return Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
    }

    @Override
    public void products(Vector x, Vector products) {
        module.launch("products", space.controlSize(), cells, x, products);
    }

    @Override
    public void productChanges(Vector x, Vector step, Vector changes) {
        module.launch("productChanges", space.controlSize(), cells, x, step, changes);
    }

    @Override
    public void project(Vector products, Vector control, Vector sensitivity) {
        module.launch("project", space.controlSize(), cells, products, control, sensitivity);
    }

    @Override
    public void subtractDrag(Vector x, Vector control, Vector residual) {
        module.launch("elementResiduals", count * space.width(), cells, x, control, elements);
        module.launch("gatherResiduals", space.velocitySize(), placeStarts, places, elements, residual);
    }

    @Override
    public double[] integrals(Vector x, Vector control) {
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
