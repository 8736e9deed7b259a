package brinkopt.adapt;

import brinkopt.model.results.Solution;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A finished step of the loop: its figures, the solution of each experiment, and the indicator E_K of each cell.
 *
 * @param study as it was solved, with what the run had learnt by then
 * @param secondsHost the part of its solve that stays on the host when a card is used; NaN if a checkpoint lacks it
 * @param hostFactorizations those of its solve, but for the coarsest levels of multigrid; NaN likewise
 * @param descent for a design, the cost after each Newton step of the run so far
 */
public record Step(
        Study study,
        Figures figures,
        List<Solution> solutions,
        double[] indicators,
        double secondsHost,
        double hostFactorizations,
        double[] descent) {
    /** That of the first experiment. All have the same mesh and control. */
    public Solution solution() {
        return solutions.get(0);
    }

    /** With the effort of an earlier solve on the same mesh added. */
    Step after(Step earlier) {
        Map<Column, Double> row = new EnumMap<>(figures.values());
        Stream.of(Column.NEWTON_ITERATIONS, Column.LINEAR_ITERATIONS, Column.SECONDS_SOLVE)
                .forEach(column -> row.merge(column, earlier.figures.get(column), Double::sum));
        return new Step(
                study,
                new Figures(row),
                solutions,
                indicators,
                secondsHost + earlier.secondsHost,
                hostFactorizations + earlier.hostFactorizations,
                descent);
    }
}
