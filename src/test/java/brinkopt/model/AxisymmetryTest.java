package brinkopt.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.adapt.Column;
import brinkopt.adapt.Figures;
import brinkopt.adapt.Step;
import brinkopt.io.data.rows.Samples;
import brinkopt.runtime.Text;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AxisymmetryTest {
    /** Of radius one. The flow is Poiseuille's, with the flux π/2 and the drop 4 ν. */
    private static final String PIPE = """
        [mesh]
        shape = "square"
        cells = 3
        [flow]
        axisymmetric = true
        viscosity = 0.5
        [boundary.left]
        velocity = ["1 - y^2", 0]
        [boundary.right]
        outflow = true
        """;

    @TempDir
    Path folder;

    private JsonNode simulate(String overrides) throws IOException {
        Path file = Files.writeString(folder.resolve("pipe.toml"), PIPE);
        Run.on("simulate", file, overrides, "--control", "0", "--out", folder.resolve("out"))
                .succeeded();
        return Run.summary(folder.resolve("out"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "flow.density=300",
                "solver.method=direct flow.density=300",
                "solver.method=minres",
                "boundary.bottom.slip=true"
            })
    void poiseuillesFlowIsExact(String overrides) throws IOException {
        JsonNode summary = simulate(overrides);
        JsonNode sides = summary.get("boundaries");
        assertEquals(Math.PI / 2, sides.at("/right/flux").asDouble(), 1e-8);
        assertEquals(2, sides.at("/left/mean_pressure").asDouble(), 1e-6);
        assertEquals(2 * Math.PI, sides.at("/top/force/0").asDouble(), 1e-6);
        assertEquals(0, sides.at("/top/force/1").asDouble());
        assertFalse(sides.has("bottom"));
        assertEquals(0, summary.at("/last_step/estimator").asDouble(), 1e-6);
    }

    @ParameterizedTest
    @CsvSource({"'', -1", "discretization.scheme=semidiscrete flow.density=10, -1", "discretization.element=mini, -0.5"
    })
    void errorsAndEstimatorsFallAtTheElementsRate(String overrides, double rate) {
        List<Step> steps = Problems.run(Problems.config("pipe", "mesh.cells=5 refinement.steps=2 " + overrides));
        for (Column column : List.of(
                Column.ERROR_VELOCITY,
                Column.ERROR_ADJOINT_VELOCITY,
                Column.ESTIMATOR_STATE,
                Column.ESTIMATOR_ADJOINT)) {
            assertEquals(rate, Problems.rate(steps, 1, column), 0.1, column.key());
        }
        assertTrue(Problems.rate(steps, 1, Column.ERROR_PRESSURE) < rate + 0.1);
        assertTrue(Problems.rate(steps, 1, Column.ERROR_CONTROL) < (overrides.contains("semi") ? -1 : -0.45));
    }

    @Test
    void normsGoOverTheWholeTurn() {
        String fixed = "[target]\nvelocity = ['1', 0]\n[control]\nalpha = 1\nlower = 0\nupper = 1\nprior = 'y'";
        Figures figures = Problems.last(Problems.parse(
                        PIPE + fixed,
                        "discretization.scheme=semidiscrete control.alpha=1e12 boundary.left.velocity=[0,0]"))
                .figures();
        assertEquals(Math.sqrt(Math.PI), figures.get(Column.MISFIT), 1e-9);
        assertEquals(Math.sqrt(Math.PI / 2), figures.get(Column.CONTROL_NORM), 1e-9);
    }

    /** Poiseuille's flow with noise, on both sides of the axis. */
    private Path rows(double shift) throws IOException {
        Random random = new Random(1);
        StringBuilder text = new StringBuilder("x,y,u,v\n");
        for (int k = 0; k < 12 * 24; k++) {
            double y = (k / 12 + shift) / 12 - 1;
            text.append(Text.format(
                    "%.6f,%.6f,%.6f,%.6f%n",
                    (k % 12 + 0.5) / 12, y, 1 - y * y + 0.02 * random.nextGaussian(), 0.02 * random.nextGaussian()));
        }
        return Files.writeString(folder.resolve("rows.csv"), text);
    }

    @ParameterizedTest
    @CsvSource({
        "0.5, target.fit=voxels",
        "0.3, target.fit=points flow.density=20",
        "0.5, target.fit=field",
        "0.5, target.fit=points control.lower=0 control.penalty=total-variation control.upper=inf"
    })
    void bothHalvesOfTheRowsAreFitted(double shift, String overrides) throws IOException {
        Path file = Files.writeString(
                folder.resolve("fit.toml"),
                PIPE.replace("velocity = [\"1 - y^2\", 0]", "measured = true") + "[target]\nnoise = 0.02\nfile = '"
                        + rows(shift) + "'");
        Run run = Run.on("solve", file, overrides + " mesh.cells=6", "--out", folder.resolve("out"))
                .succeeded();
        JsonNode summary = Run.summary(folder.resolve("out"));
        assertTrue(run.err().contains("288 of 288 rows used"), run.err());
        assertEquals(1, summary.get("chi_square").asDouble(), 0.2);
        assertEquals(Math.PI / 2, summary.at("/boundaries/right/flux").asDouble(), 0.03);
        assertEquals(2, summary.at("/boundaries/left/mean_pressure").asDouble(), 0.15);
        assertEquals(overrides.contains("control"), summary.has("alpha"));
        assertTrue(Files.readString(folder.resolve("out/report.html")).contains("Velocity away from the axis"));
    }

    @Test
    void aRowBelowTheAxisHasItsRadialVelocityTurned() {
        Samples folded =
                new Samples(2, new double[] {1, -2, 1, 3}, new double[] {4, 5, 6, 7}, Samples::numbered).folded();
        assertArrayEquals(new double[] {1, 2, 1, 3}, folded.positions());
        assertArrayEquals(new double[] {4, -5, 6, 7}, folded.velocities());
    }

    @Test
    void aRunResumes() throws IOException {
        Run.on(
                        "solve",
                        "configs/pipe.toml",
                        "refinement.strategy=adaptive refinement.steps=1",
                        "--out",
                        folder.resolve("a"))
                .succeeded();
        for (String name : List.of("a", "b")) {
            Run.on(
                            "solve",
                            "configs/pipe.toml",
                            "refinement.strategy=adaptive",
                            "--out",
                            folder.resolve(name),
                            "--resume")
                    .succeeded();
        }
        assertEquals(
                Run.summary(folder.resolve("b")).at("/last_step/cost"),
                Run.summary(folder.resolve("a")).at("/last_step/cost"));
        Run.on(
                        "solve",
                        "configs/pipe.toml",
                        "refinement.strategy=adaptive flow.axisymmetric=false",
                        "--out",
                        folder.resolve("a"),
                        "--resume")
                .failed(2, "flow.axisymmetric");
    }

    @ParameterizedTest
    @CsvSource({"l-shape, reaches y = -1", "cube, is 3D"})
    void aMeshThatCannotBeTurnedIsRefused(String name, String cause) {
        Run.on("check", "configs/" + name + ".toml", "flow.axisymmetric=true").failed(2, "flow.axisymmetric", cause);
    }
}
