package brinkopt.optimize;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Phantoms;
import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.adapt.Column;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.api.Optimization;
import brinkopt.api.Result;
import brinkopt.fem.FlowSpace;
import brinkopt.mesh.Simplex;
import brinkopt.model.results.Solution;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecoveryTest {
    private static final String DISC = "1e5*(hypot(x-0.5, y-0.45) < 0.17)";

    /** The line of a row at the disc's shoulder. */
    private static final int HIDDEN = 1 + 15 * 24 + 9;

    @TempDir
    Path folder;

    /** Voxels of a flow through the unit square, with 5% noise. */
    private Path simulate(String control) throws IOException {
        Path file = Files.writeString(folder.resolve("truth.toml"), Problems.CHANNEL);
        Run.on(
                        "simulate",
                        file,
                        "mesh.cells=32",
                        "--control",
                        control,
                        "--voxels",
                        "--points",
                        24,
                        "--noise",
                        0.05,
                        "--out",
                        folder.resolve("truth"))
                .succeeded();
        return folder.resolve("truth/velocity.csv");
    }

    private static double drop(JsonNode summary) {
        return summary.at("/boundaries/left/mean_pressure").asDouble()
                - summary.at("/boundaries/right/mean_pressure").asDouble();
    }

    private static double overlap(Solution solution, double unit) {
        Simplex simplex = new Simplex(solution.space().mesh());
        double both = 0;
        double either = 0;
        for (int cell = 0; cell < solution.control().length; cell++) {
            double[] middle = simplex.moveTo(cell).centroid();
            boolean inside = Math.hypot(middle[0] / unit - 0.5, middle[1] / unit - 0.45) < 0.17;
            boolean found = solution.control()[cell] * unit * unit > 500;
            both += inside && found ? simplex.volume() : 0;
            either += inside || found ? simplex.volume() : 0;
        }
        return both / either;
    }

    @Test
    void twoCommandsFindTheDiscAndThePressureDropAndResume() throws IOException {
        Path file = folder.resolve("flow.toml");
        Path out = folder.resolve("out");
        Run.of("init", file, "--data", simulate(DISC), "--set", "flow.viscosity=0.5")
                .succeeded();
        assertTrue(Files.readString(file).contains("density = 0      # ASSUMED"));
        Run.on("solve", file, "", "--out", out).succeeded();
        Run.on("solve", file, "refinement.steps=1", "--out", out, "--resume").succeeded();
        JsonNode summary = Run.summary(out);
        assertEquals(1, drop(summary) / drop(Run.summary(folder.resolve("truth"))), 0.05);
        assertEquals(1, summary.get("chi_square").asDouble(), 0.2);
        assertEquals(
                1,
                summary.get("alpha").asDouble() / Math.pow(summary.get("noise").asDouble(), 2),
                0.1);
        Result result = Optimization.fromFile(file)
                .set("solver.backend", "cpu")
                .set("refinement.steps", 1)
                .run();
        assertEquals(summary.get("chi_square").asDouble(), result.chiSquare().orElseThrow(), 1e-6);
        assertTrue(result.control(0.5, 0.45) > 1000
                && result.control(0.1, 0.5) < 10
                && result.warnings().isEmpty());
    }

    @Tag("long")
    @Test
    void unitsDoNotMatterAndRefinementEndsAtHalfAVoxel() throws IOException {
        Path table = simulate(DISC);
        String keys = Phantoms.VARIATION + " target.noise=auto ";
        List<Step> steps = Problems.run(Phantoms.window(table, keys + "refinement.steps=30"));
        Solution first = steps.get(0).solution();
        Solution scaled = Problems.last(Phantoms.window(table, keys + "target.scale=1e-3 target.velocity_scale=1e-3"))
                .solution();
        assertTrue(overlap(first, 1) > 0.7, "overlap " + overlap(first, 1));
        assertEquals(overlap(first, 1), overlap(scaled, 1e-3), 0.03);
        FlowSpace last = steps.get(steps.size() - 1).solution().space();
        assertTrue(
                steps.size() > 2 && steps.size() < 12 && last.mesh().cellCount() < 2 * first.control().length,
                steps.size() + " steps");
        assertEquals(
                1,
                IntStream.range(0, last.mesh().cellCount())
                                .mapToDouble(last::volume)
                                .min()
                                .orElseThrow()
                        * 8
                        * 24
                        * 24,
                1e-6);
    }

    /** Its neighbours' gradient hides the second stray, and only the fit shows it. */
    @Tag("long")
    @Test
    void straysAreLeftOutMarkedAndKeptOutOnResume() throws IOException {
        Path table = simulate(DISC);
        List<String> lines = new ArrayList<>(Files.readAllLines(table));
        lines.set(100, lines.get(100).replaceFirst("[^,]*,[^,]*$", "40,-25"));
        String[] hidden = lines.get(HIDDEN).split(",");
        lines.set(
                HIDDEN, String.join(",", hidden[0], hidden[1], hidden[2], "" + (Double.parseDouble(hidden[3]) + 0.56)));
        Files.write(table, lines);
        assertEquals(
                1,
                Phantoms.window(table, "target.noise=auto")
                        .problem()
                        .target()
                        .measured()
                        .rows()
                        .rejected()
                        .cardinality());
        Path file = folder.resolve("flow.toml");
        Path out = folder.resolve("out");
        Run.of("init", "--data", table, file, "--set", "flow.viscosity=0.5").succeeded();
        for (int run = 0; run < 2; run++) {
            Run.on("solve", file, "", "--out", out, "--resume").succeeded();
            assertEquals(2, Run.summary(out).get("rows_rejected").asInt());
            assertEquals(1, drop(Run.summary(out)) / drop(Run.summary(folder.resolve("truth"))), 0.05);
        }
        assertEquals("1", Run.csv(out.resolve("fit.csv")).get(HIDDEN - 1).get("rejected"));
        assertTrue(Files.readString(out.resolve("report.html")).contains("2 rows are strays"));
    }

    @Test
    void dataWithNoBodyGiveNone() throws IOException {
        Study study = Phantoms.window(simulate("0"), Phantoms.VARIATION + " target.noise=auto");
        assertTrue(Problems.largest(Problems.last(study).solution().control())
                < study.problem().control().resolution().drag() / 2);
    }

    @Tag("long")
    @ParameterizedTest
    @CsvSource({
        "2, 8, control.penalty=total-variation flow.density=10",
        "2, 8, target.fit=points target.components=[x]",
        "3, 4, control.penalty=total-variation discretization.element=mini"
    })
    void everyLinearSolverFindsTheSameCost(int d, int n, String overrides) throws IOException {
        Path table = Phantoms.table(folder.resolve("rows.csv"), d, n, 0.05, Phantoms::parted);
        double cost = Problems.last(Phantoms.window(table, overrides)).figures().get(Column.COST);
        for (String method : List.of("minres", "direct")) {
            assertEquals(
                    1,
                    Problems.last(Phantoms.window(table, overrides + " solver.method=" + method))
                                    .figures()
                                    .get(Column.COST)
                            / cost,
                    2e-3,
                    method);
        }
    }
}
