package brinkopt.sparse;

import brinkopt.runtime.Parallel;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * A matrix of blocks with two or three entries, which lie in a row or stand in a column. A divergence has the first
 * kind and a gradient the second, with an entry for each component. Products then read one index for each block.
 *
 * @param blocks where the blocks are. The values of block k start at k times the length
 */
public record BlockCsr(Csr blocks, int length, boolean standing) {
    private static final int GRAIN = 2048;

    /** The transpose, in which the columns of blocks that are not kept become empty rows. */
    public BlockCsr transpose(IntPredicate kept) {
        return new BlockCsr(blocks.transpose(kept, length), length, !standing);
    }

    /** The same matrix, entry by entry and without zeros. */
    public Csr expanded() {
        int height = standing ? length : 1;
        int[] starts = new int[blocks.rows() * height + 1];
        Parallel.ranges(blocks.rows(), GRAIN, (from, to) -> {
            for (int i = from; i < to; i++) {
                for (int c = 0; c < length; c++) {
                    starts[(standing ? i * length + c : i) + 1] += nonzeros(i, c);
                }
            }
        });
        Csr.accumulate(starts);
        int rows = starts.length - 1;
        Csr matrix = new Csr(
                rows, blocks.columns() * length / height, starts, new int[starts[rows]], new double[starts[rows]]);
        Parallel.ranges(blocks.rows(), GRAIN, (from, to) -> {
            for (int i = from; i < to; i++) {
                for (int c = 0; c < height; c++) {
                    expand(i, c, matrix, i * height + c);
                }
            }
        });
        return matrix;
    }

    /** In entry c of the blocks of a row. */
    private int nonzeros(int blockRow, int c) {
        int count = 0;
        for (int k = blocks.starts()[blockRow], end = blocks.starts()[blockRow + 1]; k < end; k++) {
            count += blocks.values()[k * length + c] == 0 ? 0 : 1;
        }
        return count;
    }

    /** One row of the matrix: the blocks from their entry {@code first} on. */
    private void expand(int blockRow, int first, Csr matrix, int row) {
        int breadth = standing ? 1 : length;
        int at = matrix.starts()[row];
        for (int k = blocks.starts()[blockRow], end = blocks.starts()[blockRow + 1]; k < end; k++) {
            for (int c = 0; c < breadth; c++) {
                double value = blocks.values()[k * length + first + c];
                if (value != 0) {
                    matrix.indices()[at] = blocks.indices()[k] * breadth + c;
                    matrix.values()[at++] = value;
                }
            }
        }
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
