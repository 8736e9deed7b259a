package brinkopt.sparse;

import brinkopt.runtime.Parallel;
import java.util.Arrays;
import java.util.function.Supplier;

/** Builds a matrix a row at a time, on all threads. Entries come in any order, and those of one column add up. */
public final class RowBuilder {
    /** Adds the entries of one row. */
    @FunctionalInterface
    public interface Rows {
        void fill(int index, RowSum row);
    }

    /** Rows a chunk: enough to outweigh the two arrays that each chunk makes, and few enough for the cache. */
    private static final int GRAIN = 256;

    private static final int USUAL_ROW = 32;

    /** From here on insertion sort's quadratic worst case could show. */
    private static final int LONG_ROW = 200;

    private final RowSum row;
    private final Rows source;
    /** At first there is room for a chunk of a usual matrix: compiled code that meets a growth is compiled again. */
    private int[] indices;

    private double[] values;
    private int size;

    private RowBuilder(int rows, int columns, Rows source) {
        this.source = source;
        row = new RowSum(columns);
        indices = new int[USUAL_ROW * Math.min(rows, GRAIN)];
        values = new double[indices.length];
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
            RowBuilder builder = new RowBuilder(rows, columns, sources.get());
            return (from, to) -> {
                builder.size = 0;
                for (int i = from; i < to; i++) {
                    starts[i + 1] = builder.append(i);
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

    /** Returns the row's length. */
    private int append(int index) {
        source.fill(index, row);
        int length = row.size();
        if (size + length > indices.length) {
            indices = Arrays.copyOf(indices, 2 * (size + length));
            values = Arrays.copyOf(values, indices.length);
        }
        row.moveTo(indices, values, size);
        size += length;
        return length;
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
