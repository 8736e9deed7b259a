package brinkopt.linalg.direct;

import brinkopt.sparse.Csr;
import brinkopt.sparse.Incidence;
import java.util.stream.IntStream;

/**
 * The unknowns of a matrix in blocks, such as those at one node. The ordering treats a block as one vertex, and any
 * entry may be present where the symmetric pattern couples two blocks.
 */
public record Blocks(int[] blockOfUnknown, Csr pattern) {

    /** Each unknown a block of its own. */
    public static Blocks of(Csr matrix) {
        return new Blocks(IntStream.range(0, matrix.rows()).toArray(), matrix);
    }

    Incidence members() {
        return Incidence.of(blockOfUnknown, pattern.rows());
    }
}
