package brinkopt.bench;

import brinkopt.Problems;
import brinkopt.adapt.Step;
import brinkopt.formula.Formulas;
import brinkopt.io.Checkpoint;
import brinkopt.io.gmsh.GmshReader;
import brinkopt.io.gmsh.GmshWriter;
import brinkopt.io.problem.ProblemFile;
import brinkopt.mesh.Shape;
import brinkopt.runtime.Stopwatch;
import brinkopt.runtime.Text;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Times each reader on an input and on one that is ten times as large. */
public final class ReaderBenchmark {
    private static final Path FILE = Path.of("target", "reader-benchmark").toAbsolutePath();

    /** Writes an input of so many items, and returns the task that reads it. */
    private interface Input {
        Runnable ofSize(int items) throws IOException;
    }

    private ReaderBenchmark() {}

    public static void main(String[] arguments) throws IOException {
        System.out.println("reader            items  seconds  ten times as many  ratio");
        compare("gmsh", 100_000, ReaderBenchmark::mesh);
        compare("grid table", 50_000, rows -> table(rows, 0));
        compare("scattered table", 50_000, rows -> table(rows, 0.9));
        compare("tecplot blocks", 50_000, ReaderBenchmark::tecplot);
        compare("vtk image", 500_000, ReaderBenchmark::image);
        compare("vtk legacy", 100_000, ReaderBenchmark::legacy);
        compare("npz", 500_000, ReaderBenchmark::npz);
        compare("formula", 500, ReaderBenchmark::formula);
        compare("checkpoint", 20_000, ReaderBenchmark::checkpoint);
        Files.delete(FILE);
    }

    private static void compare(String name, int items, Input input) throws IOException {
        double large = seconds(input.ofSize(10 * items));
        double small = seconds(input.ofSize(items));
        System.out.println(Text.format("%-15s%8d%9.4f%19.4f%7.1f", name, items, small, large, large / small));
    }

    /** The best of as many runs as fit into a few seconds. */
    private static double seconds(Runnable task) {
        double best = Double.POSITIVE_INFINITY;
        for (Stopwatch all = Stopwatch.start(); all.seconds() < 4; ) {
            Stopwatch watch = Stopwatch.start();
            task.run();
            best = Math.min(best, watch.seconds());
        }
        return best;
    }

    private static Runnable mesh(int cells) {
        GmshWriter.write(FILE, Shape.SQUARE.mesh(side(cells / 4)));
        return () -> GmshReader.read(FILE, note -> {});
    }

    private static Runnable table(int rows, double jitter) throws IOException {
        int n = side(rows);
        Random random = new Random(1);
        Files.write(
                FILE,
                IntStream.range(0, n * n)
                        .mapToObj(k -> Text.format(
                                "%.6f,%.6f,%.6f,%.6f",
                                (k % n + jitter * random.nextDouble()) / n,
                                (k / n + jitter * random.nextDouble()) / n,
                                random.nextDouble(),
                                random.nextDouble()))
                        .toList());
        return target();
    }

    private static Runnable target() {
        return () -> ProblemFile.parse(FILE, Problems.CHANNEL, List.of("target.file=" + FILE), note -> {});
    }

    /** x, y, u or v at the points of an n x n grid. */
    private static DoubleStream column(int n, int column) {
        return column < 2
                ? IntStream.range(0, n * n).mapToDouble(k -> (column == 0 ? k % n : k / n) / (n - 1.0))
                : new Random(column).doubles((long) n * n);
    }

    private static String text(DoubleStream values) {
        return values.mapToObj(value -> (float) value + "\n").collect(Collectors.joining());
    }

    private static byte[] bytes(DoubleStream stream) {
        double[] values = stream.toArray();
        ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * values.length);
        bytes.asDoubleBuffer().put(values);
        return bytes.array();
    }

    private static Runnable tecplot(int rows) throws IOException {
        int n = side(rows);
        Files.writeString(
                FILE,
                Text.format("VARIABLES = x y u v\nZONE I=%d J=%d F=BLOCK\n", n, n)
                        + IntStream.range(0, 4)
                                .mapToObj(k -> text(column(n, k)))
                                .collect(Collectors.joining()));
        return target();
    }

    private static Runnable legacy(int rows) throws IOException {
        int n = side(rows);
        String header = "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS %1$d %1$d 1\n"
                + "SPACING %2$s %2$s 1\nPOINT_DATA %3$d\nVECTORS u float\n";
        Files.writeString(FILE, Text.format(header, n, 1.0 / n, n * n) + text(new Random(1).doubles(3L * n * n)));
        return target();
    }

    private static Runnable image(int rows) throws IOException {
        int n = side(rows);
        String header = "<VTKFile type='ImageData' byte_order='BigEndian'><ImageData Spacing='%2$s %2$s 1'>"
                + "<Piece Extent='1 %1$d 1 %1$d 0 0'><PointData><DataArray Name='u' type='Float64'"
                + " NumberOfComponents='3' format='appended'/></PointData></Piece></ImageData>"
                + "<AppendedData encoding='raw'>_";
        byte[] values = bytes(new Random(1).doubles(3L * n * n));
        try (DataOutputStream out = new DataOutputStream(Files.newOutputStream(FILE))) {
            out.writeBytes(Text.format(header, n, 1.0 / n));
            out.writeInt(values.length);
            out.write(values);
        }
        return target();
    }

    private static Runnable npz(int rows) throws IOException {
        int n = side(rows);
        String header = Text.format("{'descr': '>f8', 'fortran_order': False, 'shape': (%d, %d)}", n, n);
        try (ZipOutputStream zip = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(FILE)))) {
            zip.setLevel(1);
            for (int k = 0; k < 4; k++) {
                zip.putNextEntry(new ZipEntry("xyuv".charAt(k) + ".npy"));
                new DataOutputStream(zip).writeBytes("\u0093NUMPY\1\0" + (char) header.length() + "\0" + header);
                zip.write(bytes(column(n, k)));
            }
        }
        return target();
    }

    private static Runnable formula(int terms) {
        String text =
                IntStream.range(0, terms).mapToObj(k -> "sin(" + k + "*x)*y").collect(Collectors.joining("+"));
        return () -> new Formulas(2, Map.of()).parse(text);
    }

    private static Runnable checkpoint(int cells) {
        List<String> size = List.of("mesh.cells=" + side(cells / 4), "control.alpha=1");
        ProblemFile problem = ProblemFile.parse(FILE, Problems.CHANNEL, size, note -> {});
        Step step = Problems.last(problem.study());
        new Checkpoint(List.of(step.figures()), step).write(FILE, problem.identity());
        return () -> Checkpoint.read(FILE, problem.study(), problem.identity());
    }

    private static int side(int items) {
        return (int) Math.round(Math.sqrt(items));
    }
}
