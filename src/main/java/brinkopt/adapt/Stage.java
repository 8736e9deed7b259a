package brinkopt.adapt;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.PressureStability;
import brinkopt.mesh.Refined;
import brinkopt.mesh.Subdivision;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.BoundaryValues;
import brinkopt.model.statement.ExactAdjointCheck;
import brinkopt.optimize.Guess;
import brinkopt.runtime.Stopwatch;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** A mesh that is ready to be solved on, with the start that the step before it leaves. */
public record Stage(int step, FlowSpace space, @Nullable Guess guess, double secondsNumbering) {

    public static Stage first(Study study) {
        Stage stage = on(study, 0, Refined.unchanged(study.problem().mesh()), null);
        new BoundaryValues(study.problem(), stage.space).requireSolvable();
        if (study.problem().exact() != null) {
            ExactAdjointCheck.require(study.problem().exact(), stage.space);
        }
        return stage;
    }

    public static Stage after(Study study, Step step) {
        Refined refined = study.refinement().refine(step.solution().space().mesh(), step.indicators());
        return on(study, step.figures().step() + 1, refined, step.solution());
    }

    private static Stage on(Study study, int step, Refined refined, @Nullable Solution previous) {
        Stopwatch watch = Stopwatch.start();
        FlowSpace space = new FlowSpace(
                refined.mesh(), study.discretization(), study.problem().flow().sides());
        BitSet unstable = PressureStability.cellsToSplit(space);
        if (!unstable.isEmpty()) {
            return on(study, step, refined.then(Subdivision.atCentroids(refined.mesh(), unstable)), previous);
        }
        Guess guess = previous == null ? null : Guess.from(previous, space, refined.parents());
        return new Stage(step, space, guess, watch.seconds());
    }
}
