package brinkopt.adapt;

import brinkopt.model.results.BoundaryTotals;
import brinkopt.model.results.Channel;
import brinkopt.model.results.DragScale;
import brinkopt.model.results.FacetSums;
import brinkopt.model.results.Fit;
import brinkopt.model.results.Reynolds;
import brinkopt.model.results.SectionTotals;
import brinkopt.model.results.Solution;
import brinkopt.model.results.WallShear;
import brinkopt.model.statement.Design;
import brinkopt.model.statement.Problem;
import brinkopt.model.statement.Smoothness;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What users take away from a solution, beside its fields.
 *
 * @param flows for each experiment
 * @param alpha the one in force, or NaN without one
 * @param smoothness that of a smooth penalty, as it was found
 * @param channel that of a design, which has the {@link Review#cutCost}
 */
public record Findings(
        List<Flow> flows,
        double alpha,
        @Nullable Smoothness smoothness,
        ErrorBars errorBars,
        @Nullable Channel channel,
        double cutCost,
        List<String> warnings) {
    public static final Findings NONE = new Findings(
            List.of(new Flow("", Map.of(), Map.of(), null, null, null)),
            Double.NaN,
            null,
            ErrorBars.NONE,
            null,
            Double.NaN,
            List.of());

    /**
     * The figures of one experiment.
     *
     * @param reynolds null without inertia
     * @param fit null for a target without rows
     * @param wall null without walls
     */
    public record Flow(
            String name,
            Map<String, BoundaryTotals> boundaries,
            Map<String, SectionTotals> sections,
            @Nullable Reynolds reynolds,
            @Nullable Fit fit,
            @Nullable WallShear wall) {
        private Stream<String> warnings() {
            return Stream.concat(
                            Stream.ofNullable(fit).map(Fit::warning),
                            Stream.ofNullable(reynolds).map(Reynolds::warning))
                    .flatMap(Optional::stream)
                    .map(this::named);
        }

        /** A statement about it, for a reader who must know which one is meant. */
        public String named(String text) {
            return name.isEmpty() ? text : "in experiment " + name + ", " + text;
        }
    }

    /** Beside the doubts that arose while the problem was read. */
    public static Findings of(Step step, Review review, List<String> doubts) {
        Study study = step.study();
        List<Flow> flows = IntStream.range(0, step.solutions().size())
                .mapToObj(k -> {
                    Problem problem = study.problems().get(k);
                    Solution solution = step.solutions().get(k);
                    FacetSums facets = new FacetSums(problem, solution);
                    return new Flow(
                            study.names().get(k),
                            BoundaryTotals.of(facets),
                            SectionTotals.of(study.sections(), solution),
                            problem.flow().density() > 0 ? Reynolds.of(problem, solution) : null,
                            Fit.of(problem, solution),
                            WallShear.facets(problem, solution.space()).length == 0 ? null : WallShear.of(facets));
                })
                .toList();
        Optional<String> scale = study.problems().stream().anyMatch(Problem::knowsItsDrag)
                ? Optional.empty()
                : DragScale.warning(study.problem(), step.solution());
        Design design = study.problem().control().design();
        Stream<String> warnings = Stream.of(flows.stream().flatMap(Flow::warnings), scale.stream(), doubts.stream())
                .flatMap(each -> each);
        return new Findings(
                flows,
                study.problem().control().alpha(),
                study.problem().control().smoothness(),
                review.errorBars(),
                design == null ? null : Channel.of(design, step.solution()),
                review.cutCost(),
                warnings.toList());
    }

    /** Those of the first experiment. */
    public Flow first() {
        return flows.get(0);
    }
}
