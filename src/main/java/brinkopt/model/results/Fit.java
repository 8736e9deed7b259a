package brinkopt.model.results;

import brinkopt.model.discrete.Observation;
import brinkopt.model.statement.Measured;
import brinkopt.model.statement.Problem;
import brinkopt.model.statistics.Noise;
import brinkopt.model.statistics.Rows;
import brinkopt.model.statistics.Strays;
import brinkopt.runtime.Text;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How well a flow explains measured rows.
 *
 * @param fitted the flow as each row measured it, with NaN for rows that were not compared
 * @param noise the standard deviation of each component, or nothing if that is not known
 * @param rejected how many strays were left out, of all rows
 */
public record Fit(Rows rows, double[] fitted, List<Integer> components, double[] noise, int rejected) {
    /** A larger file is judged by a sample of so many rows. */
    private static final int MOST_ROWS = 2_000_000;

    /** Outside these, and three of its own standard deviations, χ² is more than an error of the noise would explain. */
    private static final double POOR = 1.5;

    private static final double TOO_GOOD = 0.7;

    /** Data may be less noisy than any mesh is exact, so a residual below this share of the speed is never poor. */
    private static final double NEGLIGIBLE = 0.01;

    /** Without a known noise, a residual above this share of the speed is poor. */
    private static final double LARGE = 0.2;

    /** Beyond this share of the speed a residual says little of the flow, even if it is no more than the noise. */
    private static final double DROWNED = 0.5;

    /** Null for a target that has no rows. */
    public static @Nullable Fit of(Problem problem, Solution solution) {
        Problem.Target target = problem.target();
        Measured measured = target.measured();
        if (measured == null) {
            return null;
        }
        Rows rows = measured.rows().thinned(MOST_ROWS);
        double[] fitted = seen(problem, solution, rows, measured);
        double[] noise = target.noise() == null ? new double[0] : target.noise().deviations();
        return new Fit(
                rows,
                fitted,
                target.components(),
                noise,
                measured.rows().rejected().cardinality());
    }

    /** The rows that the fit shows to be strays, beside those that are left out already. */
    public static BitSet strays(Problem problem, Solution solution) {
        Problem.Target target = problem.target();
        Measured measured = target.measured();
        Noise noise = target.noise();
        if (measured == null
                || noise == null
                || !measured.rejects()
                || !target.comparesRows()
                || measured.rows().count() < Noise.LEAST_ROWS) {
            return new BitSet();
        }
        return Strays.byResiduals(
                measured.rows(), seen(problem, solution, measured.rows(), measured), target.components(), noise);
    }

    private static double[] seen(Problem problem, Solution solution, Rows rows, Measured measured) {
        return Observation.of(problem, solution.space(), rows, measured.kind())
                .velocities(problem.target().region(), solution.flow());
    }

    /** The places of the numbers that were compared. */
    private IntStream compared() {
        return IntStream.range(0, fitted.length)
                .filter(k -> !Double.isNaN(fitted[k])
                        && components.contains(k % rows.dimension())
                        && rows.isUsed(k / rows.dimension()));
    }

    private double meanSquare(IntToDoubleFunction number) {
        return compared().mapToDouble(number).map(x -> x * x).average().orElse(Double.NaN);
    }

    /** The mean square of residual / noise, or NaN if the noise is not known. */
    public double chiSquare() {
        return noise.length == 0
                ? Double.NaN
                : meanSquare(k -> (fitted[k] - rows.velocities()[k]) / deviation(k / noise.length, k % noise.length));
    }

    /** Of a row's component, if the noise is known. */
    public double deviation(int row, int component) {
        return noise[component] / Math.sqrt(rows.precision(row));
    }

    private double share() {
        return Math.sqrt(meanSquare(k -> fitted[k] - rows.velocities()[k]) / meanSquare(k -> rows.velocities()[k]));
    }

    private double scatter() {
        return 3 * Math.sqrt(2.0 / (double) compared().count());
    }

    public boolean isPoor() {
        return noise.length == 0 ? share() > LARGE : chiSquare() > POOR + scatter() && share() > NEGLIGIBLE;
    }

    private boolean isTooGood() {
        return chiSquare() < TOO_GOOD - scatter();
    }

    public String verdict() {
        String figures = Text.format("the residual is %.1f%% of the measured speed", 100 * share());
        figures +=
                noise.length == 0 ? "" : Text.format(", and chi-square is %.3g where noise alone gives 1", chiSquare());
        if (isPoor()) {
            return "the fit is poor: " + figures;
        }
        if (noise.length > 0 && share() > DROWNED) {
            return "the noise drowns the flow: " + figures;
        }
        if (noise.length == 0) {
            return figures + "; give target.noise to have that judged";
        }
        return (isTooGood() ? "the fit is closer than the noise allows: " : "the fit explains the data: ") + figures;
    }

    /** Without a known noise there is none, since the target may be a flow that is only wanted. */
    public Optional<String> warning() {
        if (isPoor() && noise.length > 0) {
            return Optional.of(verdict() + ". Do not trust the result. The flow may be unsteady"
                    + (rows.dimension() == 2 ? " or not planar" : "")
                    + ", flow.density or a boundary may be wrong, or the noise may be larger than target.noise");
        }
        if (noise.length > 0 && share() > DROWNED) {
            return Optional.of(verdict()
                    + ". Many flows would fit as well. Average more frames, or leave out rows without a signal");
        }
        return isTooGood()
                ? Optional.of(verdict() + ". Small features may be noise: raise control.alpha, or lower target.noise")
                : Optional.empty();
    }
}
