package brinkopt.adapt;

import brinkopt.model.results.BoundaryTotals;
import brinkopt.model.results.Fit;
import brinkopt.model.results.Reynolds;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.Problem;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What users take away from a solution, beside its fields.
 *
 * @param reynolds null without inertia
 * @param fit null for a target without rows
 * @param alpha the one in force, or NaN without a control
 */
public record Findings(
        Map<String, BoundaryTotals> boundaries,
        @Nullable Reynolds reynolds,
        @Nullable Fit fit,
        double alpha) {
    public static final Findings NONE = new Findings(Map.of(), null, null, Double.NaN);

    public static Findings of(Problem problem, Solution solution) {
        return new Findings(
                BoundaryTotals.of(problem, solution),
                problem.flow().density() > 0 ? Reynolds.of(problem, solution) : null,
                Fit.of(problem, solution),
                problem.control().alpha());
    }

    public List<String> warnings() {
        return Stream.concat(
                        Stream.ofNullable(fit).map(Fit::warning),
                        Stream.ofNullable(reynolds).map(Reynolds::warning))
                .flatMap(Optional::stream)
                .toList();
    }
}
