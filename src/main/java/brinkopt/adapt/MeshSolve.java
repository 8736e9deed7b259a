package brinkopt.adapt;

import brinkopt.fem.FlowLayout;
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
import brinkopt.model.discrete.Linearization;
import brinkopt.model.discrete.Model;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.Problem;
import brinkopt.optimize.Effort;
import brinkopt.optimize.Guess;
import brinkopt.optimize.KktSystem;
import brinkopt.optimize.Optimizer;
import brinkopt.optimize.Residual;
import brinkopt.runtime.Stopwatch;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A converged solve on one mesh. It holds the linear solver until it is closed.
 *
 * @param residual of the solution, which is still on the device
 * @param solutions for each experiment
 */
public record MeshSolve(
        Model model,
        KktSystem system,
        Residual residual,
        List<Solution> solutions,
        Optimizer.@Nullable Field field,
        double seconds)
        implements AutoCloseable {
    /** Data, assembly, preconditioner and Newton's method. */
    public static MeshSolve of(Study study, Stage stage, Backend backend) {
        return of(study, stage, backend, standing -> {});
    }

    /** The same for a listener that hears where the solve stands. */
    public static MeshSolve of(Study study, Stage stage, Backend backend, Consumer<String> listener) {
        return of(study, stage, backend, new Effort(listener));
    }

    static MeshSolve of(Study study, Stage stage, Backend backend, Effort effort) {
        Stopwatch watch = Stopwatch.start();
        Problem problem = study.problem();
        MemoryEstimate.reserve(study, stage, backend);
        List<Guess> starts =
                stage.guesses().isEmpty() ? CoarseStart.of(study, stage, backend, effort) : stage.guesses();
        Model model = model(study, stage, backend, effort);
        FlowSpace space = model.space();
        Guess guess = Guess.joined(starts, model);
        if (stage.guesses().isEmpty()
                && !model.isLinear()
                && !problem.isSimulation()
                && (guess == null || guess.cellControl() == null)) {
            guess = Optimizer.firstFlow(model, study.solver(), effort, guess);
        }
        FlowLayout layout = study.problems().stream().allMatch(Problem::hasStateAlone)
                ? KktSystem.states(model, study.solver())
                : space.layout();
        KktSystem system = new KktSystem(
                model, layout, study.solver(), effort, stage.known().groundwork());
        try {
            Optimizer.Optimum found =
                    problem.isSimulation() ? Optimizer.simulate(system, guess) : Optimizer.solve(system, guess);
            Iterate at = found.residual().at();
            double[] control = at.control().toArray();
            List<Solution> solutions = IntStream.range(0, model.experiments().size())
                    .mapToObj(k -> Solution.gathered(
                            model.experiments().get(k).stokes().space,
                            model.of(k, at.flow()).toArray(),
                            control,
                            found.safeguarded()))
                    .toList();
            return new MeshSolve(
                    model,
                    system,
                    found.residual(),
                    solutions,
                    found.field(),
                    stage.secondsNumbering() + watch.seconds());
        } catch (RuntimeException | OutOfMemoryError e) {
            system.close();
            throw e;
        }
    }

    /** This process's part of a stage, on the device. */
    static Model model(Study study, Stage stage, Backend backend, Effort effort) {
        List<FlowSpace> spaces =
                effort.timed(Effort.Phase.NUMBERING, () -> Subdomain.of(stage.spaces(), backend.team()));
        effort.add(Effort.Phase.NUMBERING, stage.secondsNumbering());
        SmoothData known = stage.known().data();
        Supplier<SmoothData> kept = known != null
                ? () -> known
                : study.refinement().steps() > 0 ? () -> SmoothData.empty(spaces.get(0)) : null;
        List<DiscreteProblem> problems = IntStream.range(0, spaces.size())
                .mapToObj(k -> assemble(study.problems().get(k), spaces.get(k), k == 0 ? kept : null, backend, effort))
                .toList();
        return effort.timed(Effort.Phase.DATA, () -> Model.on(backend, problems));
    }

    private static DiscreteProblem assemble(
            Problem problem, FlowSpace space, @Nullable Supplier<SmoothData> data, Backend backend, Effort effort) {
        StokesMatrices stokes = effort.timed(
                Effort.Phase.MATRICES,
                () -> StokesMatrices.assemble(
                        space, problem.flow().viscosity(), problem.flow().plateDrag()));
        return effort.timed(Effort.Phase.DATA, () -> {
            CellMoments moments = backend.team().together(() -> CellMoments.on(backend, problem.fields(), space, data));
            effort.add(Effort.Phase.SAMPLING, moments.secondsOnCard());
            effort.add(Effort.Phase.DATA, -moments.secondsOnCard());
            return DiscreteProblem.assemble(problem, stokes, moments);
        });
    }

    /** That of the first experiment. */
    public Solution solution() {
        return solutions.get(0);
    }

    /** A process has only a part of the mesh, so it keeps nothing for the next one. */
    Legacy legacy() {
        return model.space().subdomain() == null
                ? new Legacy(model.stokes().problem.cells().smooth(), system.groundwork())
                : Legacy.NONE;
    }

    /** What this process has of an experiment's solution. */
    Solution own(int experiment) {
        return solutions.get(experiment).on(model.experiments().get(experiment).stokes().space);
    }

    /** The estimators' and the cost's integrals, for each experiment. */
    public List<Integrals> integrals() {
        return IntStream.range(0, solutions.size())
                .mapToObj(k -> CellResiduals.of(system, model.at(residual.at()), residual, k))
                .toList();
    }

    /** The sum of the objectives, as outputs give it. */
    public double objective(List<Integrals> integrals) {
        List<List<Linearization>> parts = model.at(residual.at()).parts();
        return IntStream.range(0, parts.size())
                .mapToDouble(k -> parts.get(k).stream()
                        .mapToDouble(part -> part.reportedValue(integrals.get(k)))
                        .sum())
                .sum();
    }

    /** The same for the penalties. */
    public double penalty(List<Integrals> integrals) {
        Lagrangian at = model.at(residual.at());
        return residual.at().parameters().keySet().stream()
                        .mapToDouble(block -> block.penalty().reportedValue(() -> at.penalty(block), integrals.get(0)))
                        .sum()
                + (field == null ? 0 : field.cost());
    }

    @Override
    public void close() {
        system.close();
    }
}
