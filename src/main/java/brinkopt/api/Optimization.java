package brinkopt.api;

import static java.util.Objects.requireNonNull;

import brinkopt.adapt.AdaptiveLoop;
import brinkopt.adapt.Device;
import brinkopt.adapt.Heartbeat;
import brinkopt.adapt.Review;
import brinkopt.adapt.Step;
import brinkopt.error.ConvergenceException;
import brinkopt.error.InputException;
import brinkopt.error.ResourceException;
import brinkopt.formula.Field;
import brinkopt.formula.PointField;
import brinkopt.io.data.formats.HeldFile;
import brinkopt.io.problem.HeldMesh;
import brinkopt.io.problem.ProblemFile;
import brinkopt.io.problem.Template;
import brinkopt.model.results.Reynolds;
import brinkopt.model.results.Solution;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Kernels;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A problem and the way to solve it. Settings have the keys of a problem file, and functions may take the place of
 * formulas. Of two settings that say the same thing, the later holds. Nothing is read or checked before {@link #run}.
 *
 * <pre>{@code
 * Result result = Optimization.fromFile(Path.of("configs/obstacle.toml"))
 *         .set("refinement.steps", 2)
 *         .onStep(step -> System.out.println(step.cost()))
 *         .run();
 * double u = result.control(1.2, 0.5);
 * }</pre>
 */
public final class Optimization {
    private final @Nullable Path file;
    private final List<String> overrides = new ArrayList<>();
    private final Map<List<String>, IntFunction<Field>> functions = new LinkedHashMap<>();
    private final Map<String, HeldFile> arrays = new LinkedHashMap<>();
    private @Nullable HeldMesh mesh;
    private List<Solution> start = List.of();
    private Consumer<StepFigures> stepListener = step -> {};
    private Consumer<String> noteListener = note -> {};
    private int threads = Runtime.getRuntime().availableProcessors();

    private Optimization(@Nullable Path file) {
        this.file = file;
    }

    /** Starts from a problem file. */
    public static Optimization fromFile(Path file) {
        return new Optimization(requireNonNull(file));
    }

    /** Starts from nothing. Paths are then relative to the working directory. */
    public static Optimization create() {
        return new Optimization(null);
    }

    /** Sets a key of the problem file, as --set does. The value is a number, a flag, a text, a path or a list. */
    public Optimization set(String key, Object value) {
        forget(key);
        overrides.add(key + "=" + toml(value));
        return this;
    }

    private void forget(String key) {
        for (List<String> path : ProblemFile.replacedBy(key)) {
            functions.remove(path);
            arrays.remove(String.join(".", path));
            mesh = path.equals(List.of("mesh", "file")) ? null : mesh;
        }
    }

    /**
     * Adds an array to those that stand for the file of a key, such as target.file, target.magnitude or control.prior.
     * They are
     * read like a NumPy archive: "points" and "velocity", say, and "valid". The last index runs fastest. It is copied.
     */
    public Optimization array(String key, String name, double[] values, int... shape) {
        HeldFile before = arrays.getOrDefault(key, HeldFile.EMPTY);
        forget(key);
        arrays.put(key, before.with(name, values, shape));
        return this;
    }

    /**
     * Sets the mesh, from d coordinates for each point and d + 1 points for each cell, counted from zero. Each named
     * part
     * of the boundary has d points for each of its facets. The arrays are copied.
     */
    public Optimization mesh(int dimension, double[] points, int[] cells, Map<String, int[]> boundaries) {
        Map<String, int[]> copies = new LinkedHashMap<>();
        boundaries.forEach((name, facets) -> copies.put(name, facets.clone()));
        mesh = new HeldMesh(dimension, points.clone(), cells.clone(), copies);
        return this;
    }

    /** Starts from the solution of a like problem on any mesh of the same domain, as in a sweep. */
    public Optimization startFrom(Result earlier) {
        start = earlier.solutions();
        return this;
    }

    /** Sets the force f. */
    public Optimization force(VectorFunction force) {
        return vector(List.of("flow", "force"), force);
    }

    /** Sets the velocity to match. Where it gives NaN, the flow counts as not observed. */
    public Optimization target(VectorFunction velocity) {
        return vector(List.of("target", "velocity"), velocity);
    }

    /** Sets the velocity on a part of the boundary, given by its name or number. */
    public Optimization boundaryVelocity(String name, VectorFunction velocity) {
        return vector(List.of("boundary", name, "velocity"), velocity);
    }

    /** Sets the prior u₀, by a function that several threads call at once. */
    public Optimization prior(ToDoubleFunction<double[]> prior) {
        return scalar(List.of("control", "prior"), prior);
    }

    /**
     * Sets the pressure on a part of the boundary, which is then open. Several threads may call the function at once.
     */
    public Optimization boundaryPressure(String name, ToDoubleFunction<double[]> pressure) {
        return scalar(List.of("boundary", name, "pressure"), pressure);
    }

    /** Sets what is told of each step as soon as it is finished. An exception that it throws ends the run. */
    public Optimization onStep(Consumer<StepFigures> listener) {
        stepListener = listener;
        return this;
    }

    /**
     * Sets what is told of things that are worth knowing but are no errors: why no GPU is used, say, or where a long
     * solve stands.
     */
    public Optimization onNote(Consumer<String> listener) {
        noteListener = listener;
        return this;
    }

    /** Sets the number of threads on the CPU. The default is one a core. */
    public Optimization threads(int count) {
        threads = count;
        return this;
    }

    /**
     * Runs the adaptive loop. It writes no results to disk.
     *
     * @throws InputException if the problem, its mesh or its data cannot be used
     * @throws ResourceException if a GPU, a library or memory is missing
     * @throws ConvergenceException if a solve fails
     * @throws java.util.concurrent.CancellationException if this thread is interrupted
     */
    public Result run() {
        return run(null, null);
    }

    /**
     * Solves the flow for a given control: a formula, or a file. Arrays for the key "control" take its place. It throws
     * what {@link #run} does.
     *
     * @param experiment which flow of several, or null
     */
    public Result simulate(String control, @Nullable String experiment) {
        return run(requireNonNull(control), experiment);
    }

    private Result run(@Nullable String control, @Nullable String experiment) {
        return Parallel.with(
                threads,
                () -> Memory.guarded(() -> {
                    ProblemFile problem = ProblemFile.with(
                            file,
                            overrides,
                            new ProblemFile.Supplies(functions, arrays, mesh),
                            control,
                            experiment,
                            noteListener);
                    Heartbeat heartbeat = new Heartbeat(noteListener, Heartbeat.SECONDS);
                    List<StepFigures> history = new ArrayList<>();
                    try (Device device = Device.open(problem.device(), noteListener)) {
                        AdaptiveLoop loop = new AdaptiveLoop(problem.study(), device, heartbeat).startingFrom(start);
                        Step last = loop.run(step -> {
                            heartbeat.reset();
                            history.add(new StepFigures(step.figures()));
                            stepListener.accept(history.get(history.size() - 1));
                        });
                        Review review = loop.review(last, problem.secondOrderCheck(), problem.errorBars());
                        if (problem.study().problem().flow().density() > 0) {
                            Reynolds.of(problem.study().problem(), last.solution())
                                    .warning()
                                    .ifPresent(noteListener);
                        }
                        return new Result(
                                new Result.Run(
                                        problem,
                                        last,
                                        List.copyOf(history),
                                        review,
                                        device.name(),
                                        device.hardware(),
                                        device.peakMegabytes()),
                                0);
                    }
                }));
    }

    private Optimization scalar(List<String> key, ToDoubleFunction<double[]> function) {
        functions.put(
                key,
                d -> new PointField(
                        String.join(".", key),
                        1,
                        false,
                        () -> (point, value) -> value[0] = function.applyAsDouble(point)));
        return this;
    }

    private Optimization vector(List<String> key, VectorFunction function) {
        String name = String.join(".", key);
        boolean hasGaps = key.get(0).equals("target");
        functions.put(
                key,
                d -> new PointField(name, d, hasGaps, () -> (point, value) -> {
                    double[] given = function.at(point);
                    if (given.length != d) {
                        throw new InputException(
                                name + ": needs " + d + " components on a " + d + "D mesh, not " + given.length);
                    }
                    boolean gap = hasGaps && !Double.isFinite(Kernels.PLAIN.largest(given, 0, d));
                    Arrays.setAll(value, c -> gap ? Double.NaN : given[c]);
                }));
        return this;
    }

    private static String toml(Object value) {
        if (value instanceof Collection<?> items) {
            return items.stream().map(Optimization::toml).collect(Collectors.joining(", ", "[", "]"));
        }
        return value instanceof Number || value instanceof Boolean
                ? value.toString()
                : Template.string(value.toString());
    }
}
