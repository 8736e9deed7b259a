package brinkopt.io.data.rows;

import static java.util.Objects.requireNonNull;

import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Programs write a number such as -9999 for a missing vector. It repeats, and no measured speed comes near it. */
public final class GapMarks {
    /** A mark is at least so many times as large as any velocity. */
    private static final double ABSURD = 10;

    /** One that fills only some components of a row is at least this, as a true speed might be repeated too. */
    private static final double LEAST_PARTIAL = 99;

    /** A file has fewer different marks than this, and measurements more different values. */
    private static final int LARGEST = 8;

    private GapMarks() {}

    /** Drops the samples that have such a number in one of so many measured components. */
    public static void drop(Samples samples, int components, Notes notes) {
        TreeMap<Double, Integer> counts = new TreeMap<>();
        double least = 0;
        for (int i = 0; i < samples.count(); i++) {
            double speed = samples.speed(i);
            if (speed > 0 && speed >= least) {
                counts.merge(speed, 1, Integer::sum);
                least = counts.size() > LARGEST
                        ? requireNonNull(
                                counts.higherKey(counts.pollFirstEntry().getKey()))
                        : least;
            }
        }
        double cut = Double.POSITIVE_INFINITY;
        for (Map.Entry<Double, Integer> each : counts.size() < LARGEST
                ? Set.<Map.Entry<Double, Integer>>of()
                : counts.descendingMap().entrySet()) {
            Double next = counts.lowerKey(each.getKey());
            if (next == null
                    || each.getValue() < 2
                    || !(each.getKey() >= LEAST_PARTIAL || fills(samples, each.getKey(), components))) {
                break;
            }
            cut = each.getKey() > ABSURD * next ? each.getKey() : cut;
        }
        double mark = cut;
        int dropped = Double.isFinite(mark) ? samples.dropUnless(i -> samples.speed(i) < mark) : 0;
        if (dropped > 0) {
            notes.inform(dropped + " rows repeat a value of the size " + Text.number(mark)
                    + " or more, far beyond all others, and are taken as gaps");
        }
    }

    private static boolean fills(Samples samples, double size, int components) {
        int d = samples.dimension();
        return components > 1
                && samples.count(i -> samples.speed(i) == size
                                && Arrays.stream(samples.velocities(), i * d, (i + 1) * d)
                                                .filter(value -> Math.abs(value) == size)
                                                .count()
                                        < components)
                        == 0;
    }
}
