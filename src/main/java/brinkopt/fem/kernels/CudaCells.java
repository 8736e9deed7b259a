package brinkopt.fem.kernels;

import brinkopt.fem.Element;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Projection;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cuda.Buffer;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.cuda.KernelModule;
import brinkopt.linalg.cuda.KernelSource;
import brinkopt.linalg.cuda.Struct;
import brinkopt.mesh.Mesh;
import brinkopt.sparse.Incidence;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The tables of one mesh on the card, as the struct Cells of elements.cu. */
final class CudaCells {
    private static final int WALL = -1;
    private static final int OUTFLOW = -2;

    final CudaBackend card;
    final CellProblem problem;
    final FlowSpace space;
    final int count;
    final Struct struct;

    /** For each free node its places, as i count + cell. */
    final Buffer placeStarts;

    final Buffer places;
    private final int[] nodes;

    CudaCells(CudaBackend card, CellProblem problem) {
        this.card = card;
        this.problem = problem;
        space = problem.space();
        count = space.mesh().cellCount();
        nodes = byCell(space.nodesPerCell(), space::node);
        struct = describe(module("cells.cu", ""));
        Incidence atNode = Incidence.of(
                Arrays.stream(nodes)
                        .map(node -> space.isFixed(node) ? -1 : node)
                        .toArray(),
                space.nodeCount());
        placeStarts = card.table(atNode.starts());
        places = card.table(atNode.places());
    }

    /** A file that builds on elements.cu. */
    static KernelSource source(String file, int dimension, Element element, String generated) {
        return new KernelSource(List.of("elements.cu", file), macros(dimension, element), generated);
    }

    static List<String> macros(int dimension, Element element) {
        return List.of("-DDIM=" + dimension, "-DMINI=" + (element == Element.MINI ? 1 : 0));
    }

    KernelModule module(String file, String generated) {
        return card.module(source(file, space.dimension(), space.element(), generated));
    }

    private Struct describe(KernelModule module) {
        Mesh mesh = space.mesh();
        int corners = mesh.dimension() + 1;
        Projection projection = problem.projection();
        return module.struct("Cells")
                .count("count", count)
                .count("velocitySize", space.velocitySize())
                .count("fullyDiscrete", space.isFullyDiscrete() ? 1 : 0)
                .number("viscosity", problem.viscosity())
                .number("density", problem.density())
                .count("measured", problem.measuredBits())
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
    int[] byCell(int perCell, IntBinaryOperator entry) {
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
}
