package brinkopt.linalg.direct;

import brinkopt.runtime.IntList;
import brinkopt.runtime.LongIntMap;
import brinkopt.runtime.Parallel;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** A fill-reducing order: a separator last, its two sides before it likewise, and small parts by least degree. */
final class NestedDissection {

    /** A graph this small is not split: its fill is a negligible part of the factor. */
    private static final int LEAF = 100;

    /** Some vertices of the whole graph, the graph between them, and the first of their places in the order. */
    private record Part(Graph graph, int[] vertices, int first) {}

    private final Graph whole;
    private final int[] order;

    private NestedDissection(Graph whole) {
        this.whole = whole;
        this.order = new int[whole.size()];
    }

    /** The vertices in the order of their elimination. */
    static int[] order(Graph graph) {
        NestedDissection dissection = new NestedDissection(graph);
        List<Part> level =
                List.of(new Part(graph, IntStream.range(0, graph.size()).toArray(), 0));
        while (!level.isEmpty()) {
            List<Part> parts = level;
            List<List<Part>> next = new ArrayList<>(Collections.nCopies(parts.size(), List.of()));
            Parallel.ranges(parts.size(), 1, (k, end) -> next.set(k, dissection.dissect(parts.get(k))));
            level = next.stream().flatMap(List::stream).toList();
        }
        return dissection.order;
    }

    private List<Part> dissect(Part part) {
        int size = part.vertices.length;
        if (size <= LEAF) {
            byLeastDegree(part.vertices, part.first);
            return List.of();
        }
        byte[] sides = Separator.of(part.graph, size > whole.size() / 20 ? 4 : 1, new SplittableRandom(size));
        List<Part> halves = new ArrayList<>();
        int next = part.first;
        for (int side = 0; side <= Separator.BETWEEN; side++) {
            IntList members = new IntList(size);
            int[] into = new int[size];
            for (int v = 0; v < size; v++) {
                into[v] = sides[v] == side ? members.size() : -1;
                if (sides[v] == side) {
                    members.add(part.vertices[v]);
                }
            }
            if (side == Separator.BETWEEN || members.size() == size) {
                System.arraycopy(members.toArray(), 0, order, next, members.size());
            } else {
                halves.add(new Part(part.graph.merged(into, members.size()), members.toArray(), next));
            }
            next += members.size();
        }
        return halves;
    }

    /** Exact minimum degree. The neighbours outside the part, which come later, count too. */
    private void byLeastDegree(int[] vertices, int first) {
        LongIntMap local = new LongIntMap();
        IntList weights = new IntList();
        for (int vertex : vertices) {
            local.put(vertex, weights.size());
            weights.add(whole.weights()[vertex]);
        }
        BitSet[] adjacent = new BitSet[vertices.length];
        int[] degrees = new int[vertices.length];
        for (int v = 0; v < vertices.length; v++) {
            adjacent[v] = new BitSet();
            for (int k = whole.starts()[vertices[v]]; k < whole.starts()[vertices[v] + 1]; k++) {
                int other = whole.neighbours()[k];
                if (local.get(other) == LongIntMap.ABSENT) {
                    local.put(other, weights.size());
                    weights.add(whole.weights()[other]);
                }
                adjacent[v].set(local.get(other));
                degrees[v] += whole.weights()[other];
            }
        }
        for (int step = 0; step < vertices.length; step++) {
            int least = 0;
            for (int v = 1; v < vertices.length; v++) {
                least = degrees[v] < degrees[least] ? v : least;
            }
            order[first + step] = vertices[least];
            eliminate(least, adjacent, degrees, weights);
        }
    }

    private static void eliminate(int pivot, BitSet[] adjacent, int[] degrees, IntList weights) {
        degrees[pivot] = Integer.MAX_VALUE;
        BitSet clique = adjacent[pivot];
        BitSet fill = new BitSet();
        for (int v = clique.nextSetBit(0); v >= 0 && v < adjacent.length; v = clique.nextSetBit(v + 1)) {
            fill.or(clique);
            fill.andNot(adjacent[v]);
            fill.clear(v);
            adjacent[v].or(fill);
            adjacent[v].clear(pivot);
            degrees[v] -= weights.get(pivot);
            for (int other = fill.nextSetBit(0); other >= 0; other = fill.nextSetBit(other + 1)) {
                degrees[v] += weights.get(other);
            }
            fill.clear();
        }
    }
}
