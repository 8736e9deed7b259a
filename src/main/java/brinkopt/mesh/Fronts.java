package brinkopt.mesh;

import brinkopt.runtime.IntList;
import brinkopt.sparse.Incidence;

/** A breadth-first search of the cells through their vertices, as in Cuthill and McKee's ordering. */
public final class Fronts {
    private final Mesh mesh;
    private final IntList order;
    private final boolean[] reached;
    private final boolean[] passed;

    private Fronts(Mesh mesh) {
        this.mesh = mesh;
        order = new IntList(mesh.cellCount());
        reached = new boolean[mesh.cellCount()];
        passed = new boolean[mesh.vertexCount()];
    }

    /** All cells, front by front. */
    public static int[] cellsOf(Mesh mesh) {
        Fronts search = new Fronts(mesh);
        for (int next = 0, seed = 0; next < mesh.cellCount(); next++) {
            while (search.order.size() == next) {
                search.reach(seed++);
            }
            search.passOn(search.order.get(next));
        }
        return search.order.toArray();
    }

    private void passOn(int cell) {
        Incidence corners = mesh.cornersAtVertex();
        for (int k = 0; k <= mesh.dimension(); k++) {
            int vertex = mesh.vertex(cell, k);
            for (int at = corners.start(vertex); !passed[vertex] && at < corners.end(vertex); at++) {
                reach(corners.places()[at] / (mesh.dimension() + 1));
            }
            passed[vertex] = true;
        }
    }

    private void reach(int cell) {
        if (!reached[cell]) {
            reached[cell] = true;
            order.add(cell);
        }
    }
}
