package brinkopt.fem;

import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.DisjointSets;
import brinkopt.sparse.Incidence;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Finds where Taylor-Hood leaves a pressure undetermined, which takes cells with all their vertices on walls. A
 * pressure with Bᵀp = 0 has Σ |K| ∇p = 0 over the cells at each free edge. So it is equal at the edge's two ends, and
 * also at up to d - 1 further classes of vertices around the edge whose gradients are independent.
 */
public final class PressureStability {

    /** Gradients with a smaller relative Gram determinant are taken as dependent, which errs towards a split. */
    private static final double INDEPENDENT = 1e-6;

    private final FlowSpace space;
    private final Mesh mesh;
    private final int d;
    private final DisjointSets equal;
    private final Simplex simplex;
    private final BitSet onSlip = new BitSet();

    /** A measured boundary holds its velocity all but fixed, and would leave a pressure all but undetermined. */
    private final BitSet measured = new BitSet();

    private PressureStability(FlowSpace space) {
        this.space = space;
        this.mesh = space.mesh();
        this.d = mesh.dimension();
        this.equal = new DisjointSets(mesh.vertexCount());
        this.simplex = new Simplex(mesh);
        Arrays.stream(space.slip().normals().indices()).forEach(column -> onSlip.set(column / d));
        for (int facet : space.facets().measured()) {
            Arrays.stream(space.nodesOnFacet(facet % (d + 1)))
                    .forEach(i -> measured.set(space.node(facet / (d + 1), i)));
        }
    }

    /** Cells that need a vertex inside them. With it the pressure is determined. */
    public static BitSet cellsToSplit(FlowSpace space) {
        return space.element() == Element.MINI ? new BitSet() : new PressureStability(space).search();
    }

    private BitSet search() {
        if (isPlain()) {
            return new BitSet();
        }
        for (int cell = 0; cell < mesh.cellCount(); cell++) {
            forFreeEdges(cell, false);
        }
        int[] doubtful =
                IntStream.range(0, mesh.cellCount()).filter(this::isMixed).toArray();
        for (int before = Integer.MAX_VALUE; doubtful.length < before; ) {
            before = doubtful.length;
            Arrays.stream(doubtful).forEach(cell -> forFreeEdges(cell, true));
            doubtful = Arrays.stream(doubtful).filter(this::isMixed).toArray();
        }
        BitSet split = new BitSet();
        for (int cell : doubtful) {
            split.set(cell, isMixed(cell));
            IntStream.rangeClosed(1, d).forEach(k -> equal.join(mesh.vertex(cell, 0), mesh.vertex(cell, k)));
        }
        return split;
    }

    /** Whether each cell has a corner whose edges are all free, which is the usual case.  */
    private boolean isPlain() {
        int[][] edges = Simplex.edges(d);
        for (int cell = 0; cell < mesh.cellCount(); cell++) {
            int held = 0;
            for (int e = 0; e < edges.length; e++) {
                held |= isFree(space.node(cell, d + 1 + e)) ? 0 : (1 << edges[e][0]) | (1 << edges[e][1]);
            }
            if (Integer.bitCount(held) > d) {
                return false;
            }
        }
        return true;
    }

    private boolean isFree(int node) {
        return !space.isFixed(node) && !measured.get(node);
    }

    private boolean isMixed(int cell) {
        for (int k = 1; k <= d; k++) {
            if (equal.root(mesh.vertex(cell, k)) != equal.root(mesh.vertex(cell, 0))) {
                return true;
            }
        }
        return false;
    }

    private void forFreeEdges(int cell, boolean around) {
        int[][] edges = Simplex.edges(d);
        for (int e = 0; e < edges.length; e++) {
            if (isFree(space.node(cell, d + 1 + e))) {
                equal.join(mesh.vertex(cell, edges[e][0]), mesh.vertex(cell, edges[e][1]));
                // Where the flow slips, only the direction along the edge is sure to be free.
                if (around && !onSlip.get(space.node(cell, d + 1 + e))) {
                    joinAround(mesh.vertex(cell, edges[e][0]), mesh.vertex(cell, edges[e][1]));
                }
            }
        }
    }

    private void joinAround(int a, int b) {
        Map<Integer, double[]> gradients = new TreeMap<>();
        double scale = 0;
        Incidence corners = mesh.cornersAtVertex();
        for (int at = corners.start(a); at < corners.end(a); at++) {
            int cell = corners.places()[at] / (d + 1);
            for (int k = 0; mesh.cornerAt(cell, b) >= 0 && k <= d; k++) {
                int root = equal.root(mesh.vertex(cell, k));
                if (root != equal.root(a)) {
                    double[] sum = gradients.computeIfAbsent(root, key -> new double[d]);
                    simplex.moveTo(cell);
                    for (int axis = 0; axis < d; axis++) {
                        sum[axis] += simplex.volume() * simplex.gradient(k, axis);
                    }
                    scale = Math.max(scale, simplex.facetMeasure(k));
                }
            }
        }
        List<double[]> columns = List.copyOf(gradients.values());
        if (!columns.isEmpty()
                && columns.size() < d
                && gram(columns) > INDEPENDENT * Math.pow(scale, 2 * columns.size())) {
            gradients.keySet().forEach(root -> equal.join(root, a));
        }
    }

    /** The Gram determinant of one or two vectors. */
    private double gram(List<double[]> columns) {
        double[] first = columns.get(0);
        double[] last = columns.get(columns.size() - 1);
        double squared = Kernels.PLAIN.dot(first, 0, first, 0, d);
        return columns.size() == 1
                ? squared
                : squared * Kernels.PLAIN.dot(last, 0, last, 0, d)
                        - Math.pow(Kernels.PLAIN.dot(first, 0, last, 0, d), 2);
    }
}
