package brinkopt.model.statistics;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/** The middle of some numbers. */
public final class Median {
    private Median() {}

    /** Of the first so many, which it sorts. */
    public static double of(double[] values, int count) {
        Arrays.sort(values, 0, count);
        return count == 0 ? 0 : (values[(count - 1) / 2] + values[count / 2]) / 2;
    }

    public static double of(DoubleStream values) {
        double[] all = values.toArray();
        return of(all, all.length);
    }
}
