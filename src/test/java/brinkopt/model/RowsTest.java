package brinkopt.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Phantoms;
import brinkopt.Problems;
import brinkopt.adapt.Column;
import brinkopt.adapt.Study;
import brinkopt.error.InputException;
import brinkopt.fem.Region;
import brinkopt.model.discrete.Observation;
import brinkopt.model.results.BoundaryTotals;
import brinkopt.model.results.FacetSums;
import brinkopt.model.results.Fit;
import brinkopt.model.results.Solution;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RowsTest {
    @TempDir
    Path folder;

    private static Fit fit(Study study) {
        return Fit.of(study.problem(), Problems.last(study).solution());
    }

    private Study channel(Path table, String overrides) {
        return Problems.parse(Problems.CHANNEL, "control.alpha=1e6 target.file=" + table + " " + overrides);
    }

    /** The mean of 4y(1 - y) over a box of side h is its middle value less h²/3. */
    @ParameterizedTest
    @CsvSource({"points, 0", "voxels, 1"})
    void rowsSeePoiseuillesFlowExactly(String kind, double share) throws IOException {
        Path table = Phantoms.table(folder.resolve("rows.csv"), 2, 7, 0, p ->
                new double[] {4 * p[1] * (1 - p[1]) - share / (3 * 49), 0.3});
        Study study = channel(table, "target.fit=" + kind);
        Fit fit = fit(study);
        for (int row = 0; row < 49; row++) {
            assertEquals(fit.rows().velocities()[2 * row], fit.fitted()[2 * row], 1e-8);
        }
        assertEquals(0.3, Problems.last(study).figures().get(Column.MISFIT), 1e-8);
        assertEquals(
                0,
                Problems.last(channel(table, "target.components=[x] target.fit=" + kind))
                        .figures()
                        .get(Column.MISFIT),
                1e-8);
        assertEquals(
                0.3 * Math.sqrt(3.0 / 7),
                Problems.last(channel(table, "target.region=x>0.6 target.fit=" + kind))
                        .figures()
                        .get(Column.MISFIT),
                1e-8);
    }

    /** The component whose noise is ten thousand times the other's must not count. */
    @ParameterizedTest
    @ValueSource(strings = {"field", "points", "voxels"})
    void eachComponentWeighsByItsNoise(String kind) throws IOException {
        Random random = new Random(1);
        List<double[]> controls = new ArrayList<>();
        while (controls.size() < 2) {
            Path table = Phantoms.table(folder.resolve("rows.csv"), 2, 12, 0, p ->
                    new double[] {Phantoms.parted(p)[0], random.nextBoolean() ? 0.2 : -0.2});
            controls.add(Problems.last(channel(
                            table, "control.alpha=10 control.upper=1e3 target.noise=[0.001,10] target.fit=" + kind))
                    .solution()
                    .control());
        }
        Problems.assertClose(controls.get(0), controls.get(1), 1e-3);
    }

    /** From a row for every four cells to four rows for each. */
    @ParameterizedTest
    @CsvSource({"points, 8", "points, 33", "voxels, 8", "voxels, 33"})
    void theAdjointsEstimatorIsAboutThatOfAField(String kind, int rows) throws IOException {
        Path table = Phantoms.table(folder.resolve("rows.csv"), 2, rows, 0, p ->
                new double[] {4 * p[1] * (1 - p[1]) * (1 + 0.5 * Math.sin(Math.PI * p[0]) * (1 - 2 * p[1])), 0});
        String common = "control.alpha=1e-4 mesh.cells=8";
        double field = Problems.last(Problems.parse(Problems.CHANNEL, common))
                .figures()
                .get(Column.ESTIMATOR_ADJOINT);
        double found = Problems.last(channel(table, common + " target.fit=" + kind))
                .figures()
                .get(Column.ESTIMATOR_ADJOINT);
        assertEquals(0, Math.log(found / field), Math.log(1.5));
    }

    @Test
    void aVoxelSeesNoFlowBeyondAWallAndNothingBeyondAnOutflow() {
        Study study = Problems.parse(Problems.CHANNEL, "control.alpha=1e9");
        Solution solution = Problems.last(study).solution();
        double[] seen = new Observation(
                        study.problem(), solution.space(), new double[] {0.5, 0, 1, 0.5, 2, 2}, new double[] {0.2, 0.2})
                .velocities(Region.EVERYWHERE, solution.flow());
        assertEquals((2 * 0.01 - 4 * 0.001 / 3) / 0.2, seen[0], 0.005);
        assertEquals(1 - 0.04 / 3, seen[2], 1e-8);
        assertTrue(Double.isNaN(seen[4]));
    }

    @ParameterizedTest
    @CsvSource({"2, 50, 0.02, 0", "2, 60, 0.2, 0.3", "3, 14, 0.05, 0.3"})
    void theNoiseIsEstimatedWithinATenth(int d, int n, double noise, double missing) throws IOException {
        Random random = new Random(2);
        Path table = Phantoms.table(folder.resolve("rows.csv"), d, n, noise, p -> {
            double[] velocity = Phantoms.parted(p);
            // Gaps, and a few stray vectors.
            velocity[0] += random.nextDouble() < missing ? Double.NaN : random.nextDouble() < 0.002 ? 5 : 0;
            return velocity;
        });
        for (double deviation : Phantoms.window(table, "target.noise=auto")
                .problem()
                .target()
                .noise()
                .deviations()) {
            assertEquals(1, deviation / noise, 0.1);
        }
    }

    @Test
    void chiSquareJudgesTheFit() throws IOException {
        Path table =
                Phantoms.table(folder.resolve("rows.csv"), 2, 30, 0.05, p -> new double[] {4 * p[1] * (1 - p[1]), 0});
        Fit good = fit(channel(table, "target.fit=points target.noise=0.05"));
        assertEquals(1, good.chiSquare(), 0.1);
        assertTrue(good.warning().isEmpty());
        assertTrue(fit(channel(table, "target.fit=points target.noise=[0.05,0.02]"))
                .warning()
                .orElseThrow()
                .contains("poor"));
        assertTrue(
                fit(channel(table, "target.noise=0.1")).warning().orElseThrow().contains("closer than the noise"));
    }

    @Test
    void aMeasuredBoundaryFindsTheFlowAndItsPressureDrop() throws IOException {
        Path table = Phantoms.table(folder.resolve("rows.csv"), 2, 12, 0, p -> new double[] {4 * p[1] * (1 - p[1]), 0});
        Study study = Phantoms.window(table, "target.fit=points control.alpha=1e6 flow.viscosity=2");
        Map<String, BoundaryTotals> totals = BoundaryTotals.of(
                new FacetSums(study.problem(), Problems.last(study).solution()));
        assertEquals(
                16 * 11.0 / 12,
                totals.get("left").meanPressure() - totals.get("right").meanPressure(),
                0.05);
        assertEquals(0, totals.get("all").meanPressure(), 0.01);
        assertEquals(-totals.get("left").flux(), totals.get("right").flux(), 1e-4);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "target.fit=points | needs the rows of a target.file",
                "target.noise=auto | takes a target.file",
                "target.noise=[1,2,3] | needs 2 components",
                "boundary.top.measured=true | fitting a target.file",
                "boundary.left.measured=true | no velocity",
                "mesh.shape=data | target.file, which is missing",
                "refinement.estimator=edges | needs target.noise",
                "control.penalty=total-variation discretization.scheme=semidiscrete | fully-discrete",
                "control.penalty=total-variation solver.second_order_check=true | no second-order check",
                "control.penalty=total-variation control.prior=1 | control.region"
            })
    void whatMakesNoSenseIsRefused(String overrides, String words) {
        String message = assertThrows(InputException.class, () -> Problems.parse(Problems.CHANNEL, overrides))
                .getMessage();
        assertTrue(message.contains(words), message);
    }
}
