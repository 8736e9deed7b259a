package brinkopt.mesh;

import brinkopt.runtime.IntList;
import brinkopt.sparse.Incidence;
import java.util.Arrays;

/**
 * Numbers vertices by a breadth-first search, as in Cuthill and McKee's ordering. A sparse product then reads its
 * vector in a few steady streams.
 */
final class Fronts {
    private final int[] corners;
    private final int size;
    private final Incidence atVertex;
    private final IntList order;

    /** The new number of each vertex, or -1 if no cell has it. */
    private final int[] numbers;

    /** For cells of so many corners each. */
    Fronts(int[] corners, int size, int vertices) {
        this.corners = corners;
        this.size = size;
        atVertex = Incidence.of(corners, vertices);
        order = new IntList(vertices);
        numbers = new int[vertices];
        Arrays.fill(numbers, -1);
        for (int seed = 0, next = 0; seed < corners.length; seed += size) {
            reach(corners[seed]);
            while (next < order.size()) {
                passOn(order.get(next++));
            }
        }
    }

    /** The old numbers, in the new order. */
    int[] order() {
        return order.toArray();
    }

    void renumber(int[] vertices) {
        for (int k = 0; k < vertices.length; k++) {
            vertices[k] = numbers[vertices[k]];
        }
    }

    private void passOn(int vertex) {
        for (int at = atVertex.start(vertex); at < atVertex.end(vertex); at++) {
            int first = size == 3 ? atVertex.places()[at] / 3 * 3 : atVertex.places()[at] & -4;
            for (int place = first; place < first + size; place++) {
                reach(corners[place]);
            }
        }
    }

    private void reach(int vertex) {
        if (numbers[vertex] < 0) {
            numbers[vertex] = order.size();
            order.add(vertex);
        }
    }
}
