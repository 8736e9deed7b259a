package brinkopt.io.data.rows;

import brinkopt.error.InputException;
import brinkopt.mesh.Box;
import brinkopt.model.statistics.Median;
import brinkopt.model.statistics.Rows;
import brinkopt.runtime.LongIntMap;
import brinkopt.runtime.Parallel;
import brinkopt.runtime.Text;
import brinkopt.sparse.Incidence;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * One sample for each position, from samples that may repeat it. Different velocities count by their mean, less those
 * that lie far from their median. Their scatter and their number give each position its own variance.
 *
 * @param weights for each usable sample the typical variance over its own; empty if nothing was averaged
 * @param scatter the standard deviation of a component from one repeat to the next
 * @param repeats how many a typical mean is worth
 */
public record Repeats(Samples samples, double[] weights, double scatter, double repeats) {
    /** Repeats whose root-mean-square difference is above this share of the speed's show another flow, not noise. */
    public static final double NOISE = 0.5;

    /** Of three or more, one that lies so many deviations from the median is a stray. */
    private static final double CUT = 4.5;

    /** The scatter of all positions counts like so many repeats at each, since a few tell their variance badly. */
    private static final double POOLED = 8;

    /** The median of |x - y| over the deviation, for normal x and y. */
    private static final double MEDIAN_DIFFERENCE = 0.954;

    public static Repeats none(Samples samples) {
        return new Repeats(samples, new double[0], 0, 1);
    }

    /**
     * For rows that were not said to be frames. A copy counts for nothing, and others may differ by a share of the
     * speed.
     */
    public static Repeats merge(Samples all, double tolerance, Consumer<String> notes) {
        int[] original = firstAlike(all, true);
        Samples distinct = all.only(i -> original[i] == i);
        int[] first = firstAlike(distinct, false);
        int differing = distinct.count(i -> first[i] != i && distinct.isUsable(i));
        if (differing > 0) {
            notes.accept(Text.format(
                    "%d rows repeat a position with a velocity that differs by %.2g%% of the speed, so the mean is"
                            + " taken there; if they are of other planes, keep one",
                    differing, 100 * difference(distinct, first, differing, tolerance)));
        }
        Repeats merged = differing > 0 ? average(distinct, first) : none(distinct.only(i -> first[i] == i));
        int copies = all.count() - merged.samples.count() - differing;
        if (copies > 0) {
            notes.accept(copies + " rows repeat others, and are left out");
        }
        return merged;
    }

    /** Whether a third of the samples or more repeat a position. */
    public static boolean areUsual(Samples all) {
        int[] first = firstAlike(all, false);
        return 3L * all.count(i -> first[i] != i) >= all.count();
    }

    /** The mean of several frames. */
    public static Repeats ofFrames(List<Samples> frames) {
        Samples all = Samples.join(frames);
        return frames.size() == 1 ? none(all) : average(all, firstAlike(all, false));
    }

    /** The root-mean-square difference over the speed, unless it is above the tolerance. */
    private static double difference(Samples distinct, int[] first, int differing, double tolerance) {
        int d = distinct.dimension();
        double[] velocities = distinct.velocities();
        double speeds = 0;
        double differences = 0;
        double largest = 0;
        int worst = 0;
        for (int i = 0; i < first.length; i++) {
            speeds += distinct.isUsable(i) ? Kernels.PLAIN.dot(velocities, i * d, velocities, i * d, d) : 0;
            if (first[i] != i && distinct.isUsable(i)) {
                double square = squaredDifference(velocities, i * d, first[i] * d, d);
                worst = square >= largest ? i : worst;
                largest = Math.max(largest, square);
                differences += square;
            }
        }
        double share = Math.sqrt(differences / differing / (speeds / distinct.count(distinct::isUsable)));
        if (!(share < tolerance)) {
            throw new InputException(distinct.place().apply(worst) + ": has the position of "
                    + distinct.place().apply(first[worst])
                    + " but another velocity; keep one frame or plane, number the frames in a column"
                    + " \"frame\", or check target.columns");
        }
        return share;
    }

    private static Repeats average(Samples all, int[] first) {
        int d = all.dimension();
        Incidence groups = Incidence.of(first, first.length);
        int[] leaders = IntStream.range(0, first.length)
                .filter(i -> first[i] == i && all.isUsable(i))
                .toArray();
        double[] deviations =
                IntStream.range(0, d).mapToDouble(c -> deviation(all, first, c)).toArray();
        double[] squares = new double[leaders.length];
        int[] counts = new int[leaders.length];
        Parallel.ranges(leaders.length, 1024, (from, to) -> {
            for (int k = from; k < to; k++) {
                int[] members = Arrays.stream(groups.places(), groups.start(leaders[k]), groups.end(leaders[k]))
                        .filter(all::isUsable)
                        .toArray();
                int[] kept = withoutStrays(all, members, deviations);
                counts[k] = kept.length;
                squares[k] = mean(all, kept, leaders[k]);
            }
        });
        long varying =
                Math.max(1, Arrays.stream(deviations).filter(sigma -> sigma > 0).count());
        double pooled = Arrays.stream(squares).sum()
                / (double) (varying
                        * Math.max(1, Arrays.stream(counts).asLongStream().sum() - counts.length));
        double[] variances = new double[leaders.length];
        Arrays.setAll(
                variances,
                k -> ((pooled > 0 ? squares[k] / (double) varying / pooled : counts[k] - 1) + POOLED)
                        / (counts[k] - 1 + POOLED)
                        / counts[k]);
        double typical = Median.of(variances.clone(), variances.length);
        Arrays.setAll(variances, k -> typical / variances[k]);
        return new Repeats(all.only(i -> first[i] == i), variances, Math.sqrt(pooled), 1 / typical);
    }

    /** Of a component from one repeat to the next, by the median, so that strays do not count. */
    private static double deviation(Samples all, int[] first, int c) {
        int d = all.dimension();
        double[] differences = IntStream.range(0, first.length)
                .filter(i -> first[i] != i && all.isUsable(i))
                .mapToDouble(i -> Math.abs(all.velocities()[i * d + c] - all.velocities()[first[i] * d + c]))
                .filter(size -> size > 0)
                .toArray();
        return Median.of(differences, differences.length) / MEDIAN_DIFFERENCE;
    }

    /** Where the repeats scatter more than elsewhere, their own median deviation counts. */
    private static int[] withoutStrays(Samples all, int[] members, double[] deviations) {
        int d = all.dimension();
        double[] offs = new double[members.length];
        double[] values = new double[members.length];
        for (int c = 0; c < d && members.length > 2; c++) {
            int component = c;
            Arrays.setAll(values, k -> all.velocities()[members[k] * d + component]);
            double median = Median.of(values.clone(), values.length);
            Arrays.setAll(values, k -> Math.abs(values[k] - median));
            double scale = Math.max(deviations[c], Median.of(values.clone(), values.length)) + Double.MIN_NORMAL;
            Arrays.setAll(offs, k -> Math.max(offs[k], values[k] / scale));
        }
        int[] kept = IntStream.range(0, members.length)
                .filter(k -> offs[k] < CUT)
                .map(k -> members[k])
                .toArray();
        return kept.length > 0 ? kept : members;
    }

    /** Puts the mean of some samples in the place of one, and returns the sum of their squares about it. */
    private static double mean(Samples all, int[] members, int into) {
        int d = all.dimension();
        double squares = 0;
        for (int c = 0; c < d; c++) {
            double mean = 0;
            for (int k = 0; k < members.length; k++) {
                double change = all.velocities()[members[k] * d + c] - mean;
                mean += change / (k + 1);
                squares += change * change * k / (k + 1);
            }
            all.velocities()[into * d + c] = mean;
        }
        return squares;
    }

    /** The same samples, worth as many repeats as others. */
    public Repeats asMeanOf(Repeats others) {
        return new Repeats(samples, weights, scatter, others.repeats);
    }

    /** The usable samples, with their weights. */
    public Rows rows(Box extent) {
        Rows rows = samples.usable(extent);
        return new Rows(rows.positions(), rows.velocities(), extent, rows.grid(), weights, rows.rejected());
    }

    /** For each sample the first with its position, and if asked its velocity. Usable samples come before others. */
    private static int[] firstAlike(Samples samples, boolean withVelocity) {
        int d = samples.dimension();
        int[] first = new int[samples.count()];
        LongIntMap seen = new LongIntMap();
        for (boolean usable : new boolean[] {true, false}) {
            for (int i = 0; i < first.length; i++) {
                if (samples.isUsable(i) == usable) {
                    long key = hash(withVelocity ? hash(0, samples.velocities(), i, d) : 0, samples.positions(), i, d);
                    int other = seen.get(key);
                    boolean alike = other != LongIntMap.ABSENT
                            && squaredDifference(samples.positions(), i * d, other * d, d) == 0;
                    first[i] = alike ? other : i;
                    seen.put(key, first[i]);
                }
            }
        }
        return first;
    }

    private static long hash(long seed, double[] values, int sample, int d) {
        long hash = seed;
        for (int k = sample * d; k < (sample + 1) * d; k++) {
            hash = Long.rotateLeft(
                    (hash ^ Long.reverse(Double.doubleToLongBits(values[k] + 0.0))) * 0x9E3779B97F4A7C15L, 27);
        }
        return hash;
    }

    private static double squaredDifference(double[] values, int a, int b, int d) {
        double sum = 0;
        for (int c = 0; c < d; c++) {
            sum += (values[a + c] - values[b + c]) * (values[a + c] - values[b + c]);
        }
        return sum;
    }
}
