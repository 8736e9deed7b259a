package brinkopt.mesh;

import brinkopt.runtime.LongIntMap;
import brinkopt.sparse.Incidence;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Longest-edge bisection with conforming closure (Rivara). Edges of equal length are ordered by their vertices, so the
 * two cells at a facet always cut it the same way.
 */
public final class Bisection {
    private final CellList cells;
    private final int size;
    private final int[][] edges;
    /** One at the ends of split edges: only an edge between two of them needs a look-up. */
    private byte[] touched;

    private final Incidence cornersAtVertex;
    private final int[] vertices;
    private final int[] labels;

    private Bisection(Mesh mesh) {
        cells = new CellList(mesh);
        size = mesh.dimension() + 1;
        edges = Simplex.edges(mesh.dimension());
        touched = new byte[mesh.vertexCount()];
        vertices = new int[size];
        labels = new int[size];
        cornersAtVertex = mesh.cornersAtVertex();
    }

    /** Bisects each marked cell at least once. */
    public static Refined refine(Mesh mesh, BitSet marked) {
        Bisection work = new Bisection(mesh);

        marked.stream().forEach(work::bisect);
        for (int before = 0; before < work.cells.size(); ) {
            before = work.cells.size();
            for (int cell = 0; cell < work.cells.size(); cell++) {
                while (work.hasHangingNode(cell)) {
                    work.bisect(cell);
                }
            }
        }
        return work.cells.finish(mesh.groups(), mesh.cellCount());
    }

    private boolean hasHangingNode(int cell) {
        int first = cell * size;
        int ends = touched[cells.corners.get(first)]
                + touched[cells.corners.get(first + 1)]
                + touched[cells.corners.get(first + 2)];
        if (ends + (size > 3 ? touched[cells.corners.get(first + 3)] : 0) < 2) {
            return false;
        }
        for (int[] edge : edges) {
            int a = cells.corners.get(cell * size + edge[0]);
            int b = cells.corners.get(cell * size + edge[1]);
            if ((touched[a] & touched[b]) != 0 && cells.isSplit(a, b)) {
                return true;
            }
        }
        return false;
    }

    /** One half takes the cell's place and the other is appended. */
    private void bisect(int cell) {
        for (int k = 0; k < size; k++) {
            vertices[k] = cells.corners.get(cell * size + k);
            labels[k] = cells.facetLabels.get(cell * size + k);
        }
        int[] edge = longestEdge();
        touched[vertices[edge[0]]] = 1;
        touched[vertices[edge[1]]] = 1;
        int midpoint = cells.midpoint(vertices[edge[0]], vertices[edge[1]]);
        touched = midpoint < touched.length ? touched : Arrays.copyOf(touched, 2 * midpoint);
        // The cut lies opposite the end of the edge that a half keeps.
        cells.corners.set(cell * size + edge[1], midpoint);
        cells.facetLabels.set(cell * size + edge[0], 0);
        vertices[edge[0]] = midpoint;
        labels[edge[1]] = 0;
        cells.add(vertices, labels, 0, cells.cellLabels.get(cell), cells.parents.get(cell));
    }

    private int[] longestEdge() {
        int[] longest = edges[0];
        double longestLength = -1;
        long longestKey = 0;
        for (int[] edge : edges) {
            double length = cells.squaredDistance(vertices[edge[0]], vertices[edge[1]]);
            long key = LongIntMap.pair(rank(vertices[edge[0]]), rank(vertices[edge[1]]));
            if (length > longestLength || (length == longestLength && key < longestKey)) {
                longest = edge;
                longestLength = length;
                longestKey = key;
            }
        }
        return longest;
    }

    /**
     * The place at which the cells first name a vertex, so that the mesh's numbering breaks no tie. New vertices come
     * after the old, as they were made: a mesh has fewer places than the offset.
     */
    private int rank(int vertex) {
        return vertex < cornersAtVertex.starts().length - 1
                ? cornersAtVertex.places()[cornersAtVertex.start(vertex)]
                : size * Mesh.MAX_CELLS + vertex;
    }
}
