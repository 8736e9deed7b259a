package brinkopt.linalg.direct;

import brinkopt.runtime.IntList;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/**
 * A light set of vertices that splits a graph into two halves, by the multilevel scheme of Karypis and Kumar: coarsen
 * by heavy-edge matching, grow a half on the coarsest graph, and improve by Fiduccia-Mattheyses moves on the way back.
 */
final class Separator {
    /** The side of the vertices between the sides 0 and 1. */
    static final byte BETWEEN = 2;

    /** Coarsening ends at this many vertices, where growing a separator from a random one does well. */
    private static final int COARSEST = 60;

    /** The largest share of the graph on one side. Some imbalance buys a smaller separator. */
    private static final double HEAVIEST_SIDE = 0.62;

    /** Of improvement on one level, as in METIS. */
    private static final int MOST_PASSES = 10;

    /** Tries are cheap and telling on a graph of a few thousand vertices. */
    private static final int TRY_BELOW = 3000;

    /** A matching that leaves more than this share of the vertices is not worth a level. */
    private static final double LEAST_COARSENING = 0.9;

    /** A separator counts as this much larger if all vertices lie on one side of it. */
    private static final double IMBALANCE_COST = 0.3;

    private final Graph graph;
    private final byte[] sides;
    private final int[] sideWeights = new int[3];
    /** The moves of a pass, for taking them back: each is a vertex and its side before. */
    private final IntList journal = new IntList();

    private Separator(Graph graph, byte[] sides) {
        this.graph = graph;
        this.sides = sides;
        for (int v = 0; v < sides.length; v++) {
            sideWeights[sides[v]] += graph.weights()[v];
        }
        for (int pass = 0, idle = 0; pass < MOST_PASSES && idle < 2; pass++) {
            idle = improve(sideWeights[0] < sideWeights[1] == (idle == 0) ? 0 : 1) ? 0 : idle + 1;
        }
    }

    /** The side of each vertex: 0, 1 or BETWEEN. The best of several tries. */
    static byte[] of(Graph graph, int tries, SplittableRandom random) {
        return split(graph, tries, random).sides;
    }

    private static Separator split(Graph graph, int tries, SplittableRandom random) {

        if (tries > 1 && graph.size() < TRY_BELOW) {
            return best(tries, () -> split(graph, 1, random));
        }
        int[] into = new int[graph.size()];
        int count = graph.size() <= COARSEST ? graph.size() : match(graph, into, random);
        if (count > LEAST_COARSENING * graph.size()) {
            return best(3, () -> new Separator(graph, grow(graph, random.nextInt(graph.size()))));
        }
        byte[] coarse = split(graph.merged(into, count), tries, random).sides;
        byte[] sides = new byte[graph.size()];
        for (int v = 0; v < sides.length; v++) {
            sides[v] = coarse[into[v]];
        }
        return new Separator(graph, sides);
    }

    private static Separator best(int tries, Supplier<Separator> attempt) {
        Separator best = attempt.get();
        for (int k = 1; k < tries; k++) {
            Separator next = attempt.get();
            best = next.cost() < best.cost() ? next : best;
        }
        return best;
    }

    private double cost() {
        return (sideWeights[BETWEEN] + 0.1)
                * (1
                        + IMBALANCE_COST
                                * Math.abs(sideWeights[0] - sideWeights[1])
                                / (1.0 + sideWeights[0] + sideWeights[1]));
    }

    /** Pairs each vertex with the free neighbour that it is most tied to, for that neighbour's weight. */
    private static int match(Graph graph, int[] into, SplittableRandom random) {
        Arrays.fill(into, -1);
        int heaviest = 2 * graph.totalWeight() / COARSEST;
        int count = 0;
        for (int k = 0, first = random.nextInt(into.length); k < into.length; k++) {
            int v = (first + k) % into.length;
            if (into[v] < 0) {
                into[partner(graph, v, into, heaviest, random)] = count;
                into[v] = count++;
            }
        }
        return count;
    }

    private static int partner(Graph graph, int v, int[] into, int heaviest, SplittableRandom random) {
        int best = v;
        double strongest = 0;
        for (int k = graph.starts()[v]; k < graph.starts()[v + 1]; k++) {
            int other = graph.neighbours()[k];
            if (into[other] < 0 && graph.weights()[other] + graph.weights()[v] <= heaviest) {
                double tie = (graph.edgeWeights()[k] + 0.5 * random.nextDouble()) / graph.weights()[other];
                best = tie > strongest ? other : best;
                strongest = Math.max(strongest, tie);
            }
        }
        return best;
    }

    /** Side 0 by breadth-first search until it weighs as much as what is still untouched. */
    private static byte[] grow(Graph graph, int seed) {
        byte[] sides = new byte[graph.size()];
        Arrays.fill(sides, (byte) 1);
        IntList queue = new IntList(sides.length);
        int lead = -graph.totalWeight();
        for (int head = 0, next = seed; lead < 0; head++) {
            while (head == queue.size() && sides[next] != 1) {
                next = (next + 1) % sides.length;
            }
            if (head == queue.size()) {
                queue.add(next);
                lead += graph.weights()[next];
            }
            int v = queue.get(head);
            sides[v] = 0;
            lead += graph.weights()[v];
            for (int k = graph.starts()[v]; k < graph.starts()[v + 1]; k++) {
                int other = graph.neighbours()[k];
                if (sides[other] == 1) {
                    sides[other] = BETWEEN;
                    queue.add(other);
                    lead += graph.weights()[other];
                }
            }
        }
        return sides;
    }

    /** Moves vertices from the separator to one side, best first and also uphill, then keeps the best state seen. */
    private boolean improve(int to) {
        MaxHeap gains = new MaxHeap(sides.length);
        for (int v = 0; v < sides.length; v++) {
            if (sides[v] == BETWEEN) {
                gains.add(v, gain(v, to));
            }
        }
        int patience = Math.min(300, 10 + 2 * gains.size());
        double heaviest = HEAVIEST_SIDE * (sideWeights[0] + sideWeights[1] + sideWeights[BETWEEN]);
        double best = cost();
        int kept = 0;
        journal.clear();
        for (int since = 0; gains.size() > 0 && since < patience; since++) {
            int v = gains.pop();
            if (sideWeights[to] + graph.weights()[v] > heaviest) {
                break;
            }
            move(v, to, gains);
            if (cost() < best) {
                best = cost();
                kept = journal.size();
                since = 0;
            }
        }
        for (int k = journal.size() - 2; k >= kept; k -= 2) {
            place(journal.get(k), journal.get(k + 1));
        }
        return kept > 0;
    }

    /** The vertex's neighbours on the other side take its place in the separator. */
    private void move(int v, int to, MaxHeap gains) {
        record(v, to);
        for (int k = graph.starts()[v]; k < graph.starts()[v + 1]; k++) {
            int pulled = graph.neighbours()[k];
            if (sides[pulled] == 1 - to) {
                for (int j = graph.starts()[pulled]; j < graph.starts()[pulled + 1]; j++) {
                    if (sides[graph.neighbours()[j]] == BETWEEN) {
                        gains.raise(graph.neighbours()[j], graph.weights()[pulled]);
                    }
                }
                record(pulled, BETWEEN);
                gains.add(pulled, gain(pulled, to));
            }
        }
    }

    private int gain(int v, int to) {
        int gain = graph.weights()[v];
        for (int k = graph.starts()[v]; k < graph.starts()[v + 1]; k++) {
            gain -= sides[graph.neighbours()[k]] == 1 - to ? graph.weights()[graph.neighbours()[k]] : 0;
        }
        return gain;
    }

    private void record(int v, int side) {
        journal.add(v);
        journal.add(sides[v]);
        place(v, side);
    }

    private void place(int v, int side) {
        sideWeights[sides[v]] -= graph.weights()[v];
        sides[v] = (byte) side;
        sideWeights[side] += graph.weights()[v];
    }
}
