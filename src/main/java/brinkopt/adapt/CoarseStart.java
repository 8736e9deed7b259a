package brinkopt.adapt;

import brinkopt.error.ConvergenceException;
import brinkopt.error.InputException;
import brinkopt.fem.Discretization;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Scheme;
import brinkopt.fem.Transfer;
import brinkopt.linalg.Backend;
import brinkopt.mesh.Collapse;
import brinkopt.mesh.Mesh;
import brinkopt.model.discrete.Model;
import brinkopt.model.results.Reynolds;
import brinkopt.model.statement.BoundaryValues;
import brinkopt.optimize.Effort;
import brinkopt.optimize.Guess;
import brinkopt.optimize.Optimizer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds a start for a fast flow on coarser meshes. The continuation in the density takes tens of Newton steps, and so
 * it is done where those are cheap. Each finer mesh then takes a few. Stabilisation keeps the coarse flows smooth.
 */
final class CoarseStart {
    /** Below this Reynolds number Newton's method gets from Stokes's flow to the solution in a few steps. */
    private static final double FAST = 100;

    /** By dimension: a mesh with fewer cells is cheap, and a coarser one would miss the flow. */
    private static final int[] FEWEST_CELLS = {4000, 8000};

    /** A mesh that keeps more than this share of the cells is not worth a solve. */
    private static final double MOST_KEPT = 0.5;

    private CoarseStart() {}

    /** For each experiment on the first mesh, or for none. */
    static List<Guess> of(Study study, Stage stage, Backend backend, Effort effort) {
        List<Guess> guesses = new ArrayList<>();
        for (int k = 0; k < stage.spaces().size(); k++) {
            Guess guess = of(
                    new Study(study.problems().get(k), study.discretization(), study.refinement(), study.solver()),
                    stage.spaces().get(k),
                    backend,
                    effort);
            if (guess == null) {
                return List.of();
            }
            guesses.add(guess);
        }
        return guesses;
    }

    /** Null if the flow is slow, the mesh small, or no flow was found on the coarser one. */
    static @Nullable Guess of(Study study, FlowSpace space, Backend backend, Effort effort) {
        if (study.problem().flow().density() == 0 || !isLarge(space)) {
            return null;
        }
        // Where forces or pressures drive the flow, its speed is not known.
        double number = Reynolds.ofData(study.problem(), space).number();
        return number > 0 && number < FAST ? null : guess(study, space, backend, effort);
    }

    private static boolean isLarge(FlowSpace space) {
        return space.mesh().cellCount() >= FEWEST_CELLS[space.dimension() - 2];
    }

    private static @Nullable Guess guess(Study study, FlowSpace fine, Backend backend, Effort effort) {
        Mesh mesh = isLarge(fine)
                ? effort.timed(Effort.Phase.NUMBERING, () -> Collapse.of(fine.mesh()))
                        .orElse(null)
                : null;
        if (mesh == null || mesh.cellCount() > MOST_KEPT * fine.mesh().cellCount()) {
            return null;
        }
        Study rough = new Study(
                study.problem(),
                new Discretization(
                        Scheme.FULLY_DISCRETE,
                        fine.element(),
                        2 * fine.element().degree(fine.dimension()),
                        true),
                study.refinement(),
                study.solver());
        Stage stage = Stage.on(rough, mesh);
        Guess start = guess(rough, stage.space(), backend, effort);
        try (Backend scope = backend.scope()) {
            new BoundaryValues(study.problem(), stage.space()).requireSolvable();
            Model model = MeshSolve.model(rough, stage, scope, effort);
            FlowSpace own = model.space();
            double[] flow = Optimizer.firstFlow(model, study.solver(), effort, start == null ? null : start.on(own))
                    .flow();

            double[] whole = own.subdomain() == null ? flow : own.subdomain().gatherFlow(flow);
            return new Guess(
                    effort.timed(Effort.Phase.NUMBERING, () -> Transfer.between(stage.space(), whole, fine)), null);
        } catch (ConvergenceException | InputException e) {
            // Only the problem's own mesh can tell whether it has a flow, or a fault.
            return null;
        }
    }
}
