package brinkopt.cli;

import brinkopt.adapt.AdaptiveLoop;
import brinkopt.adapt.Column;
import brinkopt.adapt.Device;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.error.BrinkoptException;
import brinkopt.error.ResourceException;
import brinkopt.io.problem.ProblemFile;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Times whole solves of real size on each device, as the lines of a Markdown table. */
final class Benchmark {
    /** With Taylor-Hood elements and a control on each cell, for each square and each cube of the mesh. */
    private static final double UNKNOWNS_A_SQUARE = 20;

    private static final double UNKNOWNS_A_CUBE = 56;

    /** Both devices stop at the solver's tolerance, so their costs agree at least this well. */
    private static final double COST_TOLERANCE = 1e-6;

    /** The first run compiles Java and kernels, so the last one counts. */
    private static final int RUNS = 2;

    private static final String PROBLEM = """
            boundary = {right = {outflow = true}}
            control = {alpha = 1e-3, lower = 0, upper = 10}
            """;

    private final Map<String, Device.Choice> devices;
    private final Consumer<String> lines;
    private boolean sound = true;

    /** The others are compared with the first device. */
    Benchmark(Map<String, Device.Choice> devices, Consumer<String> lines) {
        this.devices = devices;
        this.lines = lines;
    }

    /** Solves with about a quarter of these unknowns and with all, in 2D and 3D. False if a solve went wrong. */
    boolean run(int unknowns) {
        lines.accept("| problem | unknowns | device | Newton steps | iterations | seconds | on the host | speed-up |");
        lines.accept("| --- | --- | --- | --- | --- | --- | --- | --- |");
        for (int size : new int[] {unknowns / 4, unknowns}) {
            time("square", Math.sqrt(size / UNKNOWNS_A_SQUARE), "]");
            time("cube", Math.cbrt(size / UNKNOWNS_A_CUBE), ", x*z]");
        }
        return sound;
    }

    private void time(String shape, double side, String third) {
        long cells = Math.max(2, Math.round(side));
        List<String> settings = List.of(
                "mesh.shape=" + shape,
                "mesh.cells=" + cells,
                "flow.force=[9*y, 20*sin(3*x)" + third,
                "target.velocity=[-y, x" + third);
        Step first = null;
        for (Map.Entry<String, Device.Choice> device : devices.entrySet()) {
            String start = "| " + shape + " " + cells + " | ";
            try {
                Step step = Memory.guarded(() -> solve(settings, device.getValue()));
                first = first == null ? step : first;
                lines.accept(start + row(device.getKey(), step, first));
            } catch (BrinkoptException e) {
                // A problem may be too large for this machine, which is no fault.
                sound &= e instanceof ResourceException
                        && String.valueOf(e.getMessage()).contains("memory");
                lines.accept(start + "| " + device.getKey() + " | " + e.getMessage() + " |");
            }
        }
    }

    private String row(String device, Step step, Step first) {
        double seconds = step.figures().get(Column.SECONDS_SOLVE);
        double difference =
                Math.abs(step.figures().get(Column.COST) / first.figures().get(Column.COST) - 1);
        sound &= difference <= COST_TOLERANCE;
        return Text.format(
                "%.0f | %s | %.0f | %.0f | %.3f | %.3f | %s |",
                step.figures().get(Column.NDOF),
                device,
                step.figures().get(Column.NEWTON_ITERATIONS),
                step.figures().get(Column.LINEAR_ITERATIONS),
                seconds,
                step.secondsHost(),
                difference <= COST_TOLERANCE
                        ? Text.format("%.1f", first.figures().get(Column.SECONDS_SOLVE) / seconds)
                        : Text.format("FAILED: the cost differs by %.1e", difference));
    }

    private static Step solve(List<String> settings, Device.Choice choice) {
        Study study = ProblemFile.parse(Path.of("benchmark"), PROBLEM, settings, note -> {})
                .study();
        try (Device device = Device.open(choice, note -> {})) {
            for (int run = 1; run < RUNS; run++) {
                new AdaptiveLoop(study, device).run(step -> {});
            }
            return new AdaptiveLoop(study, device).run(step -> {});
        }
    }
}
