package brinkopt.sparse;

import java.util.Arrays;

/** One thread's sum of sparse rows. It holds all columns, and a list of those that have been added to. */
public final class RowSum {
    /** Room for a long row: compiled code that meets a growth is compiled again. */
    private static final int FIRST_ROOM = 1024;

    private final double[] dense;
    /** One for each column in the list, else zero. Adding it saves a branch that is hard to predict. */
    private final byte[] listed;

    private int[] list = new int[FIRST_ROOM];
    private int size;

    public RowSum(int columns) {
        dense = new double[columns];
        listed = new byte[columns];
    }

    public void add(int column, double value) {
        reserve(1);
        dense[column] += value;
        list[size] = column;
        size += 1 - listed[column];
        listed[column] = 1;
    }

    /** Adds a multiple of a row of a matrix. Its loop is {@link #add} without the reads of fields. */
    public void addRow(double factor, Csr matrix, int row) {
        int[] columns = matrix.indices();
        double[] values = matrix.values();
        double[] sums = dense;
        byte[] marks = listed;
        int end = matrix.starts()[row + 1];
        reserve(end - matrix.starts()[row]);
        int[] open = list;
        int count = size;
        for (int k = matrix.starts()[row]; k < end; k++) {
            int column = columns[k];
            sums[column] += factor * values[k];
            open[count] = column;
            count += 1 - marks[column];
            marks[column] = 1;
        }
        size = count;
    }

    /** Adds a row of the product of two matrices. */
    void addProductRow(Csr left, int row, Csr right) {
        for (int k = left.starts()[row], end = left.starts()[row + 1]; k < end; k++) {
            addRow(left.values()[k], right, left.indices()[k]);
        }
    }

    /** Adds a row of R A P. That of R A comes first, in an empty sum, since the rows of A in it overlap much. */
    public void addProductRow(Csr r, int row, Csr a, Csr p, RowSum between) {
        between.addProductRow(r, row, a);
        for (int k = 0; k < between.size; k++) {
            addRow(between.take(between.list[k]), p, between.list[k]);
        }
        between.size = 0;
    }

    int size() {
        return size;
    }

    /** Moves the entries to two arrays from a place on, by rising column. That empties the sum. */
    void moveTo(int[] indices, double[] values, int at) {
        RowBuilder.sort(list, 0, size);
        for (int k = 0; k < size; k++) {
            indices[at + k] = list[k];
            values[at + k] = take(list[k]);
        }
        size = 0;
    }

    /** The same into a row whose pattern is given. What that lacks is dropped. */
    public void moveTo(Csr matrix, int row) {
        for (int k = matrix.starts()[row], end = matrix.starts()[row + 1]; k < end; k++) {
            matrix.values()[k] = dense[matrix.indices()[k]];
        }
        for (int k = 0; k < size; k++) {
            take(list[k]);
        }
        size = 0;
    }

    private double take(int column) {
        double value = dense[column];
        dense[column] = 0;
        listed[column] = 0;
        return value;
    }

    private void reserve(int more) {
        if (size + more > list.length) {
            list = Arrays.copyOf(list, 2 * (size + more));
        }
    }
}
