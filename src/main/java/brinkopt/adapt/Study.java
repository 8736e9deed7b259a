package brinkopt.adapt;

import brinkopt.fem.Discretization;
import brinkopt.model.statement.Plane;
import brinkopt.model.statement.Problem;
import brinkopt.optimize.SolverSettings;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * A problem with all the choices for solving it.
 *
 * @param experiments the flows through one mesh and one control, by name and in order. A single one has no name
 * @param sections on which figures are given
 */
public record Study(
        Map<String, Problem> experiments,
        List<Plane> sections,
        Discretization discretization,
        Refinement refinement,
        SolverSettings solver) {
    public Study(Problem problem, Discretization discretization, Refinement refinement, SolverSettings solver) {
        this(Map.of("", problem), List.of(), discretization, refinement, solver);
    }

    /** The first, for what all have in common. */
    public Problem problem() {
        return experiments.values().iterator().next();
    }

    public List<Problem> problems() {
        return List.copyOf(experiments.values());
    }

    public List<String> names() {
        return List.copyOf(experiments.keySet());
    }

    public Study with(SolverSettings other) {
        return new Study(experiments, sections, discretization, refinement, other);
    }

    /** With each experiment changed, given its name. */
    Study map(BiFunction<String, Problem, Problem> change) {
        Map<String, Problem> changed = new LinkedHashMap<>(experiments);
        changed.replaceAll(change);
        return new Study(changed, sections, discretization, refinement, solver);
    }
}
