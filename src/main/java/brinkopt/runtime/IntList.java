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
}
