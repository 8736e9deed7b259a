package brinkopt.mesh;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** A tree of boxes over items, such as cells or points, halved at the median along the longest side. */
public final class BoxTree {

    /** Testing this many boxes takes about as long as going down a level. */
    private static final int LEAF = 8;

    private final int d;
    private final int[] items;
    /** Node n has the children 2 n and 2 n + 1. Its lower corner starts at 2 d n, and the upper one follows. */
    private final double[] bounds;

    /** Item i is the hull of the points listed from points[i perItem] on. */
    public BoxTree(int dimension, double[] coordinates, int[] points, int perItem) {
        d = dimension;
        items = IntStream.range(0, points.length / perItem).toArray();
        bounds = new double[2 * d * 4 * Integer.highestOneBit(1 + items.length / LEAF)];
        double[] centres = new double[items.length * d];
        for (int k = 0; k < points.length * d; k++) {
            centres[k / d / perItem * d + k % d] += coordinates[points[k / d] * d + k % d] / perItem;
        }
        split(0, items.length, centres, new SplittableRandom(1));
        bound(1, 0, items.length, coordinates, points, perItem);
    }

    private void split(int from, int to, double[] centres, SplittableRandom random) {
        if (to - from <= LEAF) {
            return;
        }
        int longest = 0;
        double length = -1;
        for (int axis = 0; axis < d; axis++) {
            double least = Double.POSITIVE_INFINITY;
            double most = Double.NEGATIVE_INFINITY;
            for (int k = from; k < to; k += 1 + (to - from) / 64) {
                least = Math.min(least, centres[items[k] * d + axis]);
                most = Math.max(most, centres[items[k] * d + axis]);
            }
            longest = most - least > length ? axis : longest;
            length = Math.max(length, most - least);
        }
        int middle = (from + to) >>> 1;
        for (int low = from, high = to - 1; low < high; ) {
            double pivot = centres[items[random.nextInt(low, high + 1)] * d + longest];
            int i = low;
            int j = high;
            while (i <= j) {
                if (centres[items[i] * d + longest] < pivot) {
                    i++;
                } else if (centres[items[j] * d + longest] > pivot) {
                    j--;
                } else {
                    int item = items[i];
                    items[i++] = items[j];
                    items[j--] = item;
                }
            }
            low = middle > j ? i : low;
            high = middle < i ? j : high;
        }
        split(from, middle, centres, random);
        split(middle, to, centres, random);
    }

    private void bound(int node, int from, int to, double[] coordinates, int[] points, int perItem) {
        int at = 2 * d * node;
        Arrays.fill(bounds, at, at + d, Double.POSITIVE_INFINITY);
        Arrays.fill(bounds, at + d, at + 2 * d, Double.NEGATIVE_INFINITY);
        if (to - from <= LEAF) {
            for (int k = from * perItem; k < to * perItem; k++) {
                include(at, coordinates, points[items[k / perItem] * perItem + k % perItem] * d);
            }
            return;
        }
        bound(2 * node, from, (from + to) >>> 1, coordinates, points, perItem);
        bound(2 * node + 1, (from + to) >>> 1, to, coordinates, points, perItem);
        for (int corner = 0; corner < 4; corner++) {
            include(at, bounds, 2 * at + corner * d);
        }
    }

    private void include(int at, double[] coordinates, int first) {
        for (int axis = 0; axis < d; axis++) {
            bounds[at + axis] = Math.min(bounds[at + axis], coordinates[first + axis]);
            bounds[at + d + axis] = Math.max(bounds[at + d + axis], coordinates[first + axis]);
        }
    }

    /** Sees the items that may be near a point, and says how far to look from then on. */
    @FunctionalInterface
    public interface Visitor {
        /** Returns the square of the distance beyond which no item matters; a negative one ends the search. */
        double visit(int item);
    }

    /** Shows the visitor the items in boxes within a squared distance of the point, nearer boxes first. */
    public void search(double[] point, double squaredReach, Visitor visitor) {
        search(1, 0, items.length, point, squaredReach, visitor);
    }

    private double search(int node, int from, int to, double[] point, double squaredReach, Visitor visitor) {
        double reach = squaredReach;
        if (!(squaredDistance(node, point) <= reach)) {
            return reach;
        }
        if (to - from <= LEAF) {
            for (int k = from; k < to && reach >= 0; k++) {
                reach = visitor.visit(items[k]);
            }
            return reach;
        }
        int middle = (from + to) >>> 1;
        int first = squaredDistance(2 * node, point) <= squaredDistance(2 * node + 1, point) ? 0 : 1;
        for (int k = 0; k < 2; k++) {
            int side = first ^ k;
            reach = search(2 * node + side, side == 0 ? from : middle, side == 0 ? middle : to, point, reach, visitor);
        }
        return reach;
    }

    private double squaredDistance(int node, double[] point) {
        double sum = 0;
        for (int axis = 0, at = 2 * d * node; axis < d; axis++) {
            double below = bounds[at + axis] - point[axis];
            double above = point[axis] - bounds[at + d + axis];
            double outside = below > 0 ? below : above <= 0 ? 0 : above;
            sum += outside * outside;
        }
        return sum;
    }
}
