package brinkopt.linalg.direct;

import java.util.Arrays;

/** The elimination tree of an ordered graph, with its vertices merged into supernodes. Vertices go by their places. */
final class EliminationTree {
    /** A child is merged into its parent if the zeros that this stores are few, or a small share of the two. */
    private static final int FEW_ZEROS = 64;

    private static final double ZERO_SHARE = 0.04;

    private final Graph graph;
    private final int[] parents;
    /** The weight of the later vertices in each column of the factor. */
    private final int[] borders;

    /** The graph's vertices are eliminated in the order of their numbers. */
    EliminationTree(Graph graph) {
        this.graph = graph;
        parents = new int[graph.size()];
        borders = new int[graph.size()];
        int[] visitedBy = new int[graph.size()];
        for (int v = 0; v < graph.size(); v++) {
            addRow(v, visitedBy);
        }
    }

    /** Row v of the factor has an entry in each column on the paths from its earlier neighbours up to v. */
    private void addRow(int v, int[] visitedBy) {
        parents[v] = -1;
        visitedBy[v] = v;
        for (int k = graph.starts()[v]; k < graph.starts()[v + 1]; k++) {
            for (int u = graph.neighbours()[k]; u < v && visitedBy[u] != v; u = parents[u]) {
                visitedBy[u] = v;
                borders[u] += graph.weights()[v];
                parents[u] = parents[u] < 0 ? v : parents[u];
            }
        }
    }

    int parent(int v) {
        return parents[v];
    }

    /** For each vertex the last one of its supernode. */
    int[] supernodes() {
        int[] tops = new int[parents.length];
        long[] pivots = Arrays.stream(graph.weights()).asLongStream().toArray();
        long[] zeros = new long[parents.length];
        for (int v = 0; v < parents.length; v++) {
            int parent = parents[v];
            tops[v] = v;
            if (parent >= 0) {
                long added = pivots[v] * (pivots[parent] + borders[parent] - borders[v]);
                long all = pivots[v] + pivots[parent];
                long total = added + zeros[v] + zeros[parent];
                if (added <= FEW_ZEROS
                        || (double) total <= ZERO_SHARE * (double) all * (0.5 * (double) all + borders[parent])) {
                    tops[v] = parent;
                    pivots[parent] = all;
                    zeros[parent] = total;
                }
            }
        }
        for (int v = parents.length - 1; v >= 0; v--) {
            tops[v] = tops[tops[v]];
        }
        return tops;
    }
}
