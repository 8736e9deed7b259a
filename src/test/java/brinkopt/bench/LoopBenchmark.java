package brinkopt.bench;

import brinkopt.Problems;
import brinkopt.adapt.AdaptiveLoop;
import brinkopt.adapt.Column;
import brinkopt.adapt.Device;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.runtime.Parallel;
import brinkopt.runtime.Stopwatch;
import brinkopt.runtime.Text;
import java.util.List;

/** A whole adaptive loop, first in a cold JVM and then warm, with the share that would stay on the host. */
public final class LoopBenchmark {
    private LoopBenchmark() {}

    public static void main(String[] arguments) {
        Study study = Problems.config(
                arguments[0], String.join(" ", List.of(arguments).subList(1, arguments.length)));
        System.out.println(String.join(" ", arguments) + "\nrun   meshes     ndof  newton  linear   total  on host");
        for (String name : List.of("cold", "warm", "warm")) {
            Parallel.with(Runtime.getRuntime().availableProcessors(), () -> run(name, study));
        }
    }

    private static Step run(String name, Study study) {
        double[] sums = new double[2];
        Stopwatch watch = Stopwatch.start();
        try (Device device = Device.open(Device.Choice.CPU, note -> {})) {
            AdaptiveLoop loop = new AdaptiveLoop(study, device);
            Step last = loop.run(step -> {
                sums[0] += step.figures().get(Column.NEWTON_ITERATIONS);
                sums[1] += step.figures().get(Column.LINEAR_ITERATIONS);
            });
            double total = watch.seconds();
            System.out.println(Text.format(
                    "%s%8d%9.0f%8.0f%8.0f%8.2f%8.0f%%",
                    name,
                    last.figures().step() + 1,
                    last.figures().get(Column.NDOF),
                    sums[0],
                    sums[1],
                    total,
                    100 * (1 - loop.secondsOnCard() / total)));
            return last;
        }
    }
}
