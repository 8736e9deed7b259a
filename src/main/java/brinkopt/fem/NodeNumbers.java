package brinkopt.fem;

import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import java.util.Arrays;

/** Numbers an element's nodes in the order of the vertices, which follow fronts. */
final class NodeNumbers {
    /** Node i of cell c is at c n + i. */
    final int[] ofCells;

    final int[] ofVertices;

    private final Mesh mesh;
    private final Element element;
    private final int perCell;
    private int count;

    private NodeNumbers(Mesh mesh, Element element) {
        this.mesh = mesh;
        this.element = element;
        perCell = element.nodes(mesh.dimension());
        ofCells = new int[mesh.cellCount() * perCell];
        ofVertices = new int[mesh.vertexCount()];
        Arrays.fill(ofVertices, -1);
    }

    static NodeNumbers of(Mesh mesh, Element element) {
        NodeNumbers numbers = new NodeNumbers(mesh, element);
        // By Euler's formula there are about as many edges as vertices and cells.
        int edges = element == Element.MINI ? 0 : mesh.vertexCount() + mesh.cellCount();
        EdgeNodes edgeNodes = new EdgeNodes(mesh.vertexCount(), edges);
        boolean[] numbered = new boolean[mesh.cellCount()];
        for (int place : mesh.cornersAtVertex().places()) {
            int cell = place / (mesh.dimension() + 1);
            if (!numbered[cell]) {
                numbers.add(cell, edgeNodes);
            }
            numbered[cell] = true;
        }
        return numbers;
    }

    int count() {
        return count;
    }

    private void add(int cell, EdgeNodes edgeNodes) {
        int corners = mesh.dimension() + 1;
        int next = count;
        for (int i = 0; i < perCell; i++) {
            int node = next;
            if (i < corners) {
                int vertex = mesh.vertex(cell, i);
                node = ofVertices[vertex] < 0 ? next : ofVertices[vertex];
                ofVertices[vertex] = node;
            } else if (element == Element.TAYLOR_HOOD) {
                int[] edge = Simplex.edges(corners - 1)[i - corners];
                node = edgeNodes.between(mesh.vertex(cell, edge[0]), mesh.vertex(cell, edge[1]), next);
            }
            ofCells[cell * perCell + i] = node;
            next += node == next ? 1 : 0;
        }
        count = next;
    }
}
