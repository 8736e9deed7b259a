package brinkopt.fem.kernels;

import brinkopt.fem.Element;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Projection;
import brinkopt.fem.ReferenceMatrices;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cuda.Buffer;
import brinkopt.linalg.cuda.CudaBackend;
import brinkopt.linalg.cuda.KernelModule;
import brinkopt.linalg.cuda.KernelSource;
import brinkopt.linalg.cuda.Struct;
import brinkopt.mesh.Mesh;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Incidence;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntBinaryOperator;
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

    final Places atNodes;
    final Places atVertices;
    /** Where each node's places end if it is free, and where they start if it is fixed. */
    final Buffer freeEnds;

    /** An {@link Incidence} on the card. A place is i count + cell. */
    record Places(Buffer starts, Buffer places) {}

    CudaCells(CudaBackend card, CellProblem problem) {
        this.card = card;
        this.problem = problem;
        space = problem.space();
        count = space.mesh().cellCount();
        int[] nodes = byCell(space.nodesPerCell(), space::node);
        int[] corners = byCell(space.dimension() + 1, space.mesh()::vertex);
        struct = describe(module("cells.cu", ""), nodes, corners);
        Parallel.Both<Incidence, Incidence> both = Parallel.both(
                () -> Incidence.of(nodes, space.nodeCount()),
                () -> Incidence.of(corners, space.mesh().vertexCount()));
        atNodes = ship(both.first());
        atVertices = ship(both.second());
        int[] ends = new int[space.nodeCount()];
        for (int node = 0; node < ends.length; node++) {
            ends[node] = space.isFixed(node)
                    ? both.first().start(node)
                    : both.first().end(node);
        }
        freeEnds = card.table(ends);
    }

    private Places ship(Incidence incidence) {
        return new Places(card.table(incidence.starts()), card.table(incidence.places()));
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

    private Struct describe(KernelModule module, int[] nodes, int[] corners) {
        Mesh mesh = space.mesh();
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
                .table("corners", card.table(corners))
                .table("nodes", card.table(nodes))
                .table("across", card.table(byCell(mesh.dimension() + 1, this::across)))
                .vector("volumes", card.vector(space.volumes()))
                .vector("shares", ifPresent(space.means().shares()))
                .vector(
                        "mass",
                        card.vector(flat(space.means().tables().stream()
                                .map(ReferenceMatrices::mass)
                                .toArray(double[][]::new))))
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
        return space.facets().isOutflow(cell, corner)
                ? OUTFLOW
                : Math.max(WALL, space.mesh().neighbour(cell, corner));
    }

    /** A table with the cell as its fastest index. */
    private int[] byCell(int perCell, IntBinaryOperator entry) {
        int[] table = new int[perCell * count];
        space.cells().each(() -> cell -> {
            for (int i = 0; i < perCell; i++) {
                table[i * count + cell] = entry.applyAsInt(cell, i);
            }
        });
        return table;
    }

    private @Nullable Vector ifPresent(double @Nullable [] values) {
        return values == null ? null : card.vector(values);
    }

    private static double[] flat(double[][] rows) {
        return Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
    }
}
