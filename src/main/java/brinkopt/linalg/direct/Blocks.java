package brinkopt.linalg.direct;

import brinkopt.sparse.Csr;
import brinkopt.sparse.Incidence;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;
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

    /** The blocks of Pᵀ A P, where the columns of P go into the given blocks. */
    public Blocks projected(Csr basis, int[] blockOfColumn) {
        Incidence members = members();
        Csr touched = RowBuilder.build(
                pattern.rows(), Arrays.stream(blockOfColumn).max().orElse(-1) + 1, (block, row) -> {
                    for (int at = members.start(block); at < members.end(block); at++) {
                        int i = members.places()[at];
                        for (int k = basis.starts()[i]; k < basis.starts()[i + 1]; k++) {
                            row.add(blockOfColumn[basis.indices()[k]], 1);
                        }
                    }
                });
        return new Blocks(blockOfColumn, touched.transpose().times(pattern.times(touched)));
    }

    /** The blocks of some of the unknowns. */
    public Blocks restrictedTo(int[] unknowns) {
        int[] kept = Arrays.stream(unknowns)
                .map(i -> blockOfUnknown[i])
                .sorted()
                .distinct()
                .toArray();
        return new Blocks(
                Arrays.stream(unknowns)
                        .map(i -> Arrays.binarySearch(kept, blockOfUnknown[i]))
                        .toArray(),
                pattern.principal(kept));
    }

    Incidence members() {
        return Incidence.of(blockOfUnknown, pattern.rows());
    }
}
