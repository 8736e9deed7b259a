package brinkopt.io;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import brinkopt.Mutations;
import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.Tools;
import brinkopt.fem.FlowSpace;
import brinkopt.io.gmsh.GmshReader;
import brinkopt.io.problem.ProblemFile;
import brinkopt.model.results.Solution;
import brinkopt.runtime.Text;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CheckpointTest {
    private static final Path STORED = Path.of("src/test/resources/checkpoint-1");

    @TempDir
    Path out;

    private List<String> course(String folder) throws IOException {
        return Run.csv(out.resolve(folder).resolve("history.csv")).stream()
                .map(row -> row.get("cells") + " " + row.get("ndof") + " "
                        + Text.format("%.9e", Double.valueOf(row.get("cost"))))
                .toList();
    }

    private Run solve(Object file, String overrides, String folder, Object... more) {
        return Run.on(
                "solve",
                file,
                overrides,
                Stream.concat(Stream.of("--out", out.resolve(folder)), Stream.of(more))
                        .toArray());
    }

    @Tag("long")
    @Test
    void aRunThatIsKilledAtRandomResumesToTheSameEnd() throws Exception {
        solve("configs/l-shape.toml", "refinement.steps=32", "whole").succeeded();
        Random random = new Random(1);
        Path history = out.resolve("broken/history.csv");
        for (int steps = 3; steps < 30; steps += 7) {
            Process process = Tools.brinkopt(
                            List.of(),
                            "solve",
                            "configs/l-shape.toml",
                            "--set",
                            "refinement.steps=32",
                            "--set",
                            "solver.backend=cpu",
                            "--resume",
                            "--out",
                            out.resolve("broken"))
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .start();
            while (process.isAlive()
                    && (!Files.exists(history) || Files.readAllLines(history).size() < steps)) {
                Thread.sleep(2);
            }
            Thread.sleep(random.nextInt(60));
            process.destroyForcibly().waitFor();
            assertEquals(
                    "running", Run.summary(out.resolve("broken")).get("status").asText());
        }
        solve("configs/l-shape.toml", "refinement.steps=32", "broken", "--resume")
                .succeeded();
        assertEquals(course("whole"), course("broken"));
    }

    @Test
    void aSafeguardedRunIsExtendedToTheSameEnd() throws IOException {
        String hard = "mesh.cells=2 control.alpha=1e-5 control.lower=0 control.upper=1e4 refinement.steps=";
        assertTrue(
                Problems.last(Problems.config("l-shape", hard + 0)).solution().safeguarded());
        solve("configs/l-shape.toml", hard + 2, "whole").succeeded();
        solve("configs/l-shape.toml", hard + 0, "parts").succeeded();
        solve("configs/l-shape.toml", hard + 2, "parts", "--resume").succeeded();
        assertEquals(course("whole"), course("parts"));
    }

    @Test
    void versionOneStillOpensWhole() throws IOException {
        Path problem = STORED.resolve("problem.toml");
        ProblemFile file = ProblemFile.read(problem, List.of(), note -> {});
        Solution stored = Checkpoint.read(STORED.resolve("checkpoint.bin"), file.study(), file.identity())
                .last()
                .solution();
        Solution solved = Problems.last(file.study()).solution();
        Problems.assertClose(byCell(solved), byCell(stored), 1e-7);
        Problems.assertClose(solved.control(), stored.control(), 1e-6);
        Files.copy(
                STORED.resolve("checkpoint.bin"),
                Files.createDirectory(out.resolve("old")).resolve("checkpoint.bin"));
        solve(problem, "refinement.steps=3", "old", "--resume").succeeded();
        solve(problem, "refinement.steps=3", "new").succeeded();
        assertEquals(course("new"), course("old"));
    }

    /** Each cell's corners, velocities and pressures. The stored mesh numbers its vertices in its own way. */
    private static double[] byCell(Solution solution) {
        FlowSpace space = solution.space();
        double[] flow = solution.flow();
        return DoubleStream.concat(
                        Arrays.stream(space.cellNodes())
                                .mapToObj(node -> Arrays.stream(flow, node * space.width(), (node + 1) * space.width()))
                                .flatMapToDouble(values -> values),
                        Arrays.stream(space.mesh().corners())
                                .mapToObj(vertex -> DoubleStream.concat(
                                        Arrays.stream(space.mesh().point(vertex)),
                                        Arrays.stream(
                                                flow,
                                                space.pressureIndex(vertex, 0),
                                                space.pressureIndex(vertex + 1, 0))))
                                .flatMapToDouble(values -> values))
                .toArray();
    }

    @Test
    void anotherProblemIsNeitherResumedNorOverwrittenUnasked() throws IOException {
        solve("configs/l-shape.toml", "refinement.steps=1", "a").succeeded();
        List<String> first = course("a");
        solve("configs/l-shape.toml", "refinement.steps=2 control.alpha=2", "a", "--resume")
                .failed(2, "another problem", "control.alpha");
        solve("configs/smooth.toml", "refinement.steps=0", "a").failed(2, "another problem", "--overwrite");
        solve("configs/l-shape.toml", "flow.force=[log(x),0]", "a", "--overwrite")
                .failed(2, "NaN");
        solve("configs/l-shape.toml", "refinement.steps=2 refinement.strategy=uniform", "a", "--resume")
                .failed(2, "refinement.strategy");
        solve("configs/l-shape.toml", "solver.max_newton_steps=1", "a").failed(4, "did not converge");
        assertEquals(
                "not-converged", Run.summary(out.resolve("a")).get("status").asText());
        assertEquals(first, course("a"));
        solve("configs/smooth.toml", "refinement.steps=0", "a", "--overwrite").succeeded();
        assertEquals(1, course("a").size());
    }

    @Test
    void aFullDiskLosesNoFinishedStep() throws IOException {
        assumeTrue(Files.exists(Path.of("/dev/full")));
        solve("configs/l-shape.toml", "refinement.steps=4", "whole").succeeded();
        solve("configs/l-shape.toml", "refinement.steps=2", "full").succeeded();
        Files.createSymbolicLink(out.resolve("full/.checkpoint.bin.partial"), Path.of("/dev/full"));
        solve("configs/l-shape.toml", "refinement.steps=4", "full", "--resume")
                .failed(3, "cannot write", "checkpoint.bin");
        assertEquals(3, course("full").size());
        solve("configs/l-shape.toml", "refinement.steps=4", "full", "--resume").succeeded();
        assertEquals(course("whole"), course("full"));
    }

    @Test
    void aMeshThatWillNotFitEndsTheRunWithTheOutputsOfTheLast() throws IOException {
        Tools.run(Tools.brinkopt(
                        List.of("-Xmx160m"),
                        "solve",
                        "configs/smooth.toml",
                        "--set",
                        "refinement.steps=9",
                        "--set",
                        "discretization.quadrature_degree=4",
                        "--out",
                        out))
                .failed(3, "memory", "max_ndof");
        assertEquals("missing-resource", Run.summary(out).get("status").asText());
        assertEquals(
                Run.summary(out).at("/last_step/cells").asInt(),
                GmshReader.read(out.resolve("mesh.msh"), note -> {}).cellCount());
        assertTrue(Files.size(out.resolve("solution.vtu")) > 0
                && Files.readString(out.resolve("report.html")).contains("did not finish"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void damagedCheckpointsEndInAStepOrAClearError(boolean withFreshChecksum) throws IOException {
        ProblemFile file = ProblemFile.read(STORED.resolve("problem.toml"), List.of(), note -> {});
        Mutations.assertHandled(Files.readAllBytes(STORED.resolve("checkpoint.bin")), 1000, bytes -> {
            if (withFreshChecksum && bytes.length > 4) {
                CRC32 sum = new CRC32();
                sum.update(bytes, 0, bytes.length - 4);
                ByteBuffer.wrap(bytes).putInt(bytes.length - 4, (int) sum.getValue());
            }
            Checkpoint.read(Files.write(out.resolve("checkpoint.bin"), bytes), file.study(), file.identity());
        });
    }
}
