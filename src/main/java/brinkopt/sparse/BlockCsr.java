package brinkopt.sparse;

import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * A matrix of blocks with two or three entries, which lie in a row or stand in a column. A divergence has the first
 * kind and a gradient the second, with an entry for each component. Products then read one index for each block.
 *
 * @param blocks where the blocks are. The values of block k start at k times the length
 */
public record BlockCsr(Csr blocks, int length, boolean standing) {
    /** The transpose, in which the columns of blocks that are not kept become empty rows. */
    public BlockCsr transpose(IntPredicate kept) {
        return new BlockCsr(blocks.transpose(kept, length), length, !standing);
    }

    /** The same matrix, entry by entry and without zeros. */
    public Csr expanded() {
        int height = standing ? length : 1;
        int breadth = length / height;
        return RowWriter.build(blocks.rows() * height, blocks.columns() * breadth, (i, row) -> {
            int blockRow = i / height;
            int first = i - blockRow * height;
            for (int k = blocks.starts()[blockRow], end = blocks.starts()[blockRow + 1]; k < end; k++) {
                for (int c = 0; c < breadth; c++) {
                    double value = blocks.values()[k * length + first + c];
                    if (value != 0) {
                        row.put(blocks.indices()[k] * breadth + c, value);
                    }
                }
            }
        });
    }

    /** The product of lying blocks with the first of two interleaved vectors, on the calling thread. */
    public double[] timesFirst(double[] x) {
        double[] both = new double[2 * blocks.rows()];
        Kernels.FASTEST.blocks().addLying(this, 1, Slice.of(x), Slice.of(both), 0, blocks.rows());
        double[] first = new double[blocks.rows()];
        Arrays.setAll(first, i -> both[2 * i]);
        return first;
    }
}
