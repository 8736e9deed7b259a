package brinkopt.linalg.direct;

/** A binary heap of items by a key that can be raised. */
final class MaxHeap {
    private final int[] items;
    private final int[] keys;
    private final int[] places;
    private int size;

    MaxHeap(int capacity) {
        items = new int[capacity];
        keys = new int[capacity];
        places = new int[capacity];
    }

    int size() {
        return size;
    }

    void add(int item, int key) {
        rise(size++, item, key);
    }

    void raise(int item, int by) {
        rise(places[item], item, keys[places[item]] + by);
    }

    int pop() {
        int top = items[0];
        int item = items[--size];
        int key = keys[size];
        int at = 0;
        for (int child = 1; child < size; at = child, child = 2 * child + 1) {
            child += child + 1 < size && keys[child + 1] > keys[child] ? 1 : 0;
            if (keys[child] <= key) {
                break;
            }
            put(at, items[child], keys[child]);
        }
        put(at, item, key);
        return top;
    }

    private void rise(int from, int item, int key) {
        int at = from;
        for (; at > 0 && keys[(at - 1) / 2] < key; at = (at - 1) / 2) {
            put(at, items[(at - 1) / 2], keys[(at - 1) / 2]);
        }
        put(at, item, key);
    }

    private void put(int at, int item, int key) {
        items[at] = item;
        keys[at] = key;
        places[item] = at;
    }
}
