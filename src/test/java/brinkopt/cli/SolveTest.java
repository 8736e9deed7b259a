package brinkopt.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import brinkopt.Mutations;
import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.Tools;
import brinkopt.adapt.Column;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.formula.Formulas;
import brinkopt.io.InputFiles;
import brinkopt.io.problem.ProblemFile;
import brinkopt.mesh.Simplex;
import brinkopt.model.results.Solution;
import brinkopt.optimize.linear.Method;
import brinkopt.sparse.Kernels;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class SolveTest {
    @TempDir
    Path out;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            control.alpah=1                      | did you mean control.alpha?
            control.alpha=0                      | control.alpha: must be positive
            control.lower=-1                     | control.lower: must be zero or positive
            control.upper=0                      | control.upper: must be above control.lower
            flow.force=[1,2,3]                   | flow.force: needs 2 components
            flow.force=[sqrt(x-9),0]             | flow.force: component 1 gives NaN at (
            boundary.inlet.velocity=[1/x,0]      | boundary.inlet.velocity: component 1 gives Infinity
            boundary.inlett.outflow=true         | did you mean inlet?
            boundary.outlet.outflow=false        | net flux of -0.666667
            define.disc=sin(                     | define.disc: character 5
            discretization.element=p2            | must be one of taylor-hood, mini
            discretization.quadrature_degree=99  | from 1 to 40
            refinement.steps=1.5                 | must be a whole number
            target.region=solid                  | the mesh has fluid
            control.region=x>9                   | holds nowhere
            mesh.file=absent.msh                 | absent.msh: no such file
            mesh.file=channel.geo                | is not a Gmsh mesh
            mesh.shape=cube mesh.cells=9999      | which is the limit
            exact.pressure=x                     | cannot be given with [exact]
            solver                               | expected section.key=value
            """)
    void badInputExitsTwoAndNamesKeyAndCause(String overrides, String words) {
        Run.on("solve", "configs/obstacle.toml", overrides, "--out", out).failed(2, words);
        assertFalse(Files.exists(out.resolve("summary.json")));
    }

    @Test
    void anErrorInTheFileNamesItsLine() throws IOException {
        Path file = Files.writeString(out.resolve("p.toml"), Problems.CHANNEL.replace("alpha = 1e-4", "alpha = 0,1"));
        Run.on("solve", file, "").failed(2, "p.toml, line 13", "decimals take a point");
        Files.writeString(file, Problems.CHANNEL.replace("viscosity", "viscocity"));
        Run.on("solve", file, "").failed(2, "p.toml, line 5", "flow.viscosity?");
    }

    @Test
    void filesAsPeopleTypeThemGiveTheSameProblem() throws IOException {
        String typed = "\uFEFF# Größe\n"
                + Problems.CHANNEL.replace("\"square\"", "\"Square\"").replace("alpha = 1e-4", "alpha = \"10**-4\"")
                + "[discretization]\nelement = \"Taylor Hood\"\n";
        Files.writeString(out.resolve("p.toml"), typed.replace("\n", "\r\n"), StandardCharsets.UTF_16BE);
        assertEquals(
                Problems.last(Problems.parse(Problems.CHANNEL, "")).figures().get(Column.COST),
                Problems.last(ProblemFile.read(out.resolve("p.toml"), List.of(), note -> {})
                                .study())
                        .figures()
                        .get(Column.COST),
                1e-14);
    }

    @Test
    void damagedProblemFilesAndFormulasEndInAProblemOrAClearError() throws IOException {
        Mutations.assertHandled(
                Files.readAllBytes(Path.of("configs/layer.toml")),
                1500,
                bytes -> ProblemFile.parse(
                        out.resolve("p.toml"), InputFiles.decode(bytes), List.of("mesh.cells=1"), note -> {}));
        Mutations.assertHandled(
                "if(0 < x < 1 and not y, diff(atan2(x, y)^-2.5e0, x), max(1, 2, pi)**2)"
                        .getBytes(StandardCharsets.UTF_8),
                5000,
                bytes -> new Formulas(2, Map.of()).parse(InputFiles.decode(bytes)));
    }

    @Test
    void whatInterpolationLeavesOfANetFluxIsCorrected() {
        Study study = Problems.parse(
                Problems.CHANNEL,
                "boundary.right.outflow=false boundary.right.velocity=[sin(pi*y)*pi/3,0] mesh.cells=3");
        Solution iterative = Problems.last(study).solution();
        Problems.assertClose(
                Problems.last(study.with(study.solver().with(Method.DIRECT)))
                        .solution()
                        .flow(),
                iterative.flow(),
                1e-7);
    }

    @Test
    void anExactSolutionKeepsItsBoundaryValuesAndTheirFluxIsChecked() throws IOException {
        String shear = "exact.velocity=[y,0] refinement.steps=0";
        Run.on("simulate", "configs/smooth.toml", shear, "--control", "1", "--points", 3, "--out", out)
                .succeeded();
        assertEquals(
                1,
                Double.parseDouble(Run.csv(out.resolve("velocity.csv")).get(7).get("u")),
                1e-12);
        Run.on("check", "configs/smooth.toml", "boundary.left.velocity=[1,0]").failed(2, "net flux");
    }

    @Test
    void aFailureExitsFourAndKeepsTheFinishedSteps() throws IOException {
        Run.on("solve", "configs/l-shape.toml", "refinement.steps=2", "--out", out)
                .succeeded();
        Run.on("solve", "configs/l-shape.toml", "solver.max_newton_steps=1", "--out", out, "--resume")
                .failed(4, "did not converge");
        Run.on("solve", "configs/l-shape.toml", "solver.max_linear_iterations=1", "--out", out, "--resume")
                .failed(4, "gmres broke down");
        assertEquals(3, Run.csv(out.resolve("history.csv")).size());
        assertEquals("not-converged", Run.summary(out).get("status").asText());
    }

    @Test
    void withoutACardAutoSaysWhyAndCudaExitsThree() {
        assumeTrue(!Tools.works("nvidia-smi", "-L"));
        Run.on("solve", "configs/l-shape.toml", "solver.backend=cuda", "--out", out)
                .failed(3, "cuda");
        String note = Run.on("solve", "configs/l-shape.toml", "solver.backend=auto refinement.steps=0", "--out", out)
                .succeeded()
                .err();
        assertTrue(
                note.startsWith("note: running on the CPU, since")
                        && note.lines().count() == 1,
                note);
    }

    @ParameterizedTest
    @CsvSource({
        "smooth, taylor-hood, triangle6",
        "smooth, mini, triangle",
        "cube, taylor-hood, tetra10",
        "cube, mini, tetra"
    })
    void meshioReadsTheOutputs(String name, String element, String cellType) throws IOException {
        String python = Tools.python();
        Run.on(
                        "solve",
                        "configs/" + name + ".toml",
                        "refinement.steps=0 discretization.element=" + element,
                        "--out",
                        out)
                .succeeded();
        assertEquals(
                "step cells vertices ndof newton_iterations linear_iterations cost misfit control_norm estimator_state"
                        + " estimator_adjoint estimator_control estimator seconds_solve seconds_total"
                        + " error_velocity error_pressure"
                        + " error_adjoint_velocity error_adjoint_pressure error_control error effectivity",
                String.join(" ", Run.csv(out.resolve("history.csv")).get(0).keySet()));
        String script = """
                import json, meshio, numpy as np
                m, last = meshio.read("solution.vtu"), json.load(open("summary.json"))["last_step"]
                (kind, cells), = m.cells_dict.items()
                d = 3 if "tetra" in kind else 2
                p = m.points[cells][:, :, :d]
                volumes = np.linalg.det(p[:, 1:d + 1] - p[:, :1]) / (2, 6)[d - 2]
                assert volumes.min() > 0 and len(meshio.read("mesh.msh").points) == last["vertices"]
                for k, (a, b) in zip(range(d + 1, cells.shape[1]), [(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)]):
                    assert np.allclose(p[:, k], (p[:, a] + p[:, b]) / 2)
                assert np.isclose(volumes @ m.cell_data["control"][0] ** 2, last["control_norm"] ** 2)
                assert np.isclose(np.linalg.norm(m.cell_data["indicator"][0]), last["estimator"])
                x, y, z = m.points.T
                exact = x + y - 2 * z if d == 3 else np.sin(2 * np.pi * x) * np.sin(2 * np.pi * y)
                assert m.point_data["adjoint_pressure"] @ exact > 0.3 * exact @ exact
                print(kind, *sorted([*m.point_data, *m.cell_data]))
                """;
        assertEquals(
                cellType + " active_set adjoint_pressure adjoint_velocity control indicator"
                        + " permeability pressure velocity",
                Tools.run(new ProcessBuilder(python, "-c", script).directory(out.toFile()))
                        .succeeded()
                        .out()
                        .strip());
    }

    static Stream<String> configs() {
        return Stream.of(new File("configs").list())
                .filter(name -> Tools.ALL || !name.equals("wake.toml"))
                .filter(name -> name.endsWith(".toml")
                        && !List.of("cavity", "phantom", "branch", "sample", "nozzle", "manifold")
                                .contains(name.replace(".toml", "")))
                .sorted();
    }

    @Tag("long")
    @ParameterizedTest
    @MethodSource("configs")
    void everyShippedProblemRunsAndTheObstaclesAreFound(String file) {
        String name = file.replace(".toml", "");
        // The layer is not seen by the first few meshes.
        int steps = Map.of("duct", 1, "cube", 1, "wake", 1, "bodies", 1, "layer", 15)
                .getOrDefault(name, 2);
        List<Step> run = Problems.run(Problems.config(name, "refinement.steps=" + steps));
        Column falling = name.equals("bodies") ? Column.COST : Column.ESTIMATOR;
        assertTrue(run.get(steps).figures().get(falling) < run.get(0).figures().get(falling));
        Solution solution = run.get(steps).solution();
        switch (name) {
            case "obstacle" -> assertCentroid(solution, u -> u, 0.02, 1.2, 0.5);
            case "duct" -> assertCentroid(solution, u -> u, 0.05, 0.9, 0.5, 0.5);
            case "wake" -> {
                double half = Problems.largest(solution.control()) / 2;
                assertCentroid(solution, u -> u > half ? 1 : 0, 0.1, 0.8, 0.5);
            }
            case "bodies" -> assertCentroid(solution, u -> u > 1000 ? 1 : 0, 0.02, 0.9, 0.45);
            case "recover" -> {
                // Noise leaves a low control everywhere, so the obstacle is where it exceeds half its peak.
                double half = Problems.largest(solution.control()) / 2;
                double area = assertCentroid(solution, u -> u > half ? 1 : 0, 0.02, 1.8, 0.4);
                assertEquals(0.15, Math.sqrt(area / Math.PI), 0.03);
            }
            default -> {}
        }
    }

    /** Of a weight that depends on the control. Returns the weight's integral. */
    private static double assertCentroid(Solution solution, DoubleUnaryOperator weight, double distance, double... at) {
        double[] moments = new double[at.length];
        double mass = 0;
        Simplex simplex = new Simplex(solution.space().mesh());
        for (int cell = 0; cell < solution.space().mesh().cellCount(); cell++) {
            double share = weight.applyAsDouble(solution.meanControl(cell))
                    * solution.space().volume(cell);
            Kernels.PLAIN.axpy(share, simplex.moveTo(cell).centroid(), 0, moments, 0, at.length);
            mass += share;
        }
        assertEquals(0, new ArrayRealVector(moments).mapDivide(mass).getDistance(new ArrayRealVector(at)), distance);
        return mass;
    }
}
