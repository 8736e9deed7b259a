package brinkopt.report;

import brinkopt.model.results.Fit;
import brinkopt.model.statement.Problem;
import brinkopt.model.statistics.Rows;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.List;

/**
 * What was given beside what was fitted, for the rows of a file or for pixels, with d numbers an item.
 *
 * @param source what was given: data, or a target
 * @param fitted NaN for an item that was not compared
 * @param noise for each of the d components; empty if it is not known
 * @param weights for each item the typical variance over its own; empty if all are alike
 */
record Residuals(
        String source,
        int d,
        double[] given,
        double[] fitted,
        List<Integer> components,
        double[] noise,
        double[] weights) {
    static Residuals of(Fit fit) {
        Rows rows = fit.rows();
        double[] fitted = fit.fitted().clone();
        rows.rejected().stream()
                .forEach(row -> Arrays.fill(fitted, row * rows.dimension(), (row + 1) * rows.dimension(), Double.NaN));
        return new Residuals(
                "data", rows.dimension(), rows.velocities(), fitted, fit.components(), fit.noise(), rows.weights());
    }

    /** For a target of formulas. */
    static Residuals of(Problem.Target target, FlowSection flow) {
        int d = target.velocity().components();
        double[] fitted = new double[flow.velocity.length];
        Arrays.setAll(fitted, k -> flow.observed[k / d] ? flow.velocity[k] : Double.NaN);
        double[] given = flow.section.valuesOf(target.velocity());
        return new Residuals("target", d, given, fitted, target.components(), new double[0], new double[0]);
    }

    int items() {
        return fitted.length / d;
    }

    boolean isCompared(int item) {
        return Double.isFinite(difference(item, components.get(0)));
    }

    double given(int item, int component) {
        return isCompared(item) ? given[item * d + component] : Double.NaN;
    }

    double fitted(int item, int component) {
        return fitted[item * d + component];
    }

    double difference(int item, int component) {
        return given[item * d + component] - fitted(item, component);
    }

    boolean hasNoise() {
        return noise.length > 0;
    }

    /** How many values {@link #scaled} has. */
    int count() {
        return items() * components.size();
    }

    /** The differences in all measured components, over the noise if that is known. */
    double scaled(int k) {
        int component = components.get(k % components.size());
        return difference(k / components.size(), component)
                / (hasNoise()
                        ? noise[component] / Math.sqrt(weights.length == 0 ? 1 : weights[k / components.size()])
                        : 1);
    }

    /** How near the fit is to a target, in words. */
    String agreement() {
        double differences = 0;
        double sizes = 0;
        for (int item = 0; item < items(); item++) {
            for (int k = 0; k < components.size() && isCompared(item); k++) {
                differences += Math.pow(difference(item, components.get(k)), 2);
                sizes += Math.pow(given(item, components.get(k)), 2);
            }
        }
        return sizes > 0
                ? "The flow differs from the target by " + Text.number(100 * Math.sqrt(differences / sizes), 2)
                        + "% of the target's size, in the root mean square."
                : "The target is zero wherever the pictures meet it, so only the misfit says how near the flow is.";
    }
}
