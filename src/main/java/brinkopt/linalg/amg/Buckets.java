package brinkopt.linalg.amg;

import java.util.Arrays;

/** Items by a small non-negative rank that changes often. Of those with the highest rank, the longest there leads. */
final class Buckets {
    private final int[] ranks;
    private final int[] next;
    private final int[] previous;
    /** One more than the first item of each rank; the items of a rank form a ring. */
    private int[] heads = new int[64];

    private int top;

    Buckets(int items) {
        ranks = new int[items];
        next = new int[items];
        previous = new int[items];
    }

    void add(int item, int rank) {
        if (rank >= heads.length) {
            heads = Arrays.copyOf(heads, 2 * rank);
        }
        ranks[item] = rank;
        top = Math.max(top, rank);
        int head = heads[rank] - 1;
        if (head < 0) {
            heads[rank] = item + 1;
            next[item] = item;
            previous[item] = item;
        } else {
            next[item] = head;
            previous[item] = previous[head];
            next[previous[head]] = item;
            previous[head] = item;
        }
    }

    void remove(int item) {
        if (heads[ranks[item]] == item + 1) {
            heads[ranks[item]] = next[item] == item ? 0 : next[item] + 1;
        }
        next[previous[item]] = next[item];
        previous[next[item]] = previous[item];
    }

    void change(int item, int by) {
        remove(item);
        add(item, Math.max(0, ranks[item] + by));
    }

    /** An item of the highest rank, or -1 if there is none. */
    int highest() {
        while (top > 0 && heads[top] == 0) {
            top--;
        }
        return heads[top] - 1;
    }
}
