package brinkopt.io.data.rows;

import brinkopt.error.InputException;
import brinkopt.runtime.LongIntMap;
import brinkopt.runtime.Text;
import brinkopt.sparse.Kernels;
import java.util.function.Consumer;

/** Leaves one sample at each position. A copy counts for nothing, and different velocities count by their mean. */
public final class Repeats {
    /** Repeats whose root-mean-square difference is above this share of the speed's show another flow, not noise. */
    public static final double NOISE = 0.5;

    private Repeats() {}

    /** The samples themselves if no position repeats. Repeats may differ by the given share of the speed. */
    public static Samples merge(Samples all, double tolerance, Consumer<String> notes) {
        int[] original = firstAlike(all, true);
        Samples distinct = all.only(i -> original[i] == i);
        int[] first = firstAlike(distinct, false);
        int d = all.dimension();
        double[] velocities = distinct.velocities();
        double speeds = 0;
        double differences = 0;
        double largest = 0;
        int worst = 0;
        int differing = 0;
        for (int i = 0; i < first.length; i++) {
            speeds += distinct.isUsable(i) ? Kernels.PLAIN.dot(velocities, i * d, velocities, i * d, d) : 0;
            if (first[i] != i && distinct.isUsable(i)) {
                double square = squaredDifference(velocities, i * d, first[i] * d, d);
                worst = square >= largest ? i : worst;
                largest = Math.max(largest, square);
                differences += square;
                differing++;
            }
        }
        if (differing > 0) {
            double share = Math.sqrt(differences / differing / (speeds / distinct.count(distinct::isUsable)));
            if (!(share < tolerance)) {
                throw new InputException(distinct.place().apply(worst) + ": has the position of "
                        + distinct.place().apply(first[worst])
                        + " but another velocity; keep one frame or plane, or check target.columns");
            }
            average(distinct, first);
            notes.accept(Text.format(
                    "%d rows repeat a position with a velocity that differs by %.2g%% of the speed, so the mean is"
                            + " taken there; if they are of other frames or planes, keep one",
                    differing, 100 * share));
        }
        Samples merged = distinct.only(i -> first[i] == i);
        int copies = all.count() - merged.count() - differing;
        if (copies > 0) {
            notes.accept(copies + " rows repeat others, and are left out");
        }
        return merged;
    }

    private static void average(Samples samples, int[] first) {
        int d = samples.dimension();
        double[] velocities = samples.velocities();
        int[] added = new int[first.length];
        for (int i = 0; i < first.length; i++) {
            if (first[i] != i && samples.isUsable(i)) {
                int count = 1 + ++added[first[i]];
                for (int c = 0; c < d; c++) {
                    velocities[first[i] * d + c] += (velocities[i * d + c] - velocities[first[i] * d + c]) / count;
                }
            }
        }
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
