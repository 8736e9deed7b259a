package brinkopt.adapt;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.api.Optimization;
import brinkopt.api.Result;
import brinkopt.linalg.cpu.CpuBackend;
import brinkopt.optimize.Effort;
import brinkopt.optimize.linear.Method;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** seconds_host and peak_mb. */
class HostTimeTest {
    @TempDir
    Path out;

    private double reported(String key) throws IOException {
        Matcher found =
                Pattern.compile('"' + key + "\" : ([-+.\\dE]+)").matcher(Files.readString(out.resolve("summary.json")));
        assertTrue(found.find(), key);
        return Double.parseDouble(found.group(1));
    }

    @Test
    void theSummaryKeepsItWhenAFinishedRunIsResumed() throws IOException {
        String settings = "refinement.steps=2 solver.backend=cpu";
        Run.on("solve", "configs/l-shape.toml", settings, "--out", out).succeeded();
        double host = reported("seconds_host");
        String history = Files.readString(out.resolve("history.csv"));
        assertTrue(host > 0 && host < reported("seconds_solve"));
        assertTrue(history.lines().findFirst().orElseThrow().endsWith(",seconds_solve,seconds_total"));
        Files.delete(out.resolve("summary.json"));
        Run.on("solve", "configs/l-shape.toml", settings, "--out", out, "--resume")
                .succeeded();
        assertEquals(host, reported("seconds_host"));
        assertEquals(history, Files.readString(out.resolve("history.csv")));
        if (System.getProperty("os.name").equals("Linux")) {
            assertTrue(reported("peak_mb") > 20 && reported("peak_mb") < 1e5);
        }
    }

    @Test
    void aCallbackCountsAsTimeOnTheHost() throws IOException {
        Path file = Files.writeString(out.resolve("channel.toml"), Problems.CHANNEL);
        AtomicInteger calls = new AtomicInteger();
        Result result = Optimization.fromFile(file)
                .set("solver.backend", "cpu")
                .threads(1)
                .force(point -> {
                    calls.incrementAndGet();
                    for (long end = System.nanoTime() + 200_000; System.nanoTime() < end; ) {
                        LockSupport.parkNanos(200_000);
                    }
                    return new double[2];
                })
                .run();
        // The solve samples each point once, and the estimator once more.
        assertTrue(calls.get() >= 2 * 6400);
        assertTrue(result.secondsHost() > 6400 * 2e-4, result.secondsHost() + " s");
    }

    @Test
    void formulasLeaveTheHostAndADirectSolverStays() {
        Study study = Problems.config("l-shape", "mesh.cells=4");
        try (MeshSolve solve = MeshSolve.of(study, Stage.first(study), new CpuBackend())) {
            Effort effort = solve.system().effort();
            double always = effort.seconds(Effort.Phase.SAMPLING)
                    + effort.seconds(Effort.Phase.UPDATES)
                    + effort.seconds(Effort.Phase.STEPS)
                    + effort.seconds(Effort.Phase.RESIDUALS);
            assertTrue(effort.seconds(Effort.Phase.SAMPLING) > 0 && effort.seconds(Effort.Phase.DATA) > 0);
            assertEquals(always, effort.secondsOnCard(Method.DIRECT));
            assertEquals(always + effort.seconds(Effort.Phase.LINEAR), effort.secondsOnCard(Method.GMRES));
        }
    }
}
