package brinkopt.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Meshes;
import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.adapt.Column;
import brinkopt.adapt.Figures;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.api.Optimization;
import brinkopt.api.Result;
import brinkopt.error.InputException;
import brinkopt.mesh.Mesh;
import brinkopt.model.results.BoundaryTotals;
import brinkopt.model.results.FacetSums;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BoundaryTest {
    private static final String BOX =
            "[mesh]\nshape = \"square\"\ncells = 3\n[target]\nvelocity = [0, 0]\n[control]\nalpha ="
                    + " 1e20\nlower = 0\nupper = 1\n";

    /** Half of Poiseuille's flow: y = (1 - y²) Δp / (2 ν), which Taylor-Hood holds exactly. */
    @ParameterizedTest
    @ValueSource(strings = {"gmres", "minres", "direct"})
    void aPressureDrivesAnExactFlowAlongASlipAxis(String method) {
        Study study = Problems.parse(
                BOX,
                "flow.viscosity=0.5 flow.density=3 boundary.left.pressure=7"
                        + " boundary.right.pressure=1 boundary.bottom.slip=true solver.method="
                        + method);
        Step step = Problems.last(study);
        Map<String, BoundaryTotals> totals = BoundaryTotals.of(new FacetSums(study.problem(), step.solution()));
        assertTotals(totals.get("left"), -4, 7, -7, 0);
        assertTotals(totals.get("right"), 4, 1, 1, 0);
        assertTotals(totals.get("top"), 0, 4, 6, 4);
        assertTotals(totals.get("bottom"), 0, 4, 0, -4);
        assertEquals(0, step.figures().get(Column.ESTIMATOR_STATE), 1e-7);
    }

    private static void assertTotals(BoundaryTotals totals, double... expected) {
        assertArrayEquals(
                expected,
                DoubleStream.concat(
                                DoubleStream.of(totals.flux(), totals.meanPressure()),
                                totals.force().stream().mapToDouble(x -> x))
                        .toArray(),
                1e-7);
    }

    /** The forces on the parts balance the drag, which the tractions alone would miss by the mesh's error. */
    @Test
    void theForcesBalanceABodyForce() {
        Study study = Problems.parse(BOX, "flow.force=[sin(5*y),x*x] boundary.top.slip=true");
        Collection<BoundaryTotals> parts = BoundaryTotals.of(
                        new FacetSums(study.problem(), Problems.last(study).solution()))
                .values();
        assertEquals(
                (1 - Math.cos(5)) / 5,
                parts.stream().mapToDouble(part -> part.force().get(0)).sum(),
                1e-9);
        assertEquals(
                1.0 / 3, parts.stream().mapToDouble(part -> part.force().get(1)).sum(), 1e-9);
    }

    /** Turns a mesh about the last axis and, in 3D, about the first. */
    private static Mesh turned(Mesh mesh, double angle) {
        int d = mesh.dimension();
        double[] points = mesh.coordinates().clone();
        for (int k = 0; k < points.length; k++) {
            if (k % d < d - 1) {
                double first = points[k];
                points[k] = Math.cos(angle) * first - Math.sin(angle) * points[k + 1];
                points[k + 1] = Math.sin(angle) * first + Math.cos(angle) * points[k + 1];
            }
        }
        return new Mesh(d, points, mesh.corners(), mesh.cellLabels(), mesh.facetLabels(), mesh.groups());
    }

    @Test
    void turningTheHalfChannelChangesNothing() {
        Study plain = Problems.config("half-channel", "");
        Study restated = Problems.config(
                "half-channel",
                "define.c=cos(pi/6) define.X=c*x+y/2 define.Y=c*y-x/2"
                        + " define.U=4*Y*(1-Y)*(1-0.8*exp(-((X-1)^2+(Y-0.5)^2)/0.05)) target.velocity=[c*U,U/2]");
        assertSameCost(plain, Meshes.on(restated, turned(plain.problem().mesh(), Math.PI / 6)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"gmres", "direct discretization.element=mini"})
    void turningTwoSlipPlanesThatMeetChangesNothing(String method) {
        String common = "mesh.shape=cube flow.density=5 boundary.left.pressure=9"
                + " boundary.right.outflow=true boundary.bottom.slip=true"
                + " boundary.front.slip=true control.alpha=1e-2 control.upper=5"
                + " define.W=c*y+z/2 define.X=c*x+W/2 define.Y=c*W-x/2 define.c=cos(pi/6) solver.method="
                + method;
        Study plain = Problems.parse(BOX, common + " target.velocity=[1+x*y,0,0]");
        Study restated = Problems.parse(BOX, common + " define.U=1+X*Y target.velocity=[c*U,c*U/2,U/4]");
        assertSameCost(plain, Meshes.on(restated, turned(plain.problem().mesh(), Math.PI / 6)));
    }

    private static void assertSameCost(Study first, Study second) {
        Figures figures = Problems.last(first).figures();
        assertTrue(figures.get(Column.CONTROL_NORM) > 0.1);
        assertEquals(1, Problems.last(second).figures().get(Column.COST) / figures.get(Column.COST), 1e-8);
    }

    @Test
    void nothingLeaksThroughACurvedSlipBoundary() {
        Study study = Problems.parse(
                BOX, "mesh.cells=8 boundary.left.pressure=1 boundary.right.pressure=0 boundary.top.slip=true");
        Mesh mesh = study.problem().mesh();
        double[] points = mesh.coordinates().clone();
        IntStream.range(0, mesh.vertexCount()).forEach(v -> points[2 * v + 1] *= 1 + 0.2 * Math.sin(3 * points[2 * v]));
        Study bent = Meshes.on(
                study, new Mesh(2, points, mesh.corners(), mesh.cellLabels(), mesh.facetLabels(), mesh.groups()));
        Map<String, BoundaryTotals> totals = BoundaryTotals.of(
                new FacetSums(bent.problem(), Problems.last(bent).solution()));
        assertEquals(0, totals.get("top").flux(), 1e-12);
        assertTrue(totals.get("right").flux() > 0.25, totals.toString());
    }

    @Test
    void allIsWhatNoOtherSectionNames() {
        String inlet = "boundary.left.velocity=[y*(1-y),0] boundary.top.outflow=false ";
        assertArrayEquals(
                Problems.last(Problems.parse(BOX, inlet + "boundary.right.outflow=true boundary.bottom.outflow=true"))
                        .solution()
                        .flow(),
                Problems.last(Problems.parse(BOX, inlet + "boundary.all.outflow=true"))
                        .solution()
                        .flow());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "boundary.left.slip=true boundary.left.velocity=[1,0]; nothing flows through a slip boundary",
                "boundary.left.pressure=1 boundary.left.velocity=[1,0]; a velocity or a pressure, not both",
                "boundary.left.pressure=1 boundary.right.pressure=0 boundary.all.slip=true; nothing"
                        + " holds the flow along the slip",
                "boundary.left.velocity=[1,0] boundary.all.slip=true; net flux",
                "boundary.left.pressure=log(y-0.5); boundary.left.pressure",
                "boundary.all.slip=true boundary.left.slip=false boundary.right.slip=false boundary.top.slip=false"
                        + " boundary.bottom.slip=false; every facet is named by another section",
                "flow.density=-1; zero or positive",
                "target.components=[z]; some of x, y, each once"
            })
    void contradictionsAreRefused(String overrides, String words, @TempDir Path folder) throws IOException {
        Run.on("solve", Files.writeString(folder.resolve("box.toml"), BOX), overrides, "--out", folder.resolve("out"))
                .failed(2, words);
    }

    /** Darcy's experiment: only the medium holds the flow. */
    @Test
    void aSimulationBetweenSlipWallsGivesDarcysLaw(@TempDir Path folder) throws IOException {
        Run.on(
                        "simulate",
                        Files.writeString(folder.resolve("box.toml"), BOX),
                        "boundary.left.pressure=6 boundary.right.pressure=0 boundary.all.slip=true",
                        "--control",
                        "3",
                        "--out",
                        folder.resolve("out"))
                .succeeded();
        JsonNode parts = Run.summary(folder.resolve("out")).get("boundaries");
        assertEquals(2, parts.get("right").get("flux").asDouble(), 1e-8);
        assertEquals(3, parts.get("all").get("mean_pressure").asDouble(), 1e-8);
        assertEquals(-6, parts.get("left").get("force").get(0).asDouble(), 1e-8);
    }

    @Test
    void aTableMayLackTheComponentsThatWereNotMeasured(@TempDir Path folder) throws IOException {
        StringBuilder table = new StringBuilder("x,y,v\n");
        IntStream.range(0, 9).forEach(k -> table.append(k % 3 / 2.0 + "," + k / 3 / 2.0 + "," + k % 3 / 2.0 + "\n"));
        String common = "target.components=[y] control.alpha=1e-4 flow.force=[0,x] ";
        double given = Problems.last(Problems.parse(BOX, common + "target.velocity=[9,x]"))
                .figures()
                .get(Column.COST);
        Path file = Files.writeString(folder.resolve("v.csv"), table);
        assertEquals(
                given,
                Problems.last(Problems.parse(BOX, common + "target.file=" + file))
                        .figures()
                        .get(Column.COST),
                1e-12);
        Files.writeString(file, "0,0,0.5,1\n1,0,0.5,0\n0,1,0.7,1\n1,1,0.2,1\n");
        assertTrue(assertThrows(InputException.class, () -> Problems.parse(BOX, common + "target.file=" + file))
                .getMessage()
                .contains("no header"));
    }

    @Test
    void anEmptySectionBesideAllMakesAnotherProblem(@TempDir Path folder) throws IOException {
        String all = "flow.force=[y,0] boundary.all.slip=true";
        Path file = Files.writeString(folder.resolve("box.toml"), BOX);
        Run.on("solve", file, all, "--out", folder.resolve("out")).succeeded();
        Files.writeString(file, BOX + "[boundary.top]\n");
        Run.on("solve", file, all, "--out", folder.resolve("out"), "--resume").failed(2, "empty sections");
    }

    @Test
    void theLibraryGivesTheSameFigures() {
        Result result = Optimization.fromFile(Path.of("configs/half-channel.toml"))
                .boundaryPressure("inlet", point -> 10)
                .set("solver.backend", "cpu")
                .run();
        assertEquals(0, result.flux("inlet") + result.flux("outlet"), 1e-9);
        assertEquals(2, result.meanPressure("outlet"), 0.05);
        assertEquals(1, result.force("outlet")[0], 1e-12);
        assertTrue(result.reynoldsNumber() > 5 && result.boundaries().contains("axis"));
        assertThrows(InputException.class, () -> result.flux("nowhere"));
    }
}
