package brinkopt.adapt;

import brinkopt.error.ConvergenceException;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.kernels.Integrals;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Model;
import brinkopt.model.results.Channel;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.Design;
import brinkopt.model.statement.ExactSolution;
import brinkopt.optimize.Effort;
import brinkopt.optimize.Optimizer;
import brinkopt.optimize.SecondOrderCheck;
import brinkopt.optimize.SolverSettings;
import brinkopt.runtime.DoubleList;
import brinkopt.runtime.Stopwatch;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Solve, estimate, mark, refine. */
public final class AdaptiveLoop {
    /** A fit that was drawn to a stray may hide a second one, but seldom a third. */
    private static final int MOST_REVISIONS = 2;

    /** With what has been learnt so far. */
    private Study study;

    private final Device device;
    private final Stopwatch clock = Stopwatch.start();
    private final Consumer<String> progress;
    private final DoubleList descent = new DoubleList();
    private List<Solution> start = List.of();
    private double secondsBefore;
    private double secondsOnCard;

    /** That of the last mesh that was solved on. */
    private Legacy legacy = Legacy.NONE;

    public AdaptiveLoop(Study study, Device device) {
        this(study, device, standing -> {});
    }

    /** The listener hears where each solve stands, before each of its Newton steps. */
    public AdaptiveLoop(Study study, Device device, Consumer<String> progress) {
        this.progress = progress;
        this.study = study;
        this.device = device;
        device.require(study.solver().method());
    }

    /** The first solve starts from these flows, one for each experiment, or from none. */
    public AdaptiveLoop startingFrom(List<Solution> earlier) {
        start = earlier;
        return this;
    }

    /** Runs to the end, and hands each step to the listener as it is finished. Returns the last one. */
    public Step run(Consumer<Step> listener) {
        return run(null, listener);
    }

    /** The same after a step that an earlier run finished, if there is one. */
    public Step run(@Nullable Step done, Consumer<Step> listener) {
        secondsBefore = done == null ? 0 : done.figures().get(Column.SECONDS_TOTAL);
        study = done == null ? study : Lessons.of(done.study()).appliedTo(study);
        Arrays.stream(done == null ? new double[0] : done.descent()).forEach(descent::add);
        if (done != null && endsAt(done)) {
            // A run that was cut off may have solved that mesh only roughly.
            Step exact = study.solver().rough()
                    ? solve(Stage.again(done), study.solver().exact())
                    : done;
            if (exact.equals(done) || exact.figures().get(Column.NEWTON_ITERATIONS) == 0) {
                return done;
            }
            listener.accept(exact);
            return exact;
        }
        return runStages(
                done == null ? Stage.first(study).startingFrom(start) : Stage.after(study, done, Legacy.NONE),
                (stage, step) -> listener.accept(step));
    }

    /** The time so far of the work that a card takes off the host, whichever backend has done it. */
    public double secondsOnCard() {
        return secondsOnCard;
    }

    /** Of a finished step, as far as it is asked for. */
    public Review review(Step step, boolean margin, boolean errorBars) {
        Design design = step.study().problem().control().design();
        return !margin && !errorBars && design == null
                ? Review.NONE
                : device.run(step.solution().space().ndof(), backend -> {
                    List<Solution> flows = errorBars && !margin ? ErrorBars.flowsToUse(step) : step.solutions();
                    Stage stage = new Stage(
                            step.figures().step(),
                            flows.stream().map(Solution::space).toList(),
                            List.of(),
                            Legacy.NONE,
                            0);
                    Model model = MeshSolve.model(step.study(), stage, backend, new Effort(standing -> {}));
                    return new Review(
                            margin
                                    ? SecondOrderCheck.of(model, iterate(model, step.solutions()), study.solver())
                                    : null,
                            errorBars ? ErrorBars.of(step, model, iterate(model, flows)) : ErrorBars.NONE,
                            design == null ? Double.NaN : cutCost(step, design, model));
                });
    }

    private double cutCost(Step step, Design design, Model model) {
        double[] cut = Channel.of(design, step.solution()).cut(step.study().problem(), step.solutions());
        try {
            return Optimizer.costOf(
                    model,
                    study.solver(),
                    iterate(
                            model,
                            step.solutions().stream()
                                    .map(each -> new Solution(each.space(), each.flow(), cut, true))
                                    .toList()));
        } catch (ConvergenceException e) {
            return Double.NaN;
        }
    }

    private static Iterate iterate(Model model, List<Solution> solutions) {
        List<Solution> own = IntStream.range(0, solutions.size())
                .mapToObj(k -> solutions.get(k).on(model.experiments().get(k).stokes().space))
                .toList();
        VectorPool.Lease memory = model.lease();
        return model.iterate(
                memory.copyOf(own.stream()
                        .flatMapToDouble(each -> Arrays.stream(each.flow()))
                        .toArray()),
                memory.copyOf(own.get(0).control()),
                1,
                memory);
    }

    /** Runs from a stage, for a listener that also wants the stages. */
    Step runStages(Stage first, BiConsumer<Stage, Step> listener) {
        Stage stage = first;
        while (true) {
            Step step = solve(stage);
            listener.accept(stage, step);
            if (endsAt(step)) {
                return step;
            }
            stage = Stage.after(study, step, legacy);
            legacy = Legacy.NONE;
        }
    }

    /** Noisy data also end the loop when nothing is left that they could resolve. */
    boolean endsAt(Step step) {
        return study.refinement().endsAt(step.figures())
                || (study.problem().control().resolution() != null
                        && study.refinement().strategy() == Refinement.Strategy.ADAPTIVE
                        && Arrays.stream(step.indicators()).allMatch(indicator -> indicator == 0));
    }

    /** Only a mesh between the first and the last may be solved roughly. A solve that teaches something is repeated. */
    private Step solve(Stage stage) {
        boolean rough = study.solver().rough()
                && !stage.guesses().isEmpty()
                && !study.refinement().isLast(stage.step(), (double) stage.ndof());
        Step step = solve(stage, rough ? study.solver() : study.solver().exact());
        for (int round = 0; round < MOST_REVISIONS; round++) {
            Lessons lessons = Lessons.from(step);
            if (lessons.numbers().isEmpty()) {
                break;
            }
            study = lessons.appliedTo(study);
            step = solve(
                            lessons.movesWall() ? Stage.moved(study, step) : Stage.again(step),
                            rough ? study.solver() : study.solver().exact())
                    .after(step);
        }
        return rough && endsAt(step)
                ? solve(Stage.again(step), study.solver().exact()).after(step)
                : step;
    }

    private Step solve(Stage stage, SolverSettings settings) {
        MemoryEstimate.requireRoom(study, stage, device.team());
        return device.run(stage.ndof(), backend -> {
            try (MeshSolve solve = MeshSolve.of(
                    study.with(settings),
                    stage,
                    backend,
                    standing -> progress.accept("step " + stage.step() + ": " + standing))) {
                legacy = solve.legacy();
                study = solve.field() == null
                        ? study
                        : Lessons.of(solve.field().smoothness()).appliedTo(study);
                return estimate(stage, solve);
            }
        });
    }

    private Step estimate(Stage stage, MeshSolve solve) {
        FlowSpace space = stage.space();
        // The estimators may solve a system of their own, which is no part of the solve.
        int iterations = solve.system().effort().linearIterations();
        double onCard = solve.system().effort().secondsOnCard(study.solver().method());
        Stopwatch integrating = Stopwatch.start();
        List<Integrals> integrals = solve.integrals();
        secondsOnCard += onCard + integrating.seconds();
        Arrays.stream(solve.system().effort().costs()).forEach(descent::add);
        Estimate estimate = study.refinement().estimator().estimate(solve, integrals);
        double misfit = solve.objective(integrals);
        Map<Column, Double> row = new EnumMap<>(Column.class);
        row.put(Column.STEP, (double) stage.step());
        row.put(Column.CELLS, (double) space.mesh().cellCount());
        row.put(Column.VERTICES, (double) space.mesh().vertexCount());
        row.put(Column.NDOF, (double) stage.ndof());
        row.put(Column.NEWTON_ITERATIONS, (double) solve.system().effort().newtonSteps());
        row.put(Column.LINEAR_ITERATIONS, (double) iterations);
        row.put(Column.COST, misfit + solve.penalty(integrals));
        row.put(Column.MISFIT, Math.sqrt(2 * misfit));
        row.put(Column.CONTROL_NORM, solve.solution().controlNorm());
        row.put(Column.ESTIMATOR_STATE, estimate.state());
        row.put(Column.ESTIMATOR_ADJOINT, estimate.adjoint());
        row.put(Column.ESTIMATOR_CONTROL, estimate.control());
        row.put(Column.ESTIMATOR, estimate.total());
        ExactSolution exact = study.problem().exact();
        if (exact != null) {
            Errors errors = Errors.of(solve.own(0), exact);
            row.put(Column.ERROR_VELOCITY, errors.velocity());
            row.put(Column.ERROR_PRESSURE, errors.pressure());
            row.put(Column.ERROR_ADJOINT_VELOCITY, errors.adjointVelocity());
            row.put(Column.ERROR_ADJOINT_PRESSURE, errors.adjointPressure());
            row.put(Column.ERROR_CONTROL, errors.control());
            row.put(Column.ERROR, errors.total());
            row.put(Column.EFFECTIVITY, estimate.total() / errors.total());
        }
        row.put(Column.SECONDS_SOLVE, solve.seconds());
        row.put(Column.SECONDS_TOTAL, secondsBefore + clock.seconds());
        return new Step(
                study,
                new Figures(row),
                solve.solutions(),
                estimate.indicators(),
                solve.seconds() - onCard,
                solve.system().effort().factorizations(),
                descent.toArray());
    }
}
