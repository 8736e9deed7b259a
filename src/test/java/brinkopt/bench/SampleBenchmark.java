package brinkopt.bench;

import brinkopt.Media;
import brinkopt.Problems;
import brinkopt.adapt.Column;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.io.problem.ProblemFile;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Stopwatch;
import brinkopt.runtime.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Recovers a smooth sample in the cube from three experiments of 32³ noisy voxels each. */
public final class SampleBenchmark {
    private static final int ROWS = 32;

    private SampleBenchmark() {}

    /** The argument is the cells a side of the recovery's mesh. The data come from a finer one. */
    public static void main(String[] arguments) throws IOException {
        Path file = Media.sample(Files.createDirectories(Path.of("out", "benchmark-sample")), 3, 24, ROWS, 3, 1);
        Study study = ProblemFile.read(
                        file, List.of("mesh.cells=" + (arguments.length > 0 ? arguments[0] : "16")), note -> {})
                .study();
        Stopwatch watch = Stopwatch.start();
        Step step = Problems.last(study);
        System.out.println(Text.format(
                "%s unknowns, %s Newton steps, %s iterations, %.0f s, %.0f MB; the error of log10 u is %.3f",
                step.figures().text(Column.NDOF),
                step.figures().text(Column.NEWTON_ITERATIONS),
                step.figures().text(Column.LINEAR_ITERATIONS),
                watch.seconds(),
                Memory.peakMegabytes().orElse(Double.NaN),
                Media.error(step.solution())));
    }
}
