package brinkopt.linalg.direct;

import brinkopt.sparse.Csr;
import brinkopt.sparse.Incidence;
import java.util.Arrays;
import java.util.stream.IntStream;

/** An undirected graph without loops, with whole weights on its vertices and edges. */
record Graph(int[] starts, int[] neighbours, int[] edgeWeights, int[] weights) {

    /** The graph of a symmetric pattern, whose diagonal is left out. */
    static Graph of(Csr pattern, int[] weights) {
        int[] ones = new int[pattern.entries()];
        Arrays.fill(ones, 1);
        return new Graph(pattern.starts(), pattern.indices(), ones, weights)
                .merged(IntStream.range(0, weights.length).toArray(), weights.length);
    }

    int size() {
        return weights.length;
    }

    int totalWeight() {
        int total = 0;
        for (int weight : weights) {
            total += weight;
        }
        return total;
    }

    /** The graph in which vertex v becomes into[v], or is dropped if that is negative. Weights add up. */
    Graph merged(int[] into, int count) {
        Incidence members = Incidence.of(into, count);
        Graph result = new Graph(new int[count + 1], new int[starts[size()]], new int[starts[size()]], new int[count]);
        int[] places = new int[count];
        for (int target = 0; target < count; target++) {
            result.starts[target + 1] = result.starts[target];
            for (int k = members.start(target); k < members.end(target); k++) {
                addEdges(members.places()[k], into, places, result);
            }
        }
        int edges = result.starts[count];
        return new Graph(
                result.starts,
                Arrays.copyOf(result.neighbours, edges),
                Arrays.copyOf(result.edgeWeights, edges),
                result.weights);
    }

    /** places[v] is one more than where the last edge to v was put. */
    private void addEdges(int vertex, int[] into, int[] places, Graph result) {
        int target = into[vertex];
        result.weights[target] += weights[vertex];
        for (int k = starts[vertex]; k < starts[vertex + 1]; k++) {
            int other = into[neighbours[k]];
            if (other >= 0 && other != target) {
                if (places[other] <= result.starts[target]) {
                    result.neighbours[result.starts[target + 1]] = other;
                    places[other] = ++result.starts[target + 1];
                }
                result.edgeWeights[places[other] - 1] += edgeWeights[k];
            }
        }
    }
}
