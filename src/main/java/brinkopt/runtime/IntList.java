package brinkopt.runtime;

import java.util.Arrays;

/** A growable array of ints. */
public final class IntList {
    private int[] items;
    private int size;

    public IntList() {
        this(16);
    }

    public IntList(int capacity) {
        items = new int[Math.max(capacity, 4)];
    }

    /** With a copy of these items, and room for a quarter more. */
    public IntList(int[] first) {
        items = Arrays.copyOf(first, first.length + first.length / 4 + 4);
        size = first.length;
    }

    public void add(int item) {
        if (size == items.length) {
            items = Arrays.copyOf(items, Memory.grown(size));
        }
        items[size++] = item;
    }

    public void addAll(int[] more) {
        for (int item : more) {
            add(item);
        }
    }

    public boolean contains(int item) {
        for (int k = 0; k < size; k++) {
            if (items[k] == item) {
                return true;
            }
        }
        return false;
    }

    public int get(int index) {
        return items[index];
    }

    public void set(int index, int item) {
        items[index] = item;
    }

    public int size() {
        return size;
    }

    public void clear() {
        size = 0;
    }

    public int[] toArray() {
        return Arrays.copyOf(items, size);
    }

    /** These rows, if it is a table with so many columns. */
    public int[] rows(int[] order, int columns) {
        int[] table = new int[order.length * columns];
        for (int c = 0; c < columns; c++) {
            for (int k = 0; k < order.length; k++) {
                table[k * columns + c] = items[order[k] * columns + c];
            }
        }
        return table;
    }
}
