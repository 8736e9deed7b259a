package brinkopt.adapt;

import brinkopt.model.results.BoundaryTotals;
import brinkopt.model.results.DragScale;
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
        double alpha,
        List<String> warnings) {
    public static final Findings NONE = new Findings(Map.of(), null, null, Double.NaN, List.of());

    /** Beside the doubts that arose while the problem was read. */
    public static Findings of(Step step, List<String> doubts) {
        Problem problem = step.study().problem();
        Solution solution = step.solution();
        Reynolds reynolds = problem.flow().density() > 0 ? Reynolds.of(problem, solution) : null;
        Fit fit = Fit.of(problem, solution);
        Stream<String> own = Stream.of(
                        Stream.ofNullable(fit).map(Fit::warning),
                        Stream.ofNullable(reynolds).map(Reynolds::warning),
                        Stream.of(DragScale.warning(problem, solution)))
                .flatMap(each -> each)
                .flatMap(Optional::stream);
        return new Findings(
                BoundaryTotals.of(problem, solution),
                reynolds,
                fit,
                problem.control().alpha(),
                Stream.concat(own, doubts.stream()).toList());
    }
}
