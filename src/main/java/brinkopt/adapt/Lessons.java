package brinkopt.adapt;

import brinkopt.model.results.Fit;
import brinkopt.model.statement.Measured;
import brinkopt.model.statement.Problem;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;

/**
 * What a run has learnt of its problem from its own solutions, as numbers that a checkpoint can keep.
 *
 * @param numbers by name
 */
public record Lessons(Map<String, double[]> numbers) {
    private static final String STRAYS = "strays";

    /** Of a study as it was last solved. */
    public static Lessons of(Study study) {
        Measured measured = study.problem().target().measured();
        return new Lessons(
                measured == null || measured.rows().rejected().isEmpty()
                        ? Map.of()
                        : Map.of(
                                STRAYS,
                                measured.rows().rejected().stream()
                                        .asDoubleStream()
                                        .toArray()));
    }

    /** What a step adds. */
    static Lessons from(Step step) {
        BitSet strays = Fit.strays(step.study().problem(), step.solution());
        return new Lessons(
                strays.isEmpty()
                        ? Map.of()
                        : Map.of(STRAYS, strays.stream().asDoubleStream().toArray()));
    }

    public Study appliedTo(Study study) {
        Problem problem = study.problem();
        Measured measured = problem.target().measured();
        if (measured == null || !numbers.containsKey(STRAYS)) {
            return study;
        }
        BitSet strays = new BitSet();
        Arrays.stream(numbers.get(STRAYS))
                .filter(row -> row >= 0 && row < measured.rows().count())
                .forEach(row -> strays.set((int) row));
        return new Study(
                problem.with(measured.rows().without(strays)),
                study.discretization(),
                study.refinement(),
                study.solver());
    }
}
