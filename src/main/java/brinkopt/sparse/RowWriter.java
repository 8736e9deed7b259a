package brinkopt.sparse;

import brinkopt.runtime.Parallel;

/**
 * Builds a matrix from rows that are cheap to find and name no column twice. It asks for each twice, to count and to
 * store, and so needs none of the scratch space of a {@link RowBuilder}.
 */
public final class RowWriter {
    /** Puts the entries of one row, the same each time. */
    @FunctionalInterface
    public interface Rows {
        void fill(int index, RowWriter row);
    }

    private static final int GRAIN = 2048;

    /** Empty while entries are counted. */
    private final int[] indices;

    private final double[] values;
    private int first;
    private int next;

    private RowWriter(int[] indices, double[] values) {
        this.indices = indices;
        this.values = values;
    }

    public static Csr build(int rows, int columns, Rows source) {
        int[] starts = new int[rows + 1];
        pass(new Csr(rows, columns, starts, new int[0], new double[0]), source);
        Csr.accumulate(starts);
        Csr matrix = new Csr(rows, columns, starts, new int[starts[rows]], new double[starts[rows]]);
        pass(matrix, source);
        return matrix;
    }

    private static void pass(Csr matrix, Rows source) {
        Parallel.ranges(matrix.rows(), GRAIN, (from, to) -> {
            RowWriter writer = new RowWriter(matrix.indices(), matrix.values());
            boolean counting = writer.indices.length == 0;
            for (int i = from; i < to; i++) {
                writer.first = counting ? 0 : matrix.starts()[i];
                writer.next = writer.first;
                source.fill(i, writer);
                matrix.starts()[i + 1] = writer.next;
            }
        });
    }

    /** Rising columns are the quickest. */
    public void put(int column, double value) {
        int at = next++;
        if (indices.length > 0) {
            for (; at > first && indices[at - 1] > column; at--) {
                indices[at] = indices[at - 1];
                values[at] = values[at - 1];
            }
            indices[at] = column;
            values[at] = value;
        }
    }
}
