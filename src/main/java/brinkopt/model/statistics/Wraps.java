package brinkopt.model.statistics;

import brinkopt.runtime.IntList;
import brinkopt.runtime.Parallel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A phase gives a velocity only up to multiples of 2 venc. Unwrapping floods each region of smooth rows, the smoothest
 * first, and gives each row the multiple that is nearest to its neighbours. Most of a region's rim is taken as not
 * wrapped, since it lies at walls or in still matter. Rows of mere noise pass nothing on.
 */
public final class Wraps {
    /** Of venc: the root-mean-square difference from the neighbours up to which a row is smooth. Noise has 0.58. */
    private static final double ROUGHEST = 0.42;

    /** Rows are flooded in so many classes of roughness. */
    private static final int CLASSES = 16;

    /**
     * Below this class no ring of neighbours adds up to a wrap, so the order is free. Such rows are one class, and are
     * flooded in the order in which they are stored, which the cache serves best.
     */
    private static final int SURE = 5;

    /** Of the largest value: rows beyond this, with opposite signs side by side, look wrapped. */
    private static final double NEAR_LIMIT = 0.75;

    /** Fewer such pairs may be strays. */
    private static final int FEWEST_JUMPS = 8;

    private static final byte WAITING = Byte.MIN_VALUE;
    private static final byte QUEUED = Byte.MIN_VALUE + 1;

    private final int component;
    private final double[] velocities;
    private final int d;
    private final double period;
    private final double frequency;
    private final Neighbours.Finder search;
    private final int[] near;
    private final byte[] roughness;
    private final boolean[] atEdge;

    /** The multiple of the period that each row gains, once it is known. */
    private final byte[] turns;

    private final IntList[] queues =
            Stream.generate(IntList::new).limit(CLASSES).toArray(IntList[]::new);

    /** The rows at the edge are the same for all components, and are found unless they are given. */
    private Wraps(Rows rows, Neighbours neighbours, int component, double venc, boolean @Nullable [] edges) {

        this.component = component;
        velocities = rows.velocities();
        d = rows.dimension();
        period = 2 * venc;
        frequency = 1 / period;
        search = neighbours.search();
        near = new int[d == 2 ? 8 : 6];
        roughness = new byte[rows.count()];
        atEdge = edges == null ? new boolean[rows.count()] : edges;
        turns = new byte[rows.count()];
        Arrays.fill(turns, WAITING);
        Parallel.ranges(rows.count(), 1 << 14, (from, to) -> {
            Neighbours.Finder own = neighbours.search();
            int[] found = near.clone();
            for (int row = from; row < to; row++) {
                int count = own.find(row, Neighbours.ANY, found);
                double here = phase(row);
                double squares = 0;
                for (int k = 0; k < count; k++) {
                    double difference = phase(found[k]) - here;
                    squares += Math.pow(2 * (difference - Math.rint(difference)), 2);
                }
                double level = Math.min(CLASSES, CLASSES * Math.sqrt(squares / Math.max(1, count)) / ROUGHEST);
                roughness[row] = (byte) (level < SURE ? 0 : level);
                if (edges == null) {
                    atEdge[row] = count < found.length || isOneSided(rows, row, found);
                }
            }
        });
    }

    /** Changes some components of the velocities in place, and returns how many values. A flood takes one thread. */
    public static int unwrap(Rows rows, Neighbours neighbours, List<Integer> components, double[] venc) {
        List<Wraps> each = new ArrayList<>();
        for (int c : components) {
            each.add(new Wraps(rows, neighbours, c, venc[c], each.isEmpty() ? null : each.get(0).atEdge));
        }
        Parallel.ranges(each.size(), 1, (k, end) -> each.get(k).findTurns());
        return each.stream().mapToInt(Wraps::apply).sum();
    }

    private void findTurns() {
        IntList region = new IntList();
        for (int row = 0; row < turns.length; row++) {
            if (turns[row] == WAITING && isSmooth(row)) {
                flood(row, region);
            }
        }
        for (int row = 0; row < turns.length; row++) {
            if (!isSmooth(row)) {
                turns[row] = nearest(row, search.find(row, Neighbours.ANY, near));
            }
        }
    }

    private int apply() {
        int changed = 0;
        for (int row = 0; row < turns.length; row++) {
            velocities[row * d + component] += turns[row] * period;
            changed += turns[row] == 0 ? 0 : 1;
        }
        return changed;
    }

    private double phase(int row) {
        return velocities[row * d + component] * frequency;
    }

    private boolean isSmooth(int row) {
        return roughness[row] < CLASSES;
    }

    /** The turns that bring a row nearest to the mean of the flooded ones among so many neighbours just found. */
    private byte nearest(int row, int found) {
        double sum = 0;
        int count = 0;
        for (int k = 0; k < found; k++) {
            int other = near[k];
            if (roughness[other] < CLASSES && turns[other] > QUEUED) {
                sum += phase(other) + turns[other];
                count++;
            }
        }
        return count == 0 ? 0 : clamped(Math.rint(sum / count - phase(row)));
    }

    private static byte clamped(double turns) {
        return (byte) Math.max(QUEUED + 1, Math.min(Byte.MAX_VALUE, turns));
    }

    private void flood(int seed, IntList region) {

        int[] heads = new int[CLASSES];
        int[] votes = new int[1 << Byte.SIZE];
        region.clear();
        turns[seed] = QUEUED;
        queues[0].add(seed);
        for (int level = 0; level < CLASSES; ) {
            if (heads[level] == queues[level].size()) {
                queues[level].clear();
                heads[level++] = 0;
                continue;
            }
            int row = queues[level].get(heads[level]++);
            while (turns[row] == QUEUED) {
                region.add(row);
                level = visit(row, level, votes);
                row += row + 1 < turns.length && roughness[row + 1] == 0 ? 1 : 0;
            }
        }
        int usual = IntStream.range(0, votes.length).reduce(-Byte.MIN_VALUE, (a, b) -> votes[b] > votes[a] ? b : a)
                + Byte.MIN_VALUE;
        for (int k = 0; usual != 0 && k < region.size(); k++) {
            turns[region.get(k)] = clamped(turns[region.get(k)] - usual);
        }
    }

    /** Unwraps a row, lets it vote if it is on the rim, and queues its neighbours. Returns the class to go on with. */
    private int visit(int row, int level, int[] votes) {
        int count = search.find(row, Neighbours.ANY, near);
        turns[row] = nearest(row, count);
        boolean rim = atEdge[row];
        int next = level;
        for (int k = 0; k < count; k++) {
            int other = near[k];
            rim |= roughness[other] == CLASSES;
            if (turns[other] == WAITING && roughness[other] < CLASSES) {
                turns[other] = QUEUED;
                queues[roughness[other]].add(other);
                next = Math.min(next, roughness[other]);
            }
        }
        votes[turns[row] - Byte.MIN_VALUE] += rim ? 1 : 0;
        return next;
    }

    /** Whether the centre of some neighbours is off the row by a fifth of their distance, as at an edge. */
    private static boolean isOneSided(Rows rows, int row, int[] others) {
        int d = rows.dimension();
        double[] positions = rows.positions();
        double centre = 0;
        double spread = 0;
        for (int axis = 0; axis < d; axis++) {
            double sum = 0;
            for (int other : others) {
                double offset = positions[other * d + axis] - positions[row * d + axis];
                sum += offset;
                spread += offset * offset;
            }
            centre += sum * sum;
        }
        return 25 * centre > others.length * spread;
    }

    /** The largest size of a component, if it jumps from near that to near its opposite at many places. */
    public static OptionalDouble suspected(Rows rows, Neighbours neighbours, int component) {
        IntToDoubleFunction value = row -> rows.isUsed(row) ? rows.velocities()[row * rows.dimension() + component] : 0;
        double limit = IntStream.range(0, rows.count())
                .mapToDouble(value)
                .map(Math::abs)
                .max()
                .orElse(0);
        Neighbours.Finder search = neighbours.search();
        int[] near = new int[2 * rows.dimension()];
        long jumps = IntStream.range(0, rows.count())
                .filter(row -> value.applyAsDouble(row) > NEAR_LIMIT * limit)
                .filter(row -> Arrays.stream(near, 0, search.find(row, rows::isUsed, near))
                        .anyMatch(other -> value.applyAsDouble(other) < -NEAR_LIMIT * limit))
                .limit(FEWEST_JUMPS)
                .count();
        return jumps == FEWEST_JUMPS ? OptionalDouble.of(limit) : OptionalDouble.empty();
    }
}
