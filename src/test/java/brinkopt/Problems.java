package brinkopt;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.adapt.AdaptiveLoop;
import brinkopt.adapt.Column;
import brinkopt.adapt.Device;
import brinkopt.adapt.Stage;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.io.problem.ProblemFile;
import brinkopt.model.discrete.DiscreteProblem;
import brinkopt.runtime.Parallel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/** Loads and solves problems for tests, on the CPU. */
public final class Problems {
    public static final String CHANNEL = """
            [mesh]
            shape = "square"
            cells = 4
            [flow]
            viscosity = 0.5
            [boundary.left]
            velocity = ["4*y*(1-y)", 0]
            [boundary.right]
            outflow = true
            [target]
            velocity = ["4*y*(1-y) * (1 + 0.5*sin(pi*x)*(1-2*y))", 0]
            [control]
            alpha = 1e-4
            lower = 0
            upper = 4
            """;

    private Problems() {}

    /** A file of configs/ with overrides that are separated by spaces. */
    public static Study config(String name, String overrides) {
        return ProblemFile.read(Path.of("configs", name + ".toml"), split(overrides), note -> {})
                .study();
    }

    /** The flow of a file of configs/ for a given control. */
    public static Study simulation(String name, String overrides, String control) {
        return ProblemFile.readForSimulation(
                        Path.of("configs", name + ".toml"), split(overrides), control, null, note -> {})
                .study();
    }

    public static Study parse(String text, String overrides) {
        return ProblemFile.parse(Path.of("configs", "test.toml"), text, split(overrides), note -> {})
                .study();
    }

    public static List<String> split(String overrides) {
        return overrides.isBlank() ? List.of() : List.of(overrides.strip().split(" +"));
    }

    public static List<Step> run(Study study) {
        return run(study, Device.Choice.CPU, 2);
    }

    public static List<Step> run(Study study, Device.Choice choice, int threads) {
        List<Step> steps = new ArrayList<>();
        try (Device device = Device.open(choice, note -> {})) {
            Parallel.with(threads, () -> new AdaptiveLoop(study, device).run(steps::add));
        }
        return steps;
    }

    public static Step last(Study study) {
        List<Step> steps = run(study);
        return steps.get(steps.size() - 1);
    }

    public static DiscreteProblem assemble(Study study) {
        return DiscreteProblem.assemble(study.problem(), Stage.first(study).space());
    }

    /** The least-squares slope of log(column) over log(Ndof), on the steps from {@code first} on. */
    public static double rate(List<Step> steps, int first, Column column) {
        var fit = new SimpleRegression();
        for (Step step : steps.subList(first, steps.size())) {
            fit.addData(
                    Math.log(step.figures().get(Column.NDOF)),
                    Math.log(step.figures().get(column)));
        }
        return fit.getSlope();
    }

    public static double[] random(Random random, int size) {
        return random.doubles(size, -1, 1).toArray();
    }

    public static double largest(double[] values) {
        return Arrays.stream(values).map(Math::abs).max().orElse(0);
    }

    /** Asserts agreement relative to the largest entry. */
    public static void assertClose(double[] expected, double[] actual, double tolerance) {
        assertTrue(Double.isFinite(largest(expected)));
        assertArrayEquals(expected, actual, tolerance * largest(expected));
    }
}
