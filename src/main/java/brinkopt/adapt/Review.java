package brinkopt.adapt;

import brinkopt.optimize.SecondOrderCheck;
import org.jspecify.annotations.Nullable;

/** What is computed once, on the last mesh of a run that has converged. */
public record Review(SecondOrderCheck.@Nullable Margin margin, ErrorBars errorBars) {
    public static final Review NONE = new Review(null, ErrorBars.NONE);
}
