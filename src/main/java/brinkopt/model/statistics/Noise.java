package brinkopt.model.statistics;

import brinkopt.fem.Quadrature;
import brinkopt.runtime.Parallel;
import brinkopt.runtime.Text;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/**
 * The standard deviation of a typical row, for each component. Those that were not measured have the others' mean.
 *
 * @param speed the rows' root-mean-square speed, or zero for a target without rows
 */
public record Noise(double[] deviations, double speed) {
    /** Fewer rows tell the noise from the flow too badly. */
    public static final int LEAST_ROWS = 50;

    /** Rows are printed with some seven digits, so no estimate is below this share of the speed. */
    private static final double ROUNDING = 1e-7;

    /** By dimension: the block of three by three, or by three again. A wider one takes curvature for noise. */
    private static final int[] NEIGHBOURS = {9, 27};

    /** So many rows give the noise within a percent. */
    private static final int MOST_ROWS = 20_000;

    /** Residuals beyond so many deviations are edges or stray vectors. The others have this much of the variance. */
    private static final double CUT = 2.5;

    private static final double VARIANCE_WITHIN_CUT = 0.9113;

    /** The median of |x| for a normal x. */
    private static final double MEDIAN = 0.6745;

    /** Estimates that differ by less than this factor are taken as one. */
    private static final double ALIKE = 1.25;

    /** On cells of the rows' size a flow is off by about this share of its speed, which no body should explain. */
    static final double MODEL_ERROR = 0.01;

    /** From how far each row lies off a quadratic through its neighbours. Rows of zeros are masks, and do not count. */
    public static Noise estimate(Rows rows, List<Integer> components) {
        return estimate(rows, Neighbours.of(rows), components);
    }

    public static Noise estimate(Rows rows, Neighbours all, List<Integer> components) {
        int d = rows.dimension();
        int[] chosen = Arrays.stream(rows.sample(MOST_ROWS))
                .filter(row -> rows.isUsed(row) && Kernels.PLAIN.largest(rows.velocities(), row * d, d) > 0)
                .toArray();
        double[][] residuals = new double[d][chosen.length];
        Parallel.ranges(chosen.length, 256, (from, to) -> {
            Neighbours.Finder search = all.search();
            int[] others = new int[NEIGHBOURS[d - 2] + d - 1];
            LocalFit fit = new LocalFit(rows, others.length + 1);
            for (int k = from; k < to; k++) {
                int count = search.find(chosen[k], rows::isUsed, others);
                fit.found[0] = chosen[k];
                System.arraycopy(others, 0, fit.found, 1, count);
                fit.moveTo(rows.position(chosen[k]), count + 1);
                for (int c = 0; c < d; c++) {
                    residuals[c][k] = Math.abs(rows.velocities()[chosen[k] * d + c] - fit.value(c))
                            * Math.sqrt(rows.precision(chosen[k]) / Math.max(1 - fit.variance(), Math.ulp(1f)));
                }
            }
        });
        double speed = rows.speed();
        double[] each = components.stream()
                .mapToDouble(c -> Math.max(deviation(residuals[c]), ROUNDING * speed))
                .toArray();
        DoubleSummaryStatistics range = Arrays.stream(each).summaryStatistics();
        boolean apart = range.getMax() > ALIKE * range.getMin() && range.getMin() > MODEL_ERROR * speed;
        return of(apart ? each : new double[] {rootMeanSquare(each)}, components, d, speed);
    }

    /** From one deviation, or one for each of the components. */
    public static Noise of(double[] given, List<Integer> components, int dimension, double speed) {
        double[] deviations = new double[dimension];
        Arrays.setAll(
                deviations,
                c -> given.length > 1 && components.contains(c) ? given[components.indexOf(c)] : rootMeanSquare(given));
        return new Noise(deviations, speed);
    }

    private static double deviation(double[] sizes) {
        Arrays.sort(sizes);
        double first = sizes.length == 0 ? 0 : sizes[sizes.length / 2] / MEDIAN;
        return rootMeanSquare(
                        Arrays.stream(sizes).filter(size -> size <= CUT * first).toArray())
                / Math.sqrt(VARIANCE_WITHIN_CUT);
    }

    private static double rootMeanSquare(double[] values) {
        return values.length == 1
                ? values[0]
                : Math.sqrt(Arrays.stream(values).map(x -> x * x).average().orElse(0));
    }

    public String describe() {
        DoubleStream shown = Arrays.stream(deviations).limit(isUniform() ? 1 : deviations.length);
        String each = shown.mapToObj(sigma -> Text.format("%.3g", sigma)).collect(Collectors.joining(", "));
        return each + Text.format(", for a mean speed of %.3g", speed);
    }

    /** Of all components together. */
    public double typical() {
        return rootMeanSquare(deviations);
    }

    private boolean isUniform() {
        return Quadrature.isConstant(deviations, 0, deviations.length);
    }

    /** The variance by which a row may differ from a good model: that of its noise and of the model's own error. */
    public double variance() {
        return Math.pow(typical(), 2) + Math.pow(MODEL_ERROR * speed, 2);
    }

    /** That variance over a component's own. */
    public double weight(int component) {
        return isUniform() ? 1 : variance() / (Math.pow(deviations[component], 2) + Math.pow(MODEL_ERROR * speed, 2));
    }
}
