package brinkopt.adapt;

import brinkopt.model.BoundaryTotals;
import brinkopt.model.Problem;
import brinkopt.model.Reynolds;
import brinkopt.model.Solution;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What users take away from a solution, beside its fields.
 *
 * @param reynolds null without inertia
 */
public record Findings(
        Map<String, BoundaryTotals> boundaries, @Nullable Reynolds reynolds) {
    public static final Findings NONE = new Findings(Map.of(), null);

    public static Findings of(Problem problem, Solution solution) {
        return new Findings(
                BoundaryTotals.of(problem, solution),
                problem.flow().density() > 0 ? Reynolds.of(problem, solution) : null);
    }

    public List<String> warnings() {
        return reynolds == null ? List.of() : reynolds.warning().stream().toList();
    }
}
