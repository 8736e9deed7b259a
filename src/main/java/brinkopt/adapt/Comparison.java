package brinkopt.adapt;

import brinkopt.error.ConvergenceException;
import brinkopt.error.ResourceException;
import brinkopt.fem.Interval;
import brinkopt.fem.Projection;
import brinkopt.fem.Region;
import brinkopt.formula.Field;
import brinkopt.formula.FormulaField;
import brinkopt.formula.Formulas;
import brinkopt.linalg.Backend;
import brinkopt.linalg.DeviceFailure;
import brinkopt.mesh.Shape;
import brinkopt.model.statement.Problem;
import brinkopt.optimize.Effort;
import brinkopt.optimize.SolverSettings;
import brinkopt.optimize.linear.Footprint;
import brinkopt.optimize.linear.Method;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import brinkopt.runtime.Stopwatch;
import brinkopt.runtime.TimeLimitException;
import brinkopt.sparse.Kernels;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Solves meshes of one adaptive loop with several methods on several backends, each from the same start. */
public final class Comparison {
    /** The JIT has compiled a method's kernels after this long, or after this many small solves. */
    private static final double WARM_UP_SECONDS = 2;

    private static final int WARM_UP_ROUNDS = 10;

    /** A solve is repeated for this long, within these counts. One past LONG is not repeated. */
    private static final double ENOUGH_SECONDS = 1;

    private static final int FEWEST_SOLVES = 3;
    private static final int MOST_SOLVES = 9;
    private static final double LONG_SECONDS = 10;

    /** Adaptive meshes grow by a tenth or so, so one counts as twice the last from this factor on. */
    private static final double DOUBLED = 1.9;

    /**
     * What is compared.
     *
     * @param steps whose meshes are taken. Without any, those whose sizes double, and the last
     * @param timeLimit for one solve, in seconds
     */
    public record Plan(List<Method> methods, @Nullable IntPredicate steps, double timeLimit) {}

    private final Study study;
    private final @Nullable IntPredicate steps;
    private final List<Method> methods;
    private final List<Device> devices;
    private final double timeLimit;
    private final Set<List<Object>> exhausted = new HashSet<>();
    private double @Nullable [] reference;
    private long lastSize;

    /** The first device runs the loop that makes the meshes. */
    public Comparison(Study study, Plan plan, List<Device> devices) {
        this.study = study;
        this.devices = devices;
        methods = plan.methods;
        steps = plan.steps;
        timeLimit = plan.timeLimit;
        devices.forEach(device -> methods.forEach(device::require));
    }

    /** Those of an earlier run's trials whose meshes have all that this comparison would give them, and no others. */
    public List<Trial> finished(List<Trial> earlier) {
        List<String> wanted = devices.stream()
                .flatMap(device -> methods.stream().map(method -> method + device.name()))
                .toList();
        return earlier.stream()
                .collect(Collectors.groupingBy(Trial::step, TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .filter(mesh -> mesh.stream()
                        .map(trial -> trial.method() + trial.backend())
                        .toList()
                        .equals(wanted))
                .flatMap(List::stream)
                .toList();
    }

    /** Passes over the meshes of some steps that are done. Returns the loop's last step. */
    public Step run(IntPredicate done, Consumer<Trial> listener) {
        Stage first = Stage.first(study);
        warmUp();
        AdaptiveLoop loop = new AdaptiveLoop(study, devices.get(0));
        return loop.runStages(first, (stage, step) -> {
            long size = stage.ndof();
            if (steps != null
                    ? steps.test(stage.step())
                    : (double) size >= DOUBLED * (double) lastSize || loop.endsAt(step)) {
                lastSize = size;
                reference = null;
                for (Device device : done.test(stage.step()) ? List.<Device>of() : devices) {
                    methods.forEach(method -> listener.accept(attempt(stage, method, device)));
                }
            }
        });
    }

    /** Lets the JVM compile each method's code, on a small problem of the same kind. */
    private void warmUp() {
        int d = study.problem().mesh().dimension();
        Formulas formulas = new Formulas(d, Map.of());
        Field swirl = new FormulaField(
                "warm-up",
                Stream.of("-900*y", "900*x", "90*x*y")
                        .limit(d)
                        .map(formulas::parse)
                        .toList());
        Problem problem = new Problem(
                d == 2 ? Shape.SQUARE.mesh(16) : Shape.CUBE.mesh(5),
                new Problem.Flow(
                        1,
                        Math.min(study.problem().flow().density(), 1e-3),
                        swirl,
                        List.of(),
                        false,
                        Double.POSITIVE_INFINITY),
                new Problem.Target(FormulaField.constant("warm-up", new double[d]), Region.EVERYWHERE),
                new Problem.Control(
                        new Projection(1, new Interval(0.1, 1)),
                        FormulaField.constant("warm-up", 0),
                        Region.EVERYWHERE),
                null);
        for (Device device : devices) {
            for (Method method : methods) {
                Study small = new Study(
                        problem, study.discretization(), Refinement.NONE, SolverSettings.DEFAULT.with(method));
                Stopwatch watch = Stopwatch.start();
                for (int round = 0;
                        round < WARM_UP_ROUNDS && device.team().largest(watch.seconds()) < WARM_UP_SECONDS;
                        round++) {
                    new AdaptiveLoop(small, device).run(step -> {});
                }
            }
        }
    }

    private Trial attempt(Stage stage, Method method, Device device) {
        Trial.Status status = Trial.Status.SKIPPED;
        Trial.Cost cost = null;
        try {
            if (!exhausted.contains(List.of(method, device))) {
                cost = repeated(stage, method, device);
                status = Trial.Status.CONVERGED;
                if (device.isShared() && device.team().largest(cost.times().median()) > timeLimit) {
                    exhausted.add(List.of(method, device));
                }
            }
        } catch (ConvergenceException e) {
            status = Trial.Status.NOT_CONVERGED;
        } catch (ResourceException | TimeLimitException e) {
            if (device.isShared() || (e.getCause() instanceof DeviceFailure failure && !failure.isOutOfMemory())) {
                throw e;
            }
            status = e instanceof ResourceException ? Trial.Status.OUT_OF_MEMORY : Trial.Status.OUT_OF_TIME;
            exhausted.add(List.of(method, device));
        }
        return new Trial(stage.step(), stage.ndof(), method, device.name(), device.hardware(), status, cost);
    }

    /** The first solve gives all but the times. If it is short it is only the warm-up for those. */
    private Trial.Cost repeated(Stage stage, Method method, Device device) {
        Trial.Cost first = solve(stage, method, device, true);
        double seconds = device.team().largest(first.times().median());
        List<double[]> solves = new ArrayList<>();
        if (seconds > ENOUGH_SECONDS) {
            solves.add(new double[] {first.times().median(), first.times().linear()});
        }
        long count = seconds > LONG_SECONDS
                ? 1
                : Math.max(FEWEST_SOLVES, Math.min(MOST_SOLVES, Math.round(ENOUGH_SECONDS / seconds)));
        while (solves.size() < count) {
            Trial.Times times = solve(stage, method, device, false).times();
            solves.add(new double[] {times.median(), times.linear()});
        }
        return new Trial.Cost(
                first.newtonSteps(),
                first.linearIterations(),
                Trial.Times.of(solves),
                first.bytes(),
                first.factorEntries(),
                first.difference());
    }

    private Trial.Cost solve(Stage stage, Method method, Device device, boolean first) {
        Supplier<Trial.Cost> trial = () -> device.run(stage.ndof(), backend -> measure(stage, method, backend, first));
        // One process cannot stop alone, so a team finishes the solve that runs out of time.
        return Memory.guarded(device.isShared() ? trial : () -> Parallel.within(timeLimit, trial));
    }

    private Trial.Cost measure(Stage stage, Method method, Backend backend, boolean first) {
        long before = first ? Memory.live() + backend.deviceBytes() : 0;
        try (MeshSolve solve = MeshSolve.of(study.with(study.solver().exact().with(method)), stage.fresh(), backend)) {
            Footprint footprint = solve.system().footprint();
            long bytes = first ? Memory.live() + backend.deviceBytes() - before + footprint.nativeBytes() : 0;
            Effort effort = solve.system().effort();
            return new Trial.Cost(
                    effort.newtonSteps(),
                    effort.linearIterations(),
                    Trial.Times.of(List.of(new double[] {solve.seconds(), effort.seconds(Effort.Phase.LINEAR)})),
                    (long) backend.team().sum((double) Math.max(bytes, 0)),
                    footprint.factorEntries(),
                    first ? distance(solve.solution().flow()) : 0);
        }
    }

    private double distance(double[] flow) {
        double[] first = reference == null ? flow : reference;
        reference = first;
        double[] difference = flow.clone();
        Kernels.PLAIN.axpy(-1, first, 0, difference, 0, flow.length);
        double squared = Kernels.PLAIN.dot(difference, 0, difference, 0, flow.length);
        return squared == 0 ? 0 : Math.sqrt(squared / Kernels.PLAIN.dot(first, 0, first, 0, flow.length));
    }
}
