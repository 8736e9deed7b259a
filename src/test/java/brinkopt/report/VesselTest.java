package brinkopt.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.error.InputException;
import brinkopt.io.NiftiWriter;
import brinkopt.io.data.DataFiles;
import brinkopt.io.data.Measurements;
import brinkopt.io.data.Treatment;
import brinkopt.io.gmsh.GmshReader;
import brinkopt.mesh.Distances;
import brinkopt.mesh.Grid;
import brinkopt.mesh.Groups;
import brinkopt.mesh.Image;
import brinkopt.mesh.LatticeMesh;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.mesh.Turns;
import brinkopt.model.statistics.Rows;
import brinkopt.runtime.Notes;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scans of Poiseuille's flow, in a slanted pipe and in a slanted channel. Lengths are in voxels. */
public class VesselTest {
    private static final double SLOPE = 0.2;
    private static final double VENC = 0.7;

    @TempDir
    Path folder;

    /** From the axis, which passes (0, 7.3, 7.6). */
    private static double distance(double[] p) {
        return Math.hypot((p[1] - 7.3 - SLOPE * p[0]) / Math.hypot(1, SLOPE), p.length > 2 ? p[2] - 7.6 : 0);
    }

    /**
     * A problem file beside its images. The peak speed is one, which wraps. The tissue has a third of the signal, and
     * all has a background phase.
     */
    public static Path scan(Path folder, int d, double radius, double peak, String overrides) {
        Grid grid = new Grid(
                Turns.identity(d),
                new double[d],
                d == 2 ? new double[] {1, 1} : new double[] {1, 1, 1},
                d == 2 ? new int[] {60, 36} : new int[] {12, 18, 16});
        Random random = new Random(1);
        List<Object> arguments = new ArrayList<>(List.of("init", folder.resolve("scan.toml"), "--data"));
        for (int c = 0; c <= d; c++) {
            double along = peak * (c == 0 ? 1 : c == 1 ? SLOPE : 0) / Math.hypot(1, SLOPE);
            boolean magnitude = c == d;
            Path file = folder.resolve(magnitude ? "magnitude.nii.gz" : c + ".nii.gz");
            write(file, grid, 0, voxel -> {
                double[] signal = {random.nextGaussian() / 30, random.nextGaussian() / 30};
                int parts = (int) Math.pow(4, d);
                for (int part = 0; part < parts; part++) {
                    double[] p = grid.position(voxel);
                    for (int axis = 0; axis < d; axis++) {
                        p[axis] += (part >> 2 * axis & 3) / 4.0 - 0.375;
                    }
                    double speed = 1 - Math.pow(distance(p) / radius, 2);
                    double phase = magnitude ? 0 : Math.PI * along * Math.max(0, speed) / VENC + 0.1 + 0.004 * p[1];
                    signal[0] += (speed > 0 ? 1 : 0.33) * Math.cos(phase) / parts;
                    signal[1] += (speed > 0 ? 1 : 0.33) * Math.sin(phase) / parts;
                }
                return magnitude ? Math.hypot(signal[0], signal[1]) : Math.atan2(signal[1], signal[0]) / Math.PI * VENC;
            });
            arguments.addAll(magnitude ? List.of("--set", "target.magnitude=" + file) : List.of(file));
        }
        write(folder.resolve("mask.nii.gz"), grid, 0, voxel -> distance(grid.position(voxel)) < radius + 0.5 ? 1 : 0);
        write(folder.resolve("shifted.nii.gz"), grid, 0.3, voxel -> 1);
        String z = d == 2 ? "]" : ",7.6]";
        String normal = ".normal=[1," + SLOPE + (d == 2 ? "]" : ",0]");
        Problems.split("target.venc=" + VENC + " flow.density=3 section.a.point=[3,7.9" + z + " section.a" + normal
                        + " section.b.point=[8,8.9" + z + " section.b" + normal + " " + overrides)
                .forEach(key -> arguments.addAll(List.of("--set", key)));
        Run init = Run.of(arguments.toArray());
        assertTrue(init.code() == 0 || init.code() == 2, init.err());
        if (init.code() == 2) {
            throw new InputException(init.err());
        }
        return folder.resolve("scan.toml");
    }

    private static void write(Path file, Grid grid, double shift, IntToDoubleFunction values) {
        NiftiWriter.write(
                file,
                new int[] {grid.sizes()[0], grid.sizes()[1], grid.dimension() == 2 ? 1 : grid.sizes()[2]},
                1,
                new double[][] {{1, 0, 0, shift}, {0, 1, 0, 0}, {0, 0, 1, 0}},
                values);
    }

    private JsonNode solved(Path file, String overrides, Object... more) throws IOException {
        Run.on(
                        "solve",
                        file,
                        overrides,
                        Stream.concat(Stream.of("--out", folder.resolve("out")), Stream.of(more))
                                .toArray())
                .succeeded();
        return Run.summary(folder.resolve("out"));
    }

    private static void assertPoiseuille(JsonNode found, int d, double radius) {
        double flux = d == 2 ? 4 * radius / 3 : Math.PI * radius * radius / 2;
        double drop = 2 * (d - 1) / (radius * radius) * 5 * Math.hypot(1, SLOPE);
        assertEquals(1, found.at("/sections/b/flux").asDouble() / flux, 0.015);
        assertEquals(1, found.at("/sections/b/drop").asDouble() / drop, 0.07);
        assertEquals(1, found.at("/mean_shear_stress").asDouble() / (2 / radius), 0.04);
        assertEquals(
                flux,
                found.at("/sections/b/flux").asDouble(),
                3 * found.at("/sections/b/flux_sd").asDouble());
        assertEquals(
                drop,
                found.at("/sections/b/drop").asDouble(),
                3 * found.at("/sections/b/drop_sd").asDouble());
        assertEquals(
                -found.at("/boundaries/end1/flux").asDouble(),
                found.at("/boundaries/end2/flux").asDouble(),
                1e-3 * flux);
    }

    @Test
    void aPipeHasItsFlowAndAWallThatABrowserTurns() throws IOException {
        assertPoiseuille(solved(scan(folder, 3, 3.6, 1, ""), ""), 3, 3.6);
        String seen = ReportTest.browse(Files.writeString(folder.resolve("visit.html"), """
                <!DOCTYPE html><pre></pre><iframe src="out/report.html"></iframe>
                <script>
                onload = () => {
                  const wall = frames[0].document.querySelector("canvas");
                  const painted = wall.getContext("2d").getImageData(0, 0, wall.width, wall.height).data.some(x => x);
                  const before = wall.toDataURL();
                  wall.dispatchEvent(new PointerEvent("pointermove", {buttons: 1, movementX: 40}));
                  document.querySelector("pre").append(`painted ${painted}, turned ${wall.toDataURL() !== before}`);
                };
                </script>
                """));
        assertTrue(seen.contains("painted true, turned true") && !seen.contains(":CONSOLE"), seen);
    }

    @Test
    void aChannelRefinesOnItsWallResumesAndWritesItsFitAsAnImage() throws IOException {
        Path file = scan(folder, 2, 4.2, 1, "");
        assertPoiseuille(solved(file, ""), 2, 4.2);
        assertPoiseuille(solved(file, "refinement.steps=2", "--resume"), 2, 4.2);
        Mesh mesh = GmshReader.read(folder.resolve("out/mesh.msh"), note -> {});
        double[] fromWall = Distances.from(mesh, "wall");
        IntStream.range(0, fromWall.length)
                .filter(vertex -> fromWall[vertex] == 0)
                .forEach(vertex -> assertEquals(4.2, distance(mesh.point(vertex)), 0.15));
        Rows fit = Measurements.read(
                        List.of(folder.resolve("out/fit.nii.gz")),
                        DataFiles.options(2),
                        Treatment.plain(2),
                        Notes.unheard())
                .rows();
        for (int row = 0; row < fit.count(); row++) {
            double speed = Math.max(0, 1 - Math.pow(distance(fit.position(row)) / 4.2, 2));
            assertEquals(speed / Math.hypot(1, SLOPE), fit.velocities()[2 * row], 0.09);
        }
    }

    @Test
    void theVelocitiesNarrowAMaskThatIsTooWide() throws IOException {
        JsonNode found = solved(scan(folder, 2, 4.2, 1, "target.lumen=mask.nii.gz"), "");
        assertEquals(4.2, found.at("/sections/a/area").asDouble() / 2, 0.3);
    }

    @Test
    void aBranchThatEndsWithinTheScanIsOpenThere() throws IOException {
        Path file = scan(folder, 2, 4.2, 1, "");
        Grid grid = new Grid(Turns.identity(2), new double[2], new double[] {1, 1}, new int[] {60, 36});
        write(
                folder.resolve("mask.nii.gz"),
                grid,
                0,
                voxel -> distance(grid.position(voxel)) < 4.2 && grid.index(voxel, 0) < 40 ? 1 : 0);
        JsonNode found = solved(file, "target.lumen=mask.nii.gz");
        assertEquals(4 * 4.2 / 3, found.at("/boundaries/end2/flux").asDouble(), 0.15);
        assertTrue(found.get("warnings").toString().contains("passes through the wall at 1 place"));
    }

    @Test
    void aRunThatFindsNoFlowStillShowsTheWall() throws IOException {
        Run.on("solve", scan(folder, 3, 3.6, 1, ""), "solver.max_newton_steps=1", "--out", folder, "--overwrite")
                .failed(4, "did not converge");
        assertTrue(Files.readString(folder.resolve("report.html")).contains("No flow was found")
                && Files.size(folder.resolve("wall.stl")) > 10_000);
    }

    @Test
    void whatCannotBeIsRefusedByCause() {
        Map.<String, Executable>of(
                        "no vessel was found", () -> scan(folder, 3, 3.6, 0, ""),
                        "less than three voxels wide", () -> scan(folder, 2, 0.9, 1, ""),
                        "has another affine", () -> scan(folder, 2, 4.2, 1, "target.lumen=shifted.nii.gz"),
                        "lies in no vessel; these were found", () -> scan(folder, 2, 4.2, 1, "target.vessel=[3,30]"))
                .forEach((words, work) -> {
                    String message = assertThrows(InputException.class, work).getMessage();
                    assertTrue(message.contains(words), message);
                });
    }

    /** The level is that of a ball, which the box cuts. */
    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    void aLatticeMeshHasTheVolumeOfItsLevelAndFairCells(int d) {
        Random random = new Random(d);
        for (int trial = 0; trial < 5; trial++) {
            double radius = 4 + 2 * random.nextDouble();
            double[] middle = random.doubles(d, 7, 8).toArray();
            middle[0] = -0.5;
            Grid grid = new Grid(
                    Turns.identity(d),
                    new double[d],
                    DoubleStream.of(1, 0.9, 1.1).limit(d).toArray(),
                    IntStream.of(9, 18, 15).limit(d).toArray());
            Mesh mesh = LatticeMesh.of(
                    Image.of(
                            grid,
                            voxel -> radius * radius - Math.pow(MathArrays.distance(grid.position(voxel), middle), 2)),
                    1.5 + 0.5 * random.nextDouble());
            assertEquals(
                    1,
                    mesh.measure() / (d == 2 ? Math.PI / 2 * radius * radius : 2 * Math.PI / 3 * Math.pow(radius, 3)),
                    0.01);
            Simplex simplex = new Simplex(mesh);
            IntStream.range(0, mesh.cellCount())
                    .forEach(cell -> assertTrue(simplex.moveTo(cell).quality() > 0.1));
            assertEquals(
                    List.of("wall", "end1"),
                    mesh.groups().all().stream().map(Groups.Group::key).toList());
        }
    }
}
