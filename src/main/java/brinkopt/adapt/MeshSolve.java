package brinkopt.adapt;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.Subdomain;
import brinkopt.fem.kernels.CellMoments;
import brinkopt.fem.kernels.Integrals;
import brinkopt.fem.kernels.SmoothData;
import brinkopt.linalg.Backend;
import brinkopt.model.discrete.DiscreteProblem;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Lagrangian;
import brinkopt.model.discrete.Model;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.Problem;
import brinkopt.optimize.Effort;
import brinkopt.optimize.Guess;
import brinkopt.optimize.KktSystem;
import brinkopt.optimize.Optimizer;
import brinkopt.optimize.Residual;
import brinkopt.runtime.Stopwatch;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A converged solve on one mesh. It holds the linear solver until it is closed.
 *
 * @param residual of the solution, which is still on the device
 */
public record MeshSolve(Model model, KktSystem system, Residual residual, Solution solution, double seconds)
        implements AutoCloseable {
    /** Data, assembly, preconditioner and Newton's method. */
    public static MeshSolve of(Study study, Stage stage, Backend backend) {
        return of(study, stage, backend, standing -> {});
    }

    /** The same for a listener that hears where the solve stands. */
    public static MeshSolve of(Study study, Stage stage, Backend backend, Consumer<String> listener) {
        Stopwatch watch = Stopwatch.start();
        Problem problem = study.problem();
        Effort effort = new Effort(listener);
        Guess start = stage.guess() != null ? stage.guess() : CoarseStart.of(study, stage.space(), backend, effort);
        Model model = model(study, stage, backend, effort);
        FlowSpace space = model.space();
        Guess guess = start == null ? null : start.on(space);
        if (stage.guess() == null && !model.isLinear() && !problem.isSimulation()) {
            guess = Optimizer.firstFlow(model, study.solver(), effort, guess);
        }
        KktSystem system = problem.isSimulation()
                ? KktSystem.ofStates(model, study.solver(), effort)
                : new KktSystem(model, space.layout(), study.solver(), effort);
        try {
            Optimizer.Optimum found =
                    problem.isSimulation() ? Optimizer.simulate(system, guess) : Optimizer.solve(system, guess);
            Iterate at = found.residual().at();
            Solution solution =
                    Solution.gathered(space, at.flow().toArray(), at.control().toArray(), found.safeguarded());
            return new MeshSolve(model, system, found.residual(), solution, stage.secondsNumbering() + watch.seconds());
        } catch (RuntimeException | OutOfMemoryError e) {
            system.close();
            throw e;
        }
    }

    /** This process's part of a stage, on the device. */
    static Model model(Study study, Stage stage, Backend backend, Effort effort) {
        Problem problem = study.problem();
        FlowSpace space = effort.timed(Effort.Phase.NUMBERING, () -> Subdomain.of(stage.space(), backend.team()));
        effort.add(Effort.Phase.NUMBERING, stage.secondsNumbering());
        StokesMatrices stokes = effort.timed(
                Effort.Phase.MATRICES,
                () -> StokesMatrices.assemble(
                        space, problem.flow().viscosity(), problem.flow().plateDrag()));
        return effort.timed(Effort.Phase.DATA, () -> {
            // A process has only a part of the mesh, so it keeps nothing for the next one.
            SmoothData known = space.subdomain() == null ? stage.known() : null;
            Supplier<SmoothData> data = () -> known != null
                    ? known
                    : SmoothData.empty(space, study.refinement().steps() > 0);
            CellMoments moments = backend.team().together(() -> CellMoments.on(backend, problem.fields(), space, data));
            effort.add(Effort.Phase.SAMPLING, moments.secondsOnCard());
            effort.add(Effort.Phase.DATA, -moments.secondsOnCard());
            return Model.on(backend, DiscreteProblem.assemble(problem, stokes, moments));
        });
    }

    /** The data on the whole mesh that the next one can take over, or null. */
    @Nullable
    SmoothData data() {
        return model.space().subdomain() == null
                ? model.stokes().problem.cells().smooth()
                : null;
    }

    /** What this process has of the solution. */
    Solution own() {
        return solution.on(model.space());
    }

    /** The estimators' and the cost's integrals. */
    public Integrals integrals() {
        return CellResiduals.of(system, model.at(residual.at()), residual, 0);
    }

    /** The sum of the objectives, as outputs give it. */
    public double objective(Integrals integrals) {
        return model.at(residual.at()).parts().get(0).stream()
                .mapToDouble(part -> part.reportedValue(integrals))
                .sum();
    }

    /** The same for the penalties. */
    public double penalty(Integrals integrals) {
        Lagrangian at = model.at(residual.at());
        return residual.at().parameters().keySet().stream()
                .mapToDouble(block -> block.penalty().reportedValue(at.penalty(block), integrals))
                .sum();
    }

    @Override
    public void close() {
        system.close();
    }
}
