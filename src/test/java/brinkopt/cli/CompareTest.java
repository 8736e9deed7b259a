package brinkopt.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.Tools;
import brinkopt.adapt.Crossover;
import brinkopt.adapt.Trial;
import brinkopt.optimize.linear.Method;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class CompareTest {
    @TempDir
    Path out;

    static List<String[]> problems() {
        return Tools.sample(
                Stream.of("cube refinement.steps=0", "layer refinement.steps=8", "l-shape refinement.steps=12")
                        .map(words -> words.split(" "))
                        .toList(),
                3);
    }

    @Tag("long")
    @ParameterizedTest
    @MethodSource("problems")
    void allMethodsFindTheSameSolution(String name, String overrides) throws IOException {
        Run run = Run.on(
                        "compare",
                        "configs/" + name + ".toml",
                        overrides,
                        "--out",
                        out,
                        "--meshes",
                        "0," + overrides.split("=")[1])
                .succeeded();
        List<Map<String, String>> rows = Run.csv(out.resolve("compare.csv"));
        assertEquals(
                "step ndof method backend newton_iterations linear_iterations seconds_solve memory_mb difference",
                rows.get(0).keySet().stream().limit(9).collect(Collectors.joining(" ")));
        assertEquals(overrides.endsWith("=0") ? 3 : 6, rows.size());
        DoubleSummaryStatistics differences = rows.stream()
                .mapToDouble(row -> Double.parseDouble(row.get("difference")))
                .summaryStatistics();
        assertTrue(differences.getMax() > 0 && differences.getMax() < 1e-7, differences.toString());
        assertTrue(run.out().contains("faster"));
        for (Map<String, String> row : rows) {
            double[] times = Stream.of("least", "solve", "most")
                    .mapToDouble(key -> Double.parseDouble(row.get("seconds_" + key)))
                    .toArray();
            assertTrue(
                    Integer.parseInt(row.get("solves")) >= 3 && times[0] <= times[1] && times[1] <= times[2],
                    row.toString());
        }
    }

    @Tag("long")
    @Test
    void sizesDoubleAndARunThatWasCutOffResumes() throws IOException {
        Function<String, Run> run = flag -> Run.on(
                        "compare",
                        "configs/l-shape.toml",
                        "refinement.steps=7",
                        "--methods",
                        "gmres,direct",
                        "--out",
                        out,
                        flag)
                .succeeded();
        run.apply("--overwrite");
        Path table = out.resolve("compare.csv");
        List<String> whole = Files.readAllLines(table);
        int[] sizes = Run.csv(table).stream()
                .mapToInt(row -> Integer.parseInt(row.get("ndof")))
                .distinct()
                .toArray();
        assertTrue(
                sizes.length > 2
                        && sizes.length < 6
                        && sizes[1] >= 1.9 * sizes[0]
                        && whole.get(whole.size() - 1).startsWith("7,"),
                whole.toString());
        // The second mesh has one of its two trials.
        Files.write(table, whole.subList(0, 4));
        assertTrue(run.apply("--resume").err().contains("resuming with 2 trials"));
        List<String> resumed = Files.readAllLines(table);
        assertEquals(whole.subList(0, 3), resumed.subList(0, 3));
        assertEquals(whole.size(), resumed.size());
        Files.write(table, List.of(whole.get(0), "0,12,gmres"));
        Run.on("compare", "configs/l-shape.toml", "", "--out", out, "--resume")
                .failed(2, "compare.csv: line 2 is damaged");
        Run.on("compare", "configs/l-shape.toml", "", "--out", out, "--meshes", "some")
                .failed(2, "--meshes");
    }

    @Test
    void aMethodThatRunsOutOfTimeIsMarkedAndThenSkipped() throws IOException {
        Run.on(
                        "compare",
                        "configs/smooth.toml",
                        "refinement.steps=1",
                        "--methods",
                        "direct",
                        "--time-limit",
                        "1e-9",
                        "--out",
                        out)
                .succeeded();
        assertEquals(
                List.of("out-of-time", "skipped"),
                Run.csv(out.resolve("compare.csv")).stream()
                        .map(row -> row.get("status"))
                        .toList());
    }

    @Tag("long")
    @Test
    void aFactorisationThatDoesNotFitIsRefusedAndTheRestGoOn() throws IOException {
        Function<String, Run> run = command -> Tools.run(Tools.brinkopt(List.of("-Xmx256m"), (Object[]) Stream.concat(
                        Problems.split(command + " configs/cube.toml --set mesh.cells=10 --set refinement.steps=0"
                                        + " --set discretization.quadrature_degree=4 --out")
                                .stream(),
                        Stream.of(out.toString()))
                .toArray()));
        run.apply("solve --set solver.method=direct").failed(3, "would have", "gmres");
        run.apply("compare --methods direct,gmres --set solver.backend=cpu").succeeded();
        assertEquals(
                List.of("out-of-memory", "converged"),
                Run.csv(out.resolve("compare.csv")).stream()
                        .map(row -> row.get("status"))
                        .toList());
    }

    /** GMRES takes 0.9 to 1.1 s on each mesh, and the direct solver a tenth more or less than these. */
    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "2 0.5 3 9; gmres is faster than direct from 400 unknowns on, and slower at 200.",
                "1 1.2 3 9; gmres is faster than direct from 400 unknowns on, and nowhere clearly slower.",
                "2 2 2 2; gmres is faster than direct on every mesh, from 100 unknowns on.",
                "2 2 2 1.15; Neither gmres nor direct is clearly faster at 800 unknowns: their times overlap.",
                "2 2 2 0.5; gmres is not faster than direct at 800 unknowns."
            })
    void aCrossoverIsClaimedOnlyWhereTheRangesPart(String direct, String verdict) {
        List<Trial> trials = new ArrayList<>();
        for (int step = 0; step < 4; step++) {
            for (Method method : List.of(Method.GMRES, Method.DIRECT)) {
                double median = method == Method.GMRES ? 1 : Double.parseDouble(direct.split(" ")[step]);
                Trial.Cost cost =
                        new Trial.Cost(1, 1, new Trial.Times(median, 0, 0.9 * median, 1.1 * median, 3), 0, 0, 0);
                trials.add(new Trial(step, 100L << step, method, "cpu", "", Trial.Status.CONVERGED, cost));
            }
        }
        assertEquals(List.of(verdict), Crossover.verdicts(trials));
    }

    @Test
    void anAbsentOrUnknownMumpsNamesThePackage() throws IOException {
        Function<Path, Run> run = library -> Tools.run(Tools.brinkopt(
                List.of("-Dbrinkopt.mumps=" + library),
                "solve",
                "configs/smooth.toml",
                "--set",
                "solver.method=mumps",
                "--out",
                out));
        run.apply(out.resolve("absent.so")).failed(3, "not found", "libmumps-seq");
        Tools.require(Tools.works("g++", "--version"), "g++");
        Files.writeString(
                out.resolve("other.cpp"),
                "#include <cstring>\nextern \"C\" void dmumps_c(char* s) { std::strcpy(s + 7200, \"9.1.0\"); }");
        assertTrue(Tools.works("g++", "-shared", "-fPIC", "-o", out + "/other.so", out + "/other.cpp"));
        run.apply(out.resolve("other.so")).failed(3, "version 9.1.0", "libmumps-seq");
    }

    @ParameterizedTest
    @CsvSource({"l-shape, mesh.cells=4", "obstacle, control.alpha=1e-3 discretization.scheme=semidiscrete"})
    void sciPySolvesAnExportedSystemToOurStep(String name, String overrides) {
        String python = Tools.python();
        Run.on("export", "configs/" + name + ".toml", overrides + " refinement.steps=0", "--out", out)
                .succeeded();
        String script = """
                import csv, numpy, scipy.io, scipy.sparse.linalg
                a, b, x = (scipy.io.mmread(name + ".mtx") for name in ("matrix", "rhs", "solution"))
                a = a.tocsc()
                y, p, z, r = (slice(int(row["start"]), int(row["end"])) for row in csv.DictReader(open("blocks.csv")))
                assert abs(a - a.T).max() < 1e-12 * abs(a).max() and a[z, z].nnz > 0 and r.stop == len(b)
                assert a[p, p].nnz == a[p, y].nnz == 0 and (a[p, z] != a[r, y]).nnz == 0
                print(numpy.linalg.norm(scipy.sparse.linalg.spsolve(a, b) - x.ravel()) / numpy.linalg.norm(x))
                """;
        Run scipy = Tools.run(new ProcessBuilder(python, "-c", script).directory(out.toFile()))
                .succeeded();
        assertEquals(0, Double.parseDouble(scipy.out()), 1e-8);
    }
}
