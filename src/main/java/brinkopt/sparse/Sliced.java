package brinkopt.sparse;

import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A matrix in single precision, in the format SELL-C-σ of Kreutzer, Hager, Wellein, Fehske and Bishop. The rows of each
 * window are sorted by length, and stored in slices of four whose entries take turns. A product then has four sums
 * under way, and need not start a loop for each row. Zeros fill a slice's shorter rows.
 */
public final class Sliced {
    /** Rows a slice, and so the distance between two entries of a row. */
    public static final int HEIGHT = 4;

    /** With so many rows the zeros add about 2%, and a window's sums stay in the first-level cache. */
    public static final int WINDOW = 128;

    /** Rows with more entries than this are not sorted among themselves. */
    private static final int LONGEST = 127;

    private static final int GRAIN = 16;

    final int rows;

    /** Where each slice's entries start. None is empty, but for one after the last. */
    final int[] starts;

    /** For each slice the places of its rows in their window, a byte each. The last window goes on past the end. */
    final int[] order;

    /** Where an entry's column starts in a vector. */
    final int[] columns;

    final float[] values;

    /** The reverse of the order. */
    private final byte[] ranks;

    private final int width;

    /** Room for rows of these lengths, which must all be written. It takes over the arrays of an earlier matrix. */
    public Sliced(int[] lengths, int width, @Nullable Sliced earlier) {
        rows = lengths.length;
        this.width = width;
        ranks = new byte[windows() * WINDOW];
        order = new int[ranks.length / HEIGHT];
        starts = new int[order.length + 2];
        Parallel.ranges(windows(), GRAIN, (from, to) -> {
            int[] own = new int[WINDOW];
            int[] next = new int[LONGEST + 2];
            for (int first = from * WINDOW; first < to * WINDOW; first += WINDOW) {
                Arrays.fill(own, 0);
                System.arraycopy(lengths, first, own, 0, Math.min(WINDOW, rows - first));
                arrange(first, own, next);
            }
        });
        Csr.accumulate(starts);
        if (earlier != null && entries() <= earlier.values.length) {
            columns = earlier.columns;
            values = earlier.values;
        } else {
            // What grows once will grow again, as an obstacle forms.
            columns = new int[Memory.arrayLength(entries() + (earlier == null ? 0 : entries() / 8L))];
            values = new float[columns.length];
        }
    }

    /** With all entries of a matrix. */
    public static Sliced of(Csr matrix, int width) {
        int[] lengths = new int[matrix.rows()];
        for (int i = 0; i < lengths.length; i++) {
            lengths[i] = matrix.starts()[i + 1] - matrix.starts()[i];
        }
        Sliced sliced = new Sliced(lengths, width, null);
        sliced.copy(matrix);
        return sliced;
    }

    /** Takes the entries of a matrix whose rows have the same lengths. */
    public void copy(Csr matrix) {
        forWindows((from, to) -> copyRows(matrix, from, to));
    }

    private void copyRows(Csr matrix, int from, int to) {
        int[] indices = matrix.indices();
        double[] entries = matrix.values();
        for (int i = from, k = matrix.starts()[from]; i < to; i++) {
            for (int at = start(i), end = matrix.starts()[i + 1]; k < end; k++, at += HEIGHT) {
                columns[at] = width * indices[k];
                values[at] = (float) entries[k];
            }
        }
    }

    /** A counting sort. */
    private void arrange(int first, int[] lengths, int[] next) {
        Arrays.fill(next, 0);
        for (int length : lengths) {
            next[(length < LONGEST ? length : LONGEST) + 1]++;
        }
        Csr.accumulate(next);
        for (int i = 0; i < WINDOW; i++) {
            int rank = next[lengths[i] < LONGEST ? lengths[i] : LONGEST]++;

            ranks[first + i] = (byte) rank;
            int slice = (first + rank) / HEIGHT;
            order[slice] |= i << (Byte.SIZE * (rank % HEIGHT));
            starts[slice + 1] = Math.max(starts[slice + 1], HEIGHT * Math.max(1, lengths[i]));
        }
    }

    /** The place in its window of a slice's row, from that slice's {@link #order}. */
    static int row(int places, int lane) {
        return (places >> (Byte.SIZE * lane)) & (WINDOW - 1);
    }

    private int windows() {
        return Parallel.chunks(rows, WINDOW);
    }

    /** Of the interleaved vectors that it multiplies. */
    public int width() {
        return width;
    }

    /** Those that are stored, zeros included. */
    public int entries() {
        return starts[starts.length - 1];
    }

    /** Runs over the rows in whole windows, and in chunks of about equal work. */
    public void forWindows(Parallel.Range body) {
        Parallel.ranges(rows, Parallel.chunks(Csr.grain(rows, entries()), WINDOW) * WINDOW, body);
    }

    /** The place of a row's first entry. */
    public int start(int row) {
        int place = (row & -WINDOW) + ranks[row];
        return starts[place / HEIGHT] + place % HEIGHT;
    }

    /** The places of a row are below this. */
    public int end(int row) {
        return starts[((row & -WINDOW) + ranks[row]) / HEIGHT + 1];
    }

    public void set(int place, int column, double value) {
        columns[place] = width * column;
        values[place] = (float) value;
    }
}
