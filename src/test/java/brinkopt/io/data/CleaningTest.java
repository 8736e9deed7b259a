package brinkopt.io.data;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Problems;
import brinkopt.io.problem.Template;
import brinkopt.mesh.Box;
import brinkopt.mesh.Turns;
import brinkopt.model.results.Fit;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.Problem;
import brinkopt.model.statistics.Rows;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables of a known flow, spoiled as instruments spoil them. */
class CleaningTest {
    private static final int SIDE = 40;
    private static final double NOISE = 0.02;

    @TempDir
    Path folder;

    private DataFiles files;

    @BeforeEach
    void open() {
        files = new DataFiles(folder);
    }

    /** A jet between walls, with eddies that keep it free of divergence. */
    private static double[] flow(double[] p) {
        double[] v = new double[p.length];
        double across = p.length == 2 ? 1 : 4 * p[2] * (1 - p[2]);
        v[0] = across * (8 * p[1] * (1 - p[1]) + 0.6 * Math.sin(4 * p[0]) * Math.cos(4 * p[1]));
        v[1] = -0.6 * across * Math.cos(4 * p[0]) * Math.sin(4 * p[1]);
        return v;
    }

    /** Each row is its position and its velocity, and may then be changed. */
    private List<double[]> table(int d, double noise, long seed, UnaryOperator<double[]> flow) {
        Random random = new Random(seed);
        int n = d == 2 ? SIDE : 14;
        return IntStream.range(0, (int) Math.pow(n, d))
                .mapToObj(row -> {
                    double[] p = IntStream.range(0, d)
                            .mapToDouble(axis -> (row / (int) Math.pow(n, axis) % n + 0.5) / n)
                            .toArray();
                    return DoubleStream.concat(
                                    Arrays.stream(p),
                                    Arrays.stream(flow.apply(p)).map(v -> v + noise * random.nextGaussian()))
                            .toArray();
                })
                .toList();
    }

    private String write(String name, String more, List<double[]> rows) throws IOException {
        String header = (rows.get(0).length < 6 ? "x,y,u,v" : "x,y,z,u,v,w") + more;
        Files.write(
                folder.resolve(name),
                Stream.concat(
                                Stream.of(header),
                                rows.stream()
                                        .map(row -> Arrays.stream(row)
                                                .mapToObj(Double::toString)
                                                .collect(Collectors.joining(","))))
                        .toList());
        return name;
    }

    private Rows read(String keys, List<double[]> rows) throws IOException {
        return files.rows("noise=auto " + keys, write("a.csv", "", rows));
    }

    private static double worst(Rows rows) {
        int d = rows.dimension();
        return IntStream.range(0, rows.count() * d)
                .filter(k -> rows.isUsed(k / d))
                .mapToDouble(k -> Math.abs(rows.velocities()[k] - flow(rows.position(k / d))[k % d]))
                .max()
                .orElseThrow();
    }

    private static List<double[]> withColumn(List<double[]> rows, ToDoubleFunction<double[]> value) {
        return rows.stream()
                .map(row -> DoubleStream.concat(Arrays.stream(row), DoubleStream.of(value.applyAsDouble(row)))
                        .toArray())
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"2, false", "2, true", "3, false"})
    void straysAndAPatchOfGlareAreLeftOutAndNoOtherRow(int d, boolean scattered) throws IOException {
        for (int seed = 0; seed < 3; seed++) {
            Random random = new Random(seed);
            List<double[]> rows = table(d, NOISE, seed, CleaningTest::flow);
            BitSet spoiled = new BitSet();
            for (int row = 0; row < rows.size(); row++) {
                double[] each = rows.get(row);
                each[0] += scattered ? 1e-3 * random.nextGaussian() : 0;
                spoiled.set(
                        row,
                        random.nextDouble() < 0.03
                                || (d == 2 && Math.abs(each[0] - 0.51) < 0.04 && Math.abs(each[1] - 0.41) < 0.04));
                for (int c = 0; c < d && spoiled.get(row); c++) {
                    each[d + c] = random.nextDouble(-5, 5);
                }
            }
            Rows cleaned = read("", rows);
            assertTrue(cleaned.rejected().stream().allMatch(spoiled::get));
            assertTrue(
                    worst(cleaned) < 0.8 && cleaned.rejected().cardinality() > 0.9 * spoiled.cardinality(),
                    worst(cleaned) + " " + files.notes);
            assertEquals(0, read("outliers=keep", rows).rejected().cardinality());
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, NOISE})
    void jumpsAndThinJetsAreNoStrays(double noise) throws IOException {
        UnaryOperator<double[]> sharp = p -> Math.hypot(p[0] - 0.3, p[1] - 0.5) < 0.15
                ? new double[2]
                : Math.abs(p[1] - 0.8125) < 0.01 ? new double[] {9, 0} : flow(p);
        assertEquals(new BitSet(), read("", table(2, noise, 1, sharp)).rejected());
    }

    @ParameterizedTest
    @ValueSource(doubles = {-9999, 999.9, -32768})
    void aRepeatedAbsurdValueIsAGap(double mark) throws IOException {
        List<double[]> rows = table(2, NOISE, 1, CleaningTest::flow);
        IntStream.range(100, 400).forEach(row -> Arrays.fill(rows.get(row), 2, 4, mark));
        assertEquals(SIDE * SIDE - 300, read("outliers=keep", rows).count());
        files.assertNote("300 rows repeat a value");
    }

    @Test
    void aPlugFlowBesideStillFluidIsNoGap() throws IOException {
        assertEquals(
                SIDE * SIDE,
                files.rows("", write("a.csv", "", table(2, 0, 1, p -> new double[] {p[1] > 0.5 ? 500 : 0, 0.01})))
                        .count());
    }

    @ParameterizedTest
    @CsvSource({"typevector, 2, 1", "iblank, 0, -1", "mask, 1, 0"})
    void rowsThatWereNotMeasuredAreCounted(String name, double bad, double good) throws IOException {
        List<double[]> rows = withColumn(table(2, NOISE, 1, CleaningTest::flow), row -> row[1] < 0.1 ? bad : good);
        assertEquals(36 * SIDE, files.rows("", write("a.csv", "," + name, rows)).count());
        files.assertNote("160 rows are flagged");
    }

    @Test
    void aSpreadsheetsErrorIsARowAndNoComment() {
        files.write("u,v,x,y,p\n1,0,0,0,7\n#DIV/0!,0,1,0,7\n1,0,0,1,7\n1,0,1,1,7\n");
        files.rows("", "data");
        files.assertNote("3 of 4 rows used");
        files.assertNote("not used: \"p\"");
    }

    @Test
    void aMaskThatMarksTheFlowIsTakenSoUnlessItsKeyIsGiven() throws IOException {
        List<double[]> rows = withColumn(
                table(2, NOISE, 1, p -> p[0] < 0.25 ? new double[2] : flow(p)), row -> row[0] < 0.25 ? 0 : 1);
        assertEquals(30 * SIDE, files.rows("", write("a.csv", ",mask", rows)).count());
        files.assertNote("target.valid_columns");
        assertEquals(10 * SIDE, files.rows("invalid_columns=mask", "a.csv").count());
    }

    @ParameterizedTest
    @CsvSource({"2, 1.5", "2, 0.9", "3, 1.4"})
    void aWrappedJetIsSuspectedAndUnwrapped(int d, double venc) throws IOException {
        List<double[]> rows = table(d, NOISE, 1, CleaningTest::flow);
        rows.forEach(row -> row[d] -= 2 * venc * Math.rint(row[d] / (2 * venc)));
        read("", rows);
        files.assertNote("target.venc");
        assertTrue(worst(read("venc=" + venc, rows)) < 6 * NOISE);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {"2; 1 -2; v has the wrong sign; [x,-y]", "2; 2 1; swapped; [y,x]", "3; 1 3 2; swapped; [x,z,y]"})
    void theDivergenceShowsAWrongOrientation(int d, String order, String words, String mend) throws IOException {
        int[] from = Arrays.stream(order.split(" ")).mapToInt(Integer::parseInt).toArray();
        List<double[]> rows = table(
                d,
                NOISE,
                1,
                p -> Arrays.stream(from)
                        .mapToDouble(c -> Integer.signum(c) * flow(p)[Math.abs(c) - 1])
                        .toArray());
        assertTrue(worst(read("", rows)) > 0.5);
        files.assertNote(words);
        assertTrue(worst(read("vector_axes=" + mend, rows)) < 6 * NOISE);
        assertTrue(worst(read("vector_axes=auto", rows)) < 6 * NOISE);
        read("", table(d, NOISE, 1, CleaningTest::flow));
        files.assertNoNote("divergence");
    }

    @Test
    void framesAreAveragedWithoutTheirStraysAndWeighedByTheirNumber() throws IOException {
        List<String> names = new ArrayList<>();
        List<double[]> all = new ArrayList<>();
        for (int frame = 0; frame < 8; frame++) {
            int number = frame;
            List<double[]> rows = table(2, 4 * NOISE, frame, CleaningTest::flow).stream()
                    .filter(row -> number < 4 || row[0] < 0.5)
                    .toList();
            IntStream.range(0, 40).forEach(k -> rows.get(19 * k + number)[2] = 7);
            names.add(write(frame + ".csv", "", rows));
            all.addAll(withColumn(rows, row -> number));
        }
        Rows mean = files.rows("noise=0.08 outliers=keep", names.toArray());
        assertTrue(worst(mean) < 0.2);
        ToDoubleFunction<Boolean> weight = left -> IntStream.range(0, mean.count())
                .filter(row -> mean.position(row)[0] < 0.5 == left)
                .mapToDouble(mean::weight)
                .average()
                .orElseThrow();
        assertEquals(2, weight.applyAsDouble(true) / weight.applyAsDouble(false), 0.2);
        assertEquals(
                0.08 / Math.sqrt(8),
                files.problem("noise=0.08", names.toArray()).target().noise().typical()
                        / Math.sqrt(weight.applyAsDouble(true)),
                0.004);
        files.assertNoNote("unsteady");
        assertArrayEquals(
                mean.velocities(),
                files.rows("", write("all.csv", ",frame", all)).velocities(),
                1e-12);
        assertEquals(SIDE * SIDE / 2, files.rows("time=8", "all.csv").count());
    }

    @Test
    void framesOfAnUnsteadyFlowGetAWarning() throws IOException {
        List<String> names = new ArrayList<>();
        for (int frame = 0; frame < 5; frame++) {
            double phase = 1.3 * frame;
            names.add(write(frame + ".csv", "", table(2, NOISE, frame, p ->
                    new double[] {1, Math.sin(6 * p[0] + phase)})));
        }
        files.rows("", names.toArray());
        files.assertNote("unsteady or turbulent");
    }

    @Test
    void theMeshAndTheVoxelsFollowATurnedGrid() throws IOException {
        double[][] axes = {{0.8, 0.6}, {-0.6, 0.8}};
        List<double[]> rows = table(2, 0, 1, p -> new double[] {p[1] * p[1], 0});
        rows.forEach(row -> Turns.toWorld(axes, row));
        Problem problem = files.problem("fit=voxels", write("a.csv", "", rows));
        assertEquals(1, problem.mesh().measure(), 1e-9);
        assertArrayEquals(new double[] {-0.6, 0}, Box.around(problem.mesh()).lower(), 1e-9);
        // The mean of y² over a voxel exceeds its middle value by h²/12, in the grid's own y only.
        Solution known = Problems.last(Problems.parse(
                        "[mesh]\nshape = 'data'\ncells = 2\n[flow]\nforce = [-1.6,"
                                + " -1.2]\n[boundary.all]\nvelocity = ['0.8*(0.8*y-0.6*x)^2', '0.6*(0.8*y-0.6*x)^2']\n"
                                + "[control]\nalpha = 1e30\nlower = 0\nupper = 1\n[target]\nfit = 'voxels'\nfile = "
                                + Template.string(folder.resolve("a.csv").toString()),
                        ""))
                .solution();
        Fit fit = Fit.of(problem, known);
        assertEquals(
                0.8 / (12.0 * SIDE * SIDE), fit.fitted()[2 * 815] - fit.rows().velocities()[2 * 815], 1e-9);
    }
}
