package brinkopt.adapt;

import brinkopt.optimize.SecondOrderCheck;
import org.jspecify.annotations.Nullable;

/**
 * What is computed once, on the last mesh of a run that has converged.
 *
 * @param cutCost of a design with real walls at its outline; NaN for other problems, or if that has no steady flow
 */
public record Review(SecondOrderCheck.@Nullable Margin margin, ErrorBars errorBars, double cutCost) {
    public static final Review NONE = new Review(null, ErrorBars.NONE, Double.NaN);
}
