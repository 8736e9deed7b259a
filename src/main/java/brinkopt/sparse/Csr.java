package brinkopt.sparse;

import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A matrix in compressed sparse rows. Row i holds the entries starts[i] to starts[i + 1] - 1, by rising column. */
public record Csr(int rows, int columns, int[] starts, int[] indices, double[] values) {

    /** Less work than this takes longer to hand to another thread than to do. */
    private static final int LEAST_ENTRIES = 8192;

    /** On large matrices, longer chunks keep each thread's memory streams going. */
    private static final int CHUNKS_PER_THREAD = 64;

    /** A matrix with all its entries, which are given row by row. */
    public static Csr dense(int rows, int columns, double[] values) {
        Csr dense = new Csr(rows, columns, new int[rows + 1], new int[rows * columns], values);
        for (int j = 0; j < columns; j++) {
            dense.indices[j] = j;
        }
        for (int i = 0; i < rows; i++) {
            dense.starts[i + 1] = (i + 1) * columns;
            System.arraycopy(dense.indices, 0, dense.indices, i * columns, columns);
        }
        return dense;
    }

    public static Csr diagonal(double[] values) {
        return new Csr(
                values.length,
                values.length,
                IntStream.rangeClosed(0, values.length).toArray(),
                IntStream.range(0, values.length).toArray(),
                values);
    }

    public int entries() {
        return starts[rows];
    }

    /** Other values on the same pattern, which is shared. */
    public Csr withValues(double[] others) {
        return new Csr(rows, columns, starts, indices, others);
    }

    /** The pattern alone, which is shared. */
    public Csr pattern() {
        return withValues(new double[0]);
    }

    /** Where an entry is stored; negative if it is not in the pattern. */
    public int find(int row, int column) {
        return Arrays.binarySearch(indices, starts[row], starts[row + 1], column);
    }

    public double get(int row, int column) {
        int at = find(row, column);
        return at < 0 ? 0 : values[at];
    }

    public double[] diagonal() {
        double[] diagonal = new double[rows];
        Parallel.ranges(rows, 4096, (from, to) -> {
            for (int i = from; i < to; i++) {
                diagonal[i] = get(i, i);
            }
        });
        return diagonal;
    }

    /** The product with one vector, on the calling thread. */
    public double[] times(double[] x) {
        double[] y = new double[rows];
        Kernels.FASTEST.multiply(this, 1, Slice.of(x), null, Slice.of(y), 0, rows);
        return y;
    }

    public Csr transpose() {
        return transpose(column -> true);
    }

    /** The transpose, in which the columns that are not kept become empty rows. */
    public Csr transpose(IntPredicate kept) {
        return transpose(kept, 1);
    }

    /** The same where each entry has so many values, at most three. */
    Csr transpose(IntPredicate kept, int depth) {
        int[] newStarts = new int[columns + 1];
        for (int k = 0, end = entries(); k < end; k++) {
            newStarts[indices[k] + 1]++;
        }
        for (int column = 0; column < columns; column++) {
            newStarts[column + 1] = newStarts[column + 1] > 0 && kept.test(column) ? newStarts[column + 1] : 0;
        }
        accumulate(newStarts);
        int[] next = newStarts.clone();
        Csr result = new Csr(
                columns,
                rows,
                newStarts,
                new int[newStarts[columns]],
                new double[Memory.arrayLength((long) depth * newStarts[columns])]);
        for (int i = 0; i < rows; i++) {
            scatterRow(i, depth, next, result);
        }
        return result;
    }

    private void scatterRow(int row, int depth, int[] next, Csr transpose) {
        for (int k = starts[row]; k < starts[row + 1]; k++) {
            int at = next[indices[k]]++;
            if (at < transpose.starts[indices[k] + 1]) {
                transpose.indices[at] = row;
                // The first, the middle and the last are all of up to three values. A loop would take longer.
                transpose.values[at * depth] = values[k * depth];
                transpose.values[at * depth + depth / 2] = values[k * depth + depth / 2];
                transpose.values[at * depth + depth - 1] = values[k * depth + depth - 1];
            }
        }
    }

    /** The product of two matrices. Its pattern depends on theirs alone, not on their values. */
    public Csr times(Csr right) {
        return RowBuilder.build(rows, right.columns, (i, row) -> row.addProductRow(this, i, right));
    }

    /** The same for three, without the product of two of them. */
    public Csr times(Csr middle, Csr right) {
        return RowBuilder.build(rows, right.columns, () -> {
            RowSum between = new RowSum(middle.columns);
            return (i, row) -> row.addProductRow(this, i, middle, right, between);
        });
    }

    /** The matrix that does the same to each of so many interleaved vectors. */
    public Csr interleaved(int width) {
        return width == 1
                ? this
                : RowBuilder.build(rows * width, columns * width, (i, row) -> {
                    for (int k = starts[i / width]; k < starts[i / width + 1]; k++) {
                        row.add(indices[k] * width + i % width, values[k]);
                    }
                });
    }

    /** The same matrix without the zeros in its pattern. */
    public Csr withoutZeros() {
        return RowWriter.build(rows, columns, (i, row) -> {
            for (int k = starts[i]; k < starts[i + 1]; k++) {
                if (values[k] != 0) {
                    row.put(indices[k], values[k]);
                }
            }
        });
    }

    /** The rows of a chunk, for a loop over a matrix of this size. */
    public static int grain(int rows, int entries) {
        long least = (long) LEAST_ENTRIES * rows / (entries + (long) rows + 1);
        return (int) Math.max(least, rows / (CHUNKS_PER_THREAD * Parallel.threads()) + 1);
    }

    /** Turns counts at 1..n into offsets, in place. */
    public static void accumulate(int[] counts) {
        long total = 0;
        for (int i = 0; i < counts.length; i++) {
            total += counts[i];
            counts[i] = (int) total;
        }
        Memory.arrayLength(total);
    }
}
