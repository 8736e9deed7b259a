package brinkopt.adapt;

import static java.util.Objects.requireNonNull;

import brinkopt.model.results.Fit;
import brinkopt.model.results.WallCorrection;
import brinkopt.model.statement.Measured;
import brinkopt.model.statement.Problem;
import brinkopt.model.statement.Smoothness;
import brinkopt.model.statistics.Lumen;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * What a run has learnt of its problem from its own solutions, as numbers that a checkpoint can keep.
 *
 * @param numbers by name
 */
public record Lessons(Map<String, double[]> numbers) {
    /** The experiment's name follows. */
    private static final String STRAYS = "strays ";

    private static final String WALL = "wall";
    private static final String SMOOTHNESS = "length and spread";

    /** Of a study as it was last solved. */
    public static Lessons of(Study study) {
        Map<String, double[]> numbers = new TreeMap<>();
        study.experiments()
                .forEach((name, problem) -> Optional.ofNullable(problem.target().measured())
                        .ifPresent(
                                measured -> put(numbers, name, measured.rows().rejected())));
        Optional.ofNullable(study.problem().control().smoothness())
                .ifPresent(found -> numbers.putAll(of(found).numbers));
        Optional.ofNullable(study.problem().lumen())
                .ifPresent(lumen -> numbers.put(WALL, lumen.level().values()));
        return new Lessons(numbers);
    }

    static Lessons of(Smoothness found) {
        return new Lessons(Map.of(SMOOTHNESS, new double[] {found.length(), found.spread()}));
    }

    /** The strays that a step's fit shows and, on the first mesh, a better wall. */
    static Lessons from(Step step) {
        Map<String, double[]> numbers = new TreeMap<>();
        if (step.figures().step() == 0) {
            WallCorrection.of(step.study().problem(), step.solution())
                    .ifPresent(lumen -> numbers.put(WALL, lumen.level().values()));
        }
        for (int k = 0; k < step.solutions().size(); k++) {
            put(
                    numbers,
                    step.study().names().get(k),
                    Fit.strays(step.study().problems().get(k), step.solutions().get(k)));
        }
        return new Lessons(numbers);
    }

    private static void put(Map<String, double[]> numbers, String experiment, BitSet strays) {
        if (!strays.isEmpty()) {
            numbers.put(STRAYS + experiment, strays.stream().asDoubleStream().toArray());
        }
    }

    public Study appliedTo(Study study) {
        return study.map((name, problem) -> withWall(withSmoothness(withStrays(name, problem))));
    }

    private Problem withStrays(String name, Problem problem) {
        Measured measured = problem.target().measured();
        double[] rows = numbers.get(STRAYS + name);
        if (measured == null || rows == null) {
            return problem;
        }
        BitSet strays = new BitSet();
        Arrays.stream(rows)
                .filter(row -> row >= 0 && row < measured.rows().count())
                .forEach(row -> strays.set((int) row));
        return problem.with(measured.rows().without(strays));
    }

    boolean movesWall() {
        return numbers.containsKey(WALL);
    }

    private Problem withWall(Problem problem) {
        Lumen lumen = problem.lumen();
        double[] level = numbers.getOrDefault(WALL, new double[0]);
        if (lumen == null || level.length != lumen.grid().count()) {
            return problem;
        }
        Measured measured = requireNonNull(problem.target().measured());
        return problem.with(measured.with(measured.rows(), lumen.with(level)));
    }

    private Problem withSmoothness(Problem problem) {
        Smoothness before = problem.control().smoothness();
        double[] found = numbers.getOrDefault(SMOOTHNESS, new double[0]);
        return before == null || found.length != 2
                ? problem
                : problem.with(problem.control().with(before.with(found[0], found[1])));
    }
}
