package brinkopt.model.statistics;

import brinkopt.runtime.IntList;
import brinkopt.runtime.Parallel;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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

    /** Of the largest value: rows beyond this, with opposite signs side by side, look wrapped. */
    private static final double NEAR_LIMIT = 0.75;

    /** Fewer such pairs may be strays. */
    private static final int FEWEST_JUMPS = 8;

    private static final byte WAITING = Byte.MIN_VALUE;
    private static final byte QUEUED = Byte.MIN_VALUE + 1;

    private final Rows rows;
    private final int component;
    private final double period;
    private final Neighbours.Finder search;
    private final int[] near;
    private final byte[] roughness;

    /** The multiple of the period that each row gains, once it is known. */
    private final byte[] turns;

    private final IntList[] queues =
            Stream.generate(IntList::new).limit(CLASSES).toArray(IntList[]::new);

    private Wraps(Rows rows, Neighbours neighbours, int component, double venc) {
        this.rows = rows;
        this.component = component;
        period = 2 * venc;
        search = neighbours.search();
        near = new int[rows.dimension() == 2 ? 8 : 6];
        roughness = new byte[rows.count()];
        turns = new byte[rows.count()];
        Arrays.fill(turns, WAITING);
        Parallel.ranges(rows.count(), 1 << 14, (from, to) -> {
            Neighbours.Finder own = neighbours.search();
            int[] found = near.clone();
            for (int row = from; row < to; row++) {
                int count = own.find(row, other -> true, found);
                double squares = 0;
                for (int k = 0; k < count; k++) {
                    double difference = phase(found[k]) - phase(row);
                    squares += Math.pow(2 * (difference - Math.rint(difference)), 2);
                }
                roughness[row] = (byte) Math.min(CLASSES, CLASSES * Math.sqrt(squares / Math.max(1, count)) / ROUGHEST);
            }
        });
    }

    /** Changes one component of the velocities in place, and returns in how many rows. */
    public static int unwrap(Rows rows, Neighbours neighbours, int component, double venc) {
        Wraps wraps = new Wraps(rows, neighbours, component, venc);
        IntList region = new IntList();
        for (int row = 0; row < rows.count(); row++) {
            if (wraps.turns[row] == WAITING && wraps.isSmooth(row)) {
                wraps.flood(row, region);
            }
        }
        IntPredicate smooth = wraps::isSmooth;
        int changed = 0;
        for (int row = 0; row < rows.count(); row++) {
            wraps.turns[row] = wraps.isSmooth(row) ? wraps.turns[row] : wraps.nearest(row, smooth);
        }
        for (int row = 0; row < rows.count(); row++) {
            rows.velocities()[row * rows.dimension() + component] += wraps.turns[row] * wraps.period;
            changed += wraps.turns[row] == 0 ? 0 : 1;
        }
        return changed;
    }

    private double phase(int row) {
        return rows.velocities()[row * rows.dimension() + component] / period;
    }

    private boolean isSmooth(int row) {
        return roughness[row] < CLASSES;
    }

    /** The turns that bring a row nearest to the mean of those of its neighbours that pass a test. */
    private byte nearest(int row, IntPredicate known) {
        double sum = 0;
        int count = 0;
        for (int k = 0, end = search.find(row, other -> true, near); k < end; k++) {
            if (known.test(near[k])) {
                sum += phase(near[k]) + turns[near[k]];
                count++;
            }
        }
        return count == 0 ? 0 : clamped(Math.rint(sum / count - phase(row)));
    }

    private static byte clamped(double turns) {
        return (byte) Math.max(QUEUED + 1, Math.min(Byte.MAX_VALUE, turns));
    }

    private void flood(int seed, IntList region) {
        IntPredicate known = row -> turns[row] > QUEUED;
        int[] heads = new int[CLASSES];
        int[] votes = new int[1 << Byte.SIZE];
        region.clear();
        queues[0].add(seed);
        for (int level = 0; level < CLASSES; ) {
            if (heads[level] == queues[level].size()) {
                queues[level].clear();
                heads[level++] = 0;
                continue;
            }
            int row = queues[level].get(heads[level]++);
            turns[row] = nearest(row, known);
            region.add(row);
            int count = search.find(row, other -> true, near);
            boolean rim = count < near.length || isOneSided(row);
            for (int k = 0; k < count; k++) {
                rim |= !isSmooth(near[k]);
                if (turns[near[k]] == WAITING && isSmooth(near[k])) {
                    turns[near[k]] = QUEUED;
                    queues[roughness[near[k]]].add(near[k]);
                    level = Math.min(level, roughness[near[k]]);
                }
            }
            votes[turns[row] - Byte.MIN_VALUE] += rim ? 1 : 0;
        }
        int usual = IntStream.range(0, votes.length).reduce(-Byte.MIN_VALUE, (a, b) -> votes[b] > votes[a] ? b : a)
                + Byte.MIN_VALUE;
        for (int k = 0; usual != 0 && k < region.size(); k++) {
            turns[region.get(k)] = clamped(turns[region.get(k)] - usual);
        }
    }

    /** Whether the centre of the neighbours just found is off the row by a fifth of their distance, as at an edge. */
    private boolean isOneSided(int row) {
        int d = rows.dimension();
        double centre = 0;
        double spread = 0;
        for (int axis = 0; axis < d; axis++) {
            double sum = 0;
            for (int other : near) {
                double offset = rows.positions()[other * d + axis] - rows.positions()[row * d + axis];
                sum += offset;
                spread += offset * offset;
            }
            centre += sum * sum;
        }
        return 25 * centre > near.length * spread;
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
