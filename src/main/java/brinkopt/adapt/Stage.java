package brinkopt.adapt;

import static java.util.Objects.requireNonNull;

import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.PressureStability;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Refined;
import brinkopt.mesh.Subdivision;
import brinkopt.mesh.WallFitting;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.BoundaryValues;
import brinkopt.model.statement.ExactAdjointCheck;
import brinkopt.model.statistics.Lumen;
import brinkopt.optimize.Guess;
import brinkopt.runtime.Stopwatch;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A mesh that is ready to be solved on, with the start that the step before it leaves.
 *
 * @param spaces for each experiment. The guesses likewise, or none
 */
public record Stage(int step, List<FlowSpace> spaces, List<Guess> guesses, Legacy known, double secondsNumbering) {
    public static Stage first(Study study) {
        Stage stage = on(study, study.problem().mesh());
        for (int k = 0; k < stage.spaces.size(); k++) {
            try {
                new BoundaryValues(study.problems().get(k), stage.spaces.get(k)).requireSolvable();
            } catch (InputException e) {
                throw study.names().get(k).isEmpty()
                        ? e
                        : e.at("experiment." + study.names().get(k));
            }
        }
        if (study.problem().exact() != null) {
            ExactAdjointCheck.require(study.problem().exact(), stage.space());
        }
        return stage;
    }

    /** A mesh with no start. */
    static Stage on(Study study, Mesh mesh) {
        return on(study, 0, Refined.unchanged(mesh), List.of(), Legacy.NONE);
    }

    public static Stage after(Study study, Step step, Legacy legacy) {
        Refined refined = study.refinement().refine(step.solution().space().mesh(), step.indicators());
        Lumen lumen = study.problem().lumen();
        return lumen == null
                ? on(study, step.figures().step() + 1, refined, step.solutions(), legacy)
                : on(
                        study,
                        step.figures().step() + 1,
                        new Refined(WallFitting.onto(refined.mesh(), lumen.level()), refined.parents()),
                        step.solutions(),
                        Legacy.NONE);
    }

    /** The mesh of a finished step, moved to the study's wall. */
    static Stage moved(Study study, Step step) {
        Mesh mesh = WallFitting.relaxed(
                step.solution().space().mesh(),
                requireNonNull(study.problem().lumen()).level());
        return on(study, step.figures().step(), Refined.unchanged(mesh), step.solutions(), Legacy.NONE);
    }

    private static Stage on(Study study, int step, Refined refined, List<Solution> previous, Legacy legacy) {
        Stopwatch watch = Stopwatch.start();
        List<FlowSpace> spaces = study.problems().stream()
                .map(problem -> new FlowSpace(
                        refined.mesh(), study.discretization(), problem.flow().sides()))
                .toList();
        BitSet unstable = new BitSet();
        spaces.forEach(space -> unstable.or(PressureStability.cellsToSplit(space)));
        if (!unstable.isEmpty()) {
            return on(study, step, refined.then(Subdivision.atCentroids(refined.mesh(), unstable)), previous, legacy);
        }
        List<Guess> guesses = IntStream.range(0, previous.size())
                .mapToObj(k -> Guess.from(previous.get(k), spaces.get(k), refined.parents()))
                .toList();
        Legacy known = legacy.on(spaces, refined.parents());
        return new Stage(step, spaces, guesses, known, watch.seconds());
    }

    /** The mesh of a finished step again, with its solution as the start. */
    static Stage again(Step step) {
        int[] same =
                IntStream.range(0, step.solution().space().mesh().cellCount()).toArray();
        return new Stage(
                step.figures().step(),
                step.solutions().stream().map(Solution::space).toList(),
                step.solutions().stream()
                        .map(each -> Guess.from(each, each.space(), same))
                        .toList(),
                Legacy.NONE,
                0);
    }

    /** With the solutions of a like problem as the start, if there are any. */
    Stage startingFrom(List<Solution> earlier) {
        if (!earlier.isEmpty()
                && (earlier.size() != spaces.size() || earlier.get(0).space().dimension() != space().dimension())) {
            throw new InputException(
                    "the result to start from has another dimension, or another number of experiments");
        }
        return new Stage(
                step,
                spaces,
                IntStream.range(0, earlier.size())
                        .mapToObj(k -> Guess.between(earlier.get(k), spaces.get(k)))
                        .toList(),
                known,
                secondsNumbering);
    }

    /** For a solve that does all its own work. */
    Stage fresh() {
        return new Stage(step, spaces, guesses, Legacy.NONE, secondsNumbering);
    }

    /** That of the first experiment. */
    public FlowSpace space() {
        return spaces.get(0);
    }

    /** Of all experiments, with the control once. */
    public long ndof() {
        return spaces.stream().mapToLong(FlowSpace::ndof).sum()
                - (space().isFullyDiscrete() ? (spaces.size() - 1L) * space().controlSize() : 0);
    }
}
