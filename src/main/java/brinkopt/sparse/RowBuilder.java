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

    private static final int USUAL_ROW = 32;

    /** From here on insertion sort's quadratic worst case could show. */
    private static final int LONG_ROW = 200;

    /** The open row, with all its columns. */
    private final double[] dense;

    /** One for each column that the open row has, else zero. Adding it saves a branch that is hard to predict. */
    private final byte[] taken;

    /** At first there is room for a chunk of a usual matrix: compiled code that meets a growth is compiled again. */
    private int[] indices;

    private double[] values;
    private int size;

    private RowBuilder(int rows, int columns) {
        indices = new int[USUAL_ROW * Math.min(rows, GRAIN)];
        values = new double[indices.length];
        dense = new double[columns];
        taken = new byte[columns];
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
            RowBuilder builder = new RowBuilder(rows, columns);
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
        reserve(1);
        dense[column] += value;
        indices[size] = column;
        size += 1 - taken[column];
        taken[column] = 1;
    }

    /** Adds a multiple of a row of another matrix. */
    public void addRow(double factor, Csr matrix, int row) {
        for (int k = matrix.starts()[row]; k < matrix.starts()[row + 1]; k++) {
            add(matrix.indices()[k], factor * matrix.values()[k]);
        }
    }

    /** Adds a multiple of a row of A P. Its inner loop is {@link #add} without the reads of fields. */
    public void addProductRow(double factor, Csr a, int row, Csr p) {
        int[] starts = p.starts();
        int[] columns = p.indices();
        double[] weights = p.values();
        double[] sums = dense;
        byte[] marks = taken;
        for (int k = a.starts()[row], last = a.starts()[row + 1]; k < last; k++) {
            double entry = factor * a.values()[k];
            int j = starts[a.indices()[k]];
            int end = starts[a.indices()[k] + 1];
            reserve(end - j);
            int count = size;
            for (int[] open = indices; j < end; j++) {
                sums[columns[j]] += entry * weights[j];
                open[count] = columns[j];
                count += 1 - marks[columns[j]];
                marks[columns[j]] = 1;
            }
            size = count;
        }
    }

    private void reserve(int more) {
        if (size + more > indices.length) {
            indices = Arrays.copyOf(indices, 2 * (size + more));
            values = Arrays.copyOf(values, indices.length);
        }
    }

    private void closeRow(int start) {
        sort(indices, start, size);
        for (int k = start; k < size; k++) {
            values[k] = dense[indices[k]];
            dense[indices[k]] = 0;
            taken[indices[k]] = 0;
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
