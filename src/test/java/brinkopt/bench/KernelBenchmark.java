package brinkopt.bench;

import brinkopt.Problems;
import brinkopt.adapt.Stage;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.runtime.Parallel;
import brinkopt.runtime.Stopwatch;
import brinkopt.runtime.Text;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import java.util.Random;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * The fine-level kernels against the triad a = b + s c², on all cores. Each array counts once, as in STREAM. The two
 * take turns, so that both see the same load on the machine.
 */
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 5, time = 1)
public class KernelBenchmark {
    /** JMH sums these over the measured iterations. */
    @State(Scope.Thread)
    @AuxCounters(AuxCounters.Type.EVENTS)
    public static class Traffic {
        private static final int BLOCK = 1 << 16;
        private static final int BLOCKS = 256;

        public double kernelBytes;
        public double kernelSeconds;
        public double triadBytes;
        public double triadSeconds;

        private final double[][][] streams = new double[3][BLOCKS][BLOCK];

        void measure(long bytes, Runnable kernel) {
            kernelSeconds += seconds(kernel);
            kernelBytes += bytes;
            triadSeconds += seconds(() -> Parallel.ranges(
                    BLOCKS,
                    1,
                    (k, end) -> Kernels.FASTEST.addProduct(
                            streams[0][k], 3, streams[1][k], streams[1][k], streams[2][k], BLOCK)));
            triadBytes += 24.0 * BLOCK * BLOCKS;
        }

        private static double seconds(Runnable work) {
            return Parallel.with(Runtime.getRuntime().availableProcessors(), () -> {
                Stopwatch watch = Stopwatch.start();
                work.run();
                return watch.seconds();
            });
        }
    }

    /** Like the triad, each kernel moves hundreds of megabytes on these meshes. */
    @State(Scope.Thread)
    public static class Level {
        @Param({"l-shape 256", "cube 44"})
        public String mesh;

        final Backend backend = new CpuBackend();
        Csr entries;
        Matrix matrix;
        Matrix mass;
        Vector diagonal;
        Vector x;
        Vector y;
        Runnable sweep;

        @Setup
        public void assemble() {
            String[] words = mesh.split(" ");
            FlowSpace space = Stage.first(Problems.config(words[0], "mesh.cells=" + words[1]))
                    .space();
            entries = StokesMatrices.assemble(space, 1, 0).stiffness();
            matrix = backend.matrix(entries, space.width());
            mass = matrix.withValues(entries.values().clone());
            Random random = new Random(1);
            diagonal = backend.vector(Problems.random(random, entries.rows()));
            x = backend.vector(Problems.random(random, space.velocitySize()));
            y = backend.vector(space.velocitySize());
            Backend.Sweep step = new Backend.Sweep(backend.rounded(matrix), single(diagonal), 0, 1.6);
            Vector[] operands = {single(x), single(x), single(y)};
            sweep = () -> backend.relax(step, operands[0], operands[1], null, operands[2]);
        }

        private Vector single(Vector original) {
            Vector copy = backend.vector(original.size(), Precision.SINGLE);
            backend.scale(1, original, copy);
            return copy;
        }

        /** The pattern, one number a row, and so many sets of values and vectors. */
        long bytes(long real, int values, int vectors) {
            return (4 + real * values) * entries.entries() + (4 + real) * entries.rows() + real * vectors * x.size();
        }
    }

    @Benchmark
    public void operator(Level l, Traffic traffic) {
        traffic.measure(
                l.bytes(Double.BYTES, 2, 2), () -> l.backend.multiplyCoupled(l.matrix, l.mass, l.diagonal, l.x, l.y));
    }

    @Benchmark
    public void smoother(Level l, Traffic traffic) {
        traffic.measure(l.bytes(Float.BYTES, 1, 3), l.sweep);
    }

    public static void main(String[] arguments) throws RunnerException {
        OptionsBuilder options = new OptionsBuilder();
        options.include("KernelBenchmark").verbosity(VerboseMode.SILENT).shouldFailOnError(true);
        System.out.println(Kernels.FASTEST.description() + "\nkernel   mesh           GB/s  triad  share");
        for (RunResult result : new Runner(options.build()).run()) {
            System.out.println(Text.format(
                    "%-9s%-13s%6.1f%7.1f%6.0f%%",
                    result.getPrimaryResult().getLabel(),
                    result.getParams().getParam("mesh"),
                    rate(result, "kernel"),
                    rate(result, "triad"),
                    100 * rate(result, "kernel") / rate(result, "triad")));
        }
    }

    private static double rate(RunResult result, String name) {
        var sums = result.getSecondaryResults();
        return sums.get(name + "Bytes").getScore() / sums.get(name + "Seconds").getScore() / 1e9;
    }
}
