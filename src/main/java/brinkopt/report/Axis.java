package brinkopt.report;

import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A linear or logarithmic range, with round ticks. */
record Axis(double least, double most, boolean logarithmic) {
    /** The share of values in each tail. Less would let the few rows that PIV gets wrong set the range. */
    private static final double TAIL = 0.005;

    /** So many values put a hundred into each tail, which is enough to place it. */
    private static final int SAMPLE = 20_000;

    /** A range with a little room around the values. A linear one starts at zero. */
    static Axis around(DoubleStream values, boolean logarithmic) {
        DoubleSummaryStatistics range = values.summaryStatistics();
        if (!logarithmic) {
            return new Axis(0, range.getMax() > 0 ? 1.08 * range.getMax() : 1, false);
        }
        double room = Math.max(Math.pow(range.getMax() / range.getMin(), 0.05), 1.02);
        return new Axis(range.getMin() / room, range.getMax() * room, true);
    }

    /** A linear range from one value to another. If they are nearly the same, it is widened. */
    static Axis between(double least, double most) {
        boolean apart = most - least > 1e-3 * Math.abs(least) + 1e-200;
        return new Axis(least, apart ? most : least + (Math.abs(least) > 1e-200 ? 1e-3 * Math.abs(least) : 1), false);
    }

    /** The range of the finite ones of so many values. */
    static Axis ofAll(int count, IntToDoubleFunction values) {
        double least = Double.POSITIVE_INFINITY;
        double most = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < count; k++) {
            double value = values.applyAsDouble(k);
            if (Double.isFinite(value)) {
                least = Math.min(least, value);
                most = Math.max(most, value);
            }
        }
        return least <= most ? between(least, most) : between(0, 1);
    }

    /** Their range without the tails, which a stray row or a singular corner would stretch. */
    static Axis ofBulk(int count, IntToDoubleFunction values) {
        double[] sample = (count <= SAMPLE ? IntStream.range(0, count) : new SplittableRandom(1).ints(SAMPLE, 0, count))
                .mapToDouble(values)
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        int tail = (int) (TAIL * sample.length);
        return tail > 0 && sample[tail] < sample[sample.length - 1 - tail]
                ? between(sample[tail], sample[sample.length - 1 - tail])
                : ofAll(count, values);
    }

    /** The larger size of the two ends. */
    double reach() {
        return Math.max(Math.abs(least), Math.abs(most));
    }

    /** From zero at the least value to one at the largest. */
    double share(double value) {
        return logarithmic ? Math.log(value / least) / Math.log(most / least) : (value - least) / (most - least);
    }

    /** About so many. */
    double[] ticks(int count) {
        double slack = 1e-9 * (logarithmic ? least : most - least);
        return (logarithmic && most > 6 * least ? decades(count) : evenSteps(count))
                .filter(tick -> tick >= least - slack && tick <= most + slack)
                .toArray();
    }

    private DoubleStream decades(int count) {
        int first = (int) Math.floor(Math.log10(least));
        int last = (int) Math.ceil(Math.log10(most));
        int stride = 1 + (last - first) / (count + 3);
        double[] factors = most / least < 300 ? new double[] {1, 2, 5} : new double[] {1};
        return IntStream.rangeClosed(first, last)
                .filter(power -> power % stride == 0)
                .boxed()
                .flatMapToDouble(power -> Arrays.stream(factors).map(factor -> factor * Math.pow(10, power)));
    }

    private DoubleStream evenSteps(int count) {
        double rough = (most - least) / count;
        double decade = Math.pow(10, Math.floor(Math.log10(rough)));
        double step = decade * (rough > 5 * decade ? 10 : rough > 2 * decade ? 5 : rough > decade ? 2 : 1);
        return IntStream.rangeClosed(0, count + 1).mapToDouble(k -> (Math.floor(least / step) + k) * step);
    }

    /** The ticks of one axis have one style: all with an exponent, or none. */
    static String label(double tick, double[] all) {
        boolean plain = tick == 0
                || Arrays.stream(all).map(Math::abs).allMatch(size -> size == 0 || (size >= 1e-3 && size < 1e5));
        return plain ? Text.number(tick) : Text.format("%.3e", tick).replaceFirst("\\.?0*e\\+?(-?)0?", "e$1");
    }
}
