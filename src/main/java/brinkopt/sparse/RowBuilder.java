package brinkopt.sparse;

import brinkopt.runtime.Parallel;
import java.util.Arrays;
import java.util.function.Supplier;

/** Builds a matrix a row at a time, on all threads. Entries come in any order, and those of one column add up. */
public final class RowBuilder {
    /** Adds the entries of one row. */
    @FunctionalInterface
    public interface Rows {
        void fill(int index, RowBuilder row);
    }

    /** Rows a chunk: enough to outweigh the two arrays that each chunk makes. */
    private static final int GRAIN = 1024;

    /** From here on insertion sort's quadratic worst case could show. */
    private static final int LONG_ROW = 200;

    /** For each column, one more than its place in the open row, or zero. */
    private final int[] places;

    private int[] indices = new int[1024];
    private double[] values = new double[1024];
    private double[] unsorted = new double[64];
    private int size;

    private RowBuilder(int columns) {
        places = new int[columns];
    }

    public static Csr build(int rows, int columns, Rows source) {
        return build(rows, columns, () -> source);
    }

    /** For a source with scratch space, of which each thread gets its own. */
    public static Csr build(int rows, int columns, Supplier<Rows> sources) {
        int[] starts = new int[rows + 1];
        int[][] chunkIndices = new int[Parallel.chunks(rows, GRAIN)][];
        double[][] chunkValues = new double[chunkIndices.length][];
        Parallel.ranges(rows, GRAIN, () -> {
            RowBuilder builder = new RowBuilder(columns);
            Rows source = sources.get();
            return (from, to) -> {
                builder.size = 0;
                for (int i = from; i < to; i++) {
                    int start = builder.size;
                    source.fill(i, builder);
                    builder.closeRow(start);
                    starts[i + 1] = builder.size - start;
                }
                chunkIndices[from / GRAIN] = Arrays.copyOf(builder.indices, builder.size);
                chunkValues[from / GRAIN] = Arrays.copyOf(builder.values, builder.size);
            };
        });
        Csr.accumulate(starts);
        Csr matrix = new Csr(rows, columns, starts, new int[starts[rows]], new double[starts[rows]]);
        Parallel.ranges(rows, GRAIN, (from, to) -> {
            System.arraycopy(chunkIndices[from / GRAIN], 0, matrix.indices(), starts[from], starts[to] - starts[from]);
            System.arraycopy(chunkValues[from / GRAIN], 0, matrix.values(), starts[from], starts[to] - starts[from]);
        });
        return matrix;
    }

    public void add(int column, double value) {
        int place = places[column];
        if (place > 0) {
            values[place - 1] += value;
            return;
        }
        if (size == indices.length) {
            indices = Arrays.copyOf(indices, 2 * size);
            values = Arrays.copyOf(values, 2 * size);
        }
        indices[size] = column;
        values[size] = value;
        places[column] = ++size;
    }

    /** Adds a multiple of a row of another matrix. */
    public void addRow(double factor, Csr matrix, int row) {
        for (int k = matrix.starts()[row]; k < matrix.starts()[row + 1]; k++) {
            add(matrix.indices()[k], factor * matrix.values()[k]);
        }
    }

    private void closeRow(int start) {
        int length = size - start;
        if (unsorted.length < length) {
            unsorted = new double[2 * length];
        }
        System.arraycopy(values, start, unsorted, 0, length);
        sort(indices, start, size);
        for (int k = start; k < size; k++) {
            values[k] = unsorted[places[indices[k]] - 1 - start];
            places[indices[k]] = 0;
        }
    }

    /** Rows are short and nearly in order, where insertion beats the library's sort and is compiled sooner. */
    public static void sort(int[] items, int from, int to) {
        if (to - from > LONG_ROW) {
            Arrays.sort(items, from, to);
            return;
        }
        for (int k = from + 1; k < to; k++) {
            int item = items[k];
            int at = k;
            for (; at > from && items[at - 1] > item; at--) {
                items[at] = items[at - 1];
            }
            items[at] = item;
        }
    }
}
