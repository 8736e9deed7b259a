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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Solves each mesh of one adaptive loop with several methods on several backends, each from the same start. */
public final class Comparison {
    /** The JIT has compiled a method's kernels after this long, or after this many small solves. */
    private static final double WARM_UP_SECONDS = 2;

    private static final int WARM_UP_ROUNDS = 10;

    private final Study study;
    private final List<Method> methods;
    private final List<Device> devices;
    private final double timeLimit;
    private final Set<List<Object>> exhausted = new HashSet<>();
    private double @Nullable [] reference;

    /** The first device runs the loop that makes the meshes. The time limit is for one solve, in seconds. */
    public Comparison(Study study, List<Method> methods, List<Device> devices, double timeLimit) {
        this.study = study;
        this.methods = methods;
        this.devices = devices;
        this.timeLimit = timeLimit;
        devices.forEach(device -> methods.forEach(device::require));
    }

    /** Returns the loop's last step. */
    public Step run(Consumer<Trial> listener) {
        Stage first = Stage.first(study);
        warmUp();
        return new AdaptiveLoop(study, devices.get(0)).runStages(first, (stage, step) -> {
            reference = null;
            devices.forEach(device -> methods.forEach(method -> listener.accept(attempt(stage, method, device))));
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
                new Problem.Flow(1, Math.min(study.problem().flow().density(), 1e-3), swirl, List.of()),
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
                Supplier<Trial.Cost> trial =
                        () -> device.run(stage.space().ndof(), backend -> measure(stage, method, backend));
                // One process cannot stop alone, so a team finishes the solve that runs out of time.
                cost = Memory.guarded(device.isShared() ? trial : () -> Parallel.within(timeLimit, trial));
                status = Trial.Status.CONVERGED;
                if (device.isShared() && device.team().largest(cost.seconds()) > timeLimit) {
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
        return new Trial(stage.step(), stage.space().ndof(), method, device.name(), device.hardware(), status, cost);
    }

    private Trial.Cost measure(Stage stage, Method method, Backend backend) {
        long before = Memory.live() + backend.deviceBytes();
        try (MeshSolve solve = MeshSolve.of(study.with(study.solver().exact().with(method)), stage.fresh(), backend)) {
            Footprint footprint = solve.system().footprint();
            long bytes = Memory.live() + backend.deviceBytes() - before + footprint.nativeBytes();
            return new Trial.Cost(
                    solve.system().effort(),
                    solve.seconds(),
                    (long) backend.team().sum((double) Math.max(bytes, 0)),
                    footprint.factorEntries(),
                    distance(solve.solution().flow()));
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

    /** For each pair of an iterative and a direct contender, from which size on the iterative one stays ahead. */
    public static List<String> verdicts(List<Trial> trials) {
        Map<String, List<Trial>> byContender = trials.stream()
                .collect(Collectors.groupingBy(Trial::contender, LinkedHashMap::new, Collectors.toList()));
        List<String> verdicts = new ArrayList<>();
        for (List<Trial> iterative : byContender.values()) {
            for (List<Trial> direct : byContender.values()) {
                if (iterative.get(0).method().isIterative()
                        && !direct.get(0).method().isIterative()
                        && !direct.get(0).backend().equals("cuda")) {
                    verdicts.add(verdict(iterative, direct));
                }
            }
        }
        return verdicts;
    }

    private static String verdict(List<Trial> iterative, List<Trial> direct) {
        int count = Math.min(iterative.size(), direct.size());
        while (count > 1
                && iterative.get(count - 1).cost() == null
                && direct.get(count - 1).cost() == null) {
            count--;
        }
        int from = count;
        while (from > 0 && seconds(iterative.get(from - 1)) < seconds(direct.get(from - 1))) {
            from--;
        }
        String pair = iterative.get(0).contender() + " is faster than "
                + direct.get(0).contender();
        if (from == count) {
            return pair.replace(" is ", " is not ") + " at "
                    + iterative.get(count - 1).ndof() + " unknowns.";
        }
        return pair + (from == 0 ? " on every mesh," : "") + " from "
                + iterative.get(from).ndof() + " unknowns on.";
    }

    private static double seconds(Trial trial) {
        return trial.cost() == null ? Double.POSITIVE_INFINITY : trial.cost().seconds();
    }
}
