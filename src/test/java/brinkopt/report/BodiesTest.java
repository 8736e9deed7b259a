package brinkopt.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Meshes;
import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.io.OutlineWriter;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Outline;
import brinkopt.mesh.Shape;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BodiesTest {
    @TempDir
    Path out;

    /** Around a corner, the boundary closes a quarter or an eighth of the ball. */
    @ParameterizedTest
    @CsvSource({"SQUARE, 0.5, 0.4, 1", "SQUARE, 0, 0.8, 0.25", "CUBE, 0.5, 0.4, 1", "CUBE, 1, 0.8, 0.125"})
    void theOutlineOfABallIsClosedAndHasItsVolume(Shape shape, double centre, double radius, double part)
            throws IOException {
        Mesh mesh = Meshes.jittered(shape, 16, 1);
        ToDoubleFunction<double[]> depth = point -> radius
                - Math.sqrt(Arrays.stream(point)
                        .map(x -> (x - centre) * (x - centre))
                        .sum());
        double ball = Math.PI * radius * radius * (mesh.dimension() == 2 ? 1 : 4 * radius / 3);
        assertEquals(1, enclosed(mesh, depth) / (part * ball), 0.025);
    }

    /** Values of exactly zero, and cells of every kind at the boundary. */
    @ParameterizedTest
    @CsvSource({"SQUARE", "CUBE"})
    void anyOutlineIsClosedAndLeavesTheRestToItsComplement(Shape shape) throws IOException {
        Mesh mesh = Meshes.jittered(shape, 5, 2);
        ToDoubleFunction<double[]> rough = point -> new Random(Arrays.hashCode(point)).nextInt(3) - 1;
        double inside = enclosed(mesh, rough);
        assertTrue(inside > 0.1 && inside < 0.9);
        assertEquals(1, inside + enclosed(mesh, point -> 1e-9 - rough.applyAsDouble(point)), 1e-3);
    }

    /** The second row is the first in other units of drag. */
    @ParameterizedTest
    @CsvSource({"1", "1e-6"})
    void aSolidWithAHaloAndAPorousBlockAreBothOutlined(double viscosity) throws IOException {
        String solid = "5e4*(hypot(x-0.25, y-0.5) < 0.15) + 400*(hypot(x-0.25, y-0.5) < 0.22)";
        simulate("mesh.cells=24 flow.viscosity=" + viscosity, viscosity + "*(" + solid + " + 200*(x > 0.75))");
        List<Double> areas = areas(out.resolve("outline.csv")).stream().sorted().toList();
        assertEquals(2, areas.size());
        // A cell counts as solid if a fiftieth of it is, which adds a rim of a third of a cell.
        assertEquals(Math.PI * Math.pow(0.15 + 1.0 / 96, 2), areas.get(0), 0.008);
        assertEquals(0.25, areas.get(1), 0.008);
    }

    @Test
    void aNegligibleControlHasNoBodyAndAnotherProblemLeavesNoOutlineBehind() throws IOException {
        simulate("", "20*x");
        assertEquals(List.of(), areas(out.resolve("outline.csv")));
        assertTrue(Files.readString(out.resolve("report.html")).contains("No body is outlined"));
        simulate("mesh.shape=cube mesh.cells=3 boundary.left.velocity=[1,0,0]", "1e4*(abs(x-0.5) < 1/6 and y < 1/3)");
        assertFalse(Files.exists(out.resolve("outline.csv")));
        assertEquals(1.0 / 9, volume(out.resolve("outline.stl")), 0.002);
    }

    private void simulate(String overrides, String control) throws IOException {
        Path problem = Files.writeString(out.resolve("p.toml"), Problems.CHANNEL);
        Run.on("simulate", problem, overrides, "--control", control, "--points", 5, "--out", out, "--overwrite")
                .succeeded();
    }

    /** By the file that the outline is written to. */
    private double enclosed(Mesh mesh, ToDoubleFunction<double[]> function) throws IOException {
        double[] values = IntStream.range(0, mesh.vertexCount())
                .mapToObj(mesh::point)
                .mapToDouble(function)
                .toArray();
        Outline outline = Outline.of(mesh, values, 0);
        Path file = out.resolve("outline");
        OutlineWriter.write(file, outline);
        double enclosed = mesh.dimension() == 3
                ? volume(file)
                : areas(file).stream().mapToDouble(area -> area).sum();
        assertEquals(enclosed, outline.volume(), 1e-6);
        return enclosed;
    }

    /** The signed area of each line, which must be closed. */
    private static List<Double> areas(Path file) throws IOException {
        Map<String, List<double[]>> lines = new TreeMap<>();
        Run.csv(file)
                .forEach(row -> lines.computeIfAbsent(row.get("line"), line -> new ArrayList<>())
                        .add(new double[] {Double.parseDouble(row.get("x")), Double.parseDouble(row.get("y"))}));
        lines.values().forEach(line -> assertTrue(Arrays.equals(line.get(0), line.get(line.size() - 1))));
        return lines.values().stream()
                .map(line -> IntStream.range(1, line.size())
                        .mapToDouble(
                                k -> (line.get(k - 1)[0] * line.get(k)[1] - line.get(k - 1)[1] * line.get(k)[0]) / 2)
                        .sum())
                .toList();
    }

    /** Each edge must be run through once in each direction, and each normal agree with its corners. */
    private static double volume(Path file) throws IOException {
        ByteBuffer stl = ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
        assertEquals(84 + 50 * stl.getInt(80), stl.capacity());
        Set<List<Vector3D>> edges = new HashSet<>();
        double volume = 0;
        for (int at = 84; at < stl.capacity(); at += 50) {
            stl.position(at);
            Vector3D[] v = new Vector3D[4];
            Arrays.setAll(v, k -> new Vector3D(stl.getFloat(), stl.getFloat(), stl.getFloat()));
            Vector3D normal = v[2].subtract(v[1]).crossProduct(v[3].subtract(v[1]));
            assertEquals(1, normal.normalize().dotProduct(v[0]), 1e-3);
            volume += normal.dotProduct(v[1]) / 6;
            IntStream.rangeClosed(1, 3).forEach(k -> assertTrue(edges.add(List.of(v[k], v[k % 3 + 1]))));
        }
        edges.forEach(edge -> assertTrue(edges.contains(List.of(edge.get(1), edge.get(0)))));
        return volume;
    }
}
