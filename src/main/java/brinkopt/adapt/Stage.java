package brinkopt.adapt;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.PressureStability;
import brinkopt.fem.kernels.SmoothData;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Refined;
import brinkopt.mesh.Subdivision;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.BoundaryValues;
import brinkopt.model.statement.ExactAdjointCheck;
import brinkopt.optimize.Guess;
import brinkopt.runtime.Stopwatch;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A mesh that is ready to be solved on, with the start that the step before it leaves.
 *
 * @param known the data on the cells that the refinement left unchanged. A solve completes them
 */
public record Stage(
        int step,
        FlowSpace space,
        @Nullable Guess guess,
        @Nullable SmoothData known,
        double secondsNumbering) {

    public static Stage first(Study study) {
        Stage stage = on(study, study.problem().mesh());
        new BoundaryValues(study.problem(), stage.space).requireSolvable();
        if (study.problem().exact() != null) {
            ExactAdjointCheck.require(study.problem().exact(), stage.space);
        }
        return stage;
    }

    /** A mesh with no start. */
    static Stage on(Study study, Mesh mesh) {
        return on(study, 0, Refined.unchanged(mesh), null, null);
    }

    public static Stage after(Study study, Step step, @Nullable SmoothData data) {
        Refined refined = study.refinement().refine(step.solution().space().mesh(), step.indicators());
        return on(study, step.figures().step() + 1, refined, step.solution(), data);
    }

    private static Stage on(
            Study study, int step, Refined refined, @Nullable Solution previous, @Nullable SmoothData data) {
        Stopwatch watch = Stopwatch.start();
        FlowSpace space = new FlowSpace(
                refined.mesh(), study.discretization(), study.problem().flow().sides());
        BitSet unstable = PressureStability.cellsToSplit(space);
        if (!unstable.isEmpty()) {
            return on(study, step, refined.then(Subdivision.atCentroids(refined.mesh(), unstable)), previous, data);
        }
        Guess guess = previous == null ? null : Guess.from(previous, space, refined.parents());
        SmoothData known = data == null ? null : data.on(space, refined.parents());
        return new Stage(step, space, guess, known, watch.seconds());
    }

    /** The mesh of a finished step again, with its solution as the start. */
    static Stage again(Step step) {
        Solution solution = step.solution();
        int[] same = IntStream.range(0, solution.space().mesh().cellCount()).toArray();
        return new Stage(
                step.figures().step(), solution.space(), Guess.from(solution, solution.space(), same), null, 0);
    }

    /** For a solve that does all its own work. */
    Stage fresh() {
        return new Stage(step, space, guess, null, secondsNumbering);
    }
}
