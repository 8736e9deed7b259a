package brinkopt.linalg.direct;

import brinkopt.sparse.Csr;
import brinkopt.sparse.Incidence;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The unknowns of a matrix in blocks, such as those at one node. The ordering treats a block as one vertex, and any
 * entry may be present where the symmetric pattern couples two blocks.
 *
 * @param skeleton a smaller graph whose separators are those of the pattern, such as the vertices of a mesh
 * @param ends for each block, the vertices of the skeleton that it lies at or between
 */
public record Blocks(int[] blockOfUnknown, Csr pattern, Csr skeleton, Csr ends) {
    /** Each unknown a block of its own. */
    public static Blocks of(Csr matrix) {
        int n = matrix.rows();
        int[] each = IntStream.range(0, n).toArray();
        return new Blocks(
                each, matrix, matrix, new Csr(n, n, IntStream.rangeClosed(0, n).toArray(), each, new double[0]));
    }

    Incidence members() {
        return Incidence.of(blockOfUnknown, pattern.rows());
    }

    /**
     * Nested dissection of the skeleton. A block goes just before the first of its ends, or with it if that is its
     * only one.
     */
    int[] order() {
        int[] weights = new int[skeleton.rows()];
        Arrays.fill(weights, 1);
        int[] places = AssemblyTree.inverse(NestedDissection.order(Graph.of(skeleton, weights)), weights.length);
        int[] keys = new int[pattern.rows()];
        for (int block = 0; block < keys.length; block++) {
            int first = Integer.MAX_VALUE;
            for (int k = ends.starts()[block]; k < ends.starts()[block + 1]; k++) {
                first = Math.min(first, places[ends.indices()[k]]);
            }
            keys[block] = 2 * first + (ends.starts()[block + 1] - ends.starts()[block] == 1 ? 1 : 0);
        }
        return Incidence.of(keys, 2 * places.length).places();
    }
}
