package brinkopt.io.data;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rows on grids, lines and planes, and repeated ones. The velocity is (1 + y, x, 0), with noise where it is said. */
class LayoutTest {
    @TempDir
    Path folder;

    private DataFiles files;
    private final Random random = new Random(1);

    @BeforeEach
    void open() {
        files = new DataFiles(folder);
    }

    private String rows(int count, double noise, IntFunction<double[]> position) {
        return IntStream.range(0, count)
                .mapToObj(position)
                .map(p -> DoubleStream.concat(
                                Arrays.stream(p),
                                DoubleStream.of(1 + p[1] + noise * random.nextGaussian(), p[0], 0)
                                        .limit(p.length))
                        .mapToObj(Double::toString)
                        .collect(Collectors.joining(",", "", "\n")))
                .collect(Collectors.joining());
    }

    /** In a box with sides of one, but for the last. It is turned about z and then about x. */
    private String grid(int[] sizes, double height, double jitter, double angle) {
        int d = sizes.length;
        return rows(Arrays.stream(sizes).reduce(1, (a, b) -> a * b), 0.01, row -> {
            double[] p = new double[d];
            for (int axis = 0, rest = row; axis < d; rest /= sizes[axis++]) {
                p[axis] = (axis == d - 1 ? height : 1) * (rest % sizes[axis]) / Math.max(1, sizes[axis] - 1)
                        + jitter * random.nextGaussian();
            }
            for (int axis = 0; axis < d - 1; axis++) {
                double along = p[axis];
                p[axis] = Math.cos(angle) * along - Math.sin(angle) * p[axis + 1];
                p[axis + 1] = Math.sin(angle) * along + Math.cos(angle) * p[axis + 1];
            }
            return p;
        });
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            # profiles
            40 1,     1,    0,    false
            40 1,     1,    2e-3, false
            40 3,     0.6,  0,    false
            40 3,     0.6,  1e-6, false
            40 5,     0.8,  2e-3, false
            500 3,    0.6,  2e-3, false
            # planes, and lines in space
            11 11 1,  1,    0,    false
            11 11 1,  1,    1e-3, false
            11 11 3,  0.5,  0,    false
            21 21 2,  0.5,  1e-3, false
            15 15 4,  0.75, 1e-3, false
            30 1 1,   1,    0,    false
            30 3 3,   1,    1e-4, false
            # grids, also with thick slices or in a thin channel
            2 2,      1,    0,    true
            5 5,      0.1,  0,    true
            100 5,    0.04, 0,    true
            12 40,    1,    0,    true
            20 20,    1,    5e-3, true
            32 32 8,  1,    0,    true
            40 40 3,  0.15, 0,    true
            8 8 8,    1,    0.01, true
            """)
    void aFewProfilesOrPlanesSpanNoVolumeAtAnyAngle(String shape, double height, double jitter, boolean spans) {
        int[] sizes =
                Arrays.stream(shape.split(" ")).mapToInt(Integer::parseInt).toArray();
        for (double angle : new double[] {0, 0.5}) {
            Measurements data = files.read(grid(sizes, height, jitter, angle), sizes.length);
            assertEquals(spans, data.spansVolume(), "at " + angle);
            assertNeverFarOff(data, jitter > 0 || !spans ? 0.15 : 0.05);
        }
    }

    /** Around the rows, the field is missing or right to within the noise and the change across a row's reach. */
    private void assertNeverFarOff(Measurements data, double tolerance) {
        var rows = data.rows();
        int found = 0;
        for (int k = 0; k < 300; k++) {
            double[] point = Arrays.stream(rows.position(random.nextInt(rows.count())))
                    .map(x -> x + (random.nextBoolean() ? 0.003 : 0.02) * random.nextGaussian())
                    .toArray();
            double u = DataFiles.at(data.field(), point)[0];
            assertFalse(Math.abs(u - 1 - point[1]) > tolerance, u + " at " + Arrays.toString(point));
            found += Double.isNaN(u) ? 0 : 1;
        }
        assertTrue(found > 30, found + " points have data");
    }

    @ParameterizedTest
    @CsvSource({"2, 40, 1", "2, 2000, 1", "2, 600, 0.03", "3, 100, 1", "3, 2000, 1", "3, 2000, 0.2"})
    void aScatterSpansItsBox(int d, int count, double height) {
        for (int k = 0; k < 5; k++) {
            Measurements data = files.read(
                    rows(
                            count,
                            0,
                            row -> IntStream.range(0, d)
                                    .mapToDouble(axis -> random.nextDouble() * (axis == d - 1 ? height : 1))
                                    .toArray()),
                    d);
            assertTrue(data.spansVolume());
            assertNeverFarOff(data, 1e-9);
        }
    }

    @ParameterizedTest
    @CsvSource({"2, 10, 0", "2, 30, 0", "2, 12, 5e-4", "3, 30, 0", "3, 30, 1e-3"})
    void tracksSpanNoVolume(int d, int tracks, double jitter) {
        double[] starts = random.doubles(3L * tracks).toArray();
        Measurements data = files.read(
                rows(100 * tracks, 0.01, row -> {
                    double x = (row % 100 + starts[row / 100 * 3]) / 100;
                    double y = starts[row / 100 * 3 + 1] + 0.03 * Math.sin(6 * x) + jitter * random.nextGaussian();
                    return Arrays.copyOf(new double[] {x, y, starts[row / 100 * 3 + 2]}, d);
                }),
                d);
        assertFalse(data.spansVolume());
        assertNeverFarOff(data, 0.15);
    }

    @Test
    void aProbeThatDwellsAtEachSpotSpansNoArea() {
        double[] spots = random.doubles(100).toArray();
        String text = rows(400, 0.01, row -> new double[] {
            spots[row / 8] + 1e-6 * random.nextGaussian(), spots[50 + row / 8] + 1e-6 * random.nextGaussian()
        });
        assertFalse(files.read(text, 2).spansVolume());
    }

    @Test
    void oneLineGetsANoteAndAPlaneItsSpacing() {
        files.read(grid(new int[] {9, 1}, 1, 0, 0.3), 2);
        files.assertNote("check target.columns");
        assertArrayEquals(
                new double[] {0.25, 0.1, 0},
                files.read(grid(new int[] {5, 11, 1}, 1, 0, 0), 3).rows().spacing(),
                1e-15);
    }

    @Test
    void aLargeGridIsFoundWithItsSpacing() {
        Measurements data = files.read(grid(new int[] {251, 201}, 1, 1e-7, 0), 2);
        assertEquals("on a grid of 251 x 201", data.layout());
        assertArrayEquals(new double[] {0.004, 0.005}, data.rows().spacing(), 1e-8);
    }

    @Test
    void copiesOfRowsChangeNothing() {
        for (String once :
                new String[] {rows(200, 0.1, row -> random.doubles(2).toArray()), grid(new int[] {6, 7}, 1, 0, 0)}) {
            String gaps = once.replaceAll("(?m)^([^,]*,[^,]*),.*$", "$1,nan,nan");
            String some = once.substring(0, once.indexOf('\n', once.length() / 3) + 1);
            DataFiles.assertSame(files.read(once, 2), files.read(gaps + some.repeat(9) + once, 2), "");
            files.assertNote("repeat others");
        }
    }

    @Test
    void repeatsThatDifferByNoiseGiveTheirMeanAndOthersAnError() {
        String square = "0,0,1,0\n1,0,1,0\n0,1,1,0\n1,1,1,0\n";
        Measurements data = files.read(square + "1,1,1.1,0\n1,1,1.1,0\n1,1,1.2,0\n", 2);
        assertArrayEquals(new double[] {1, 0, 1, 0, 1, 0, 1.1, 0}, data.rows().velocities(), 1e-15);
        files.assertNote("the mean");
        files.assertRefused(files.write(square + "1,0,-1,0\n"), 2, "line 5: has the position of line 2");
        files.assertRefused(files.write("1,1,1,0\n".repeat(9)), 2, "only 1 of");
    }

    @Test
    void theDimensionGoesByZAndSeveralPlanesAreNoneIn2d() {
        String header = "x,y,z,u,v,w\n";
        assertEquals(
                2, Measurements.dimension(List.of(files.write(grid(new int[] {3, 3}, 1, 0, 0))), DataFiles::options));
        assertEquals(
                2,
                Measurements.dimension(
                        List.of(files.write(header + grid(new int[] {3, 3, 1}, 1, 0, 0))), DataFiles::options));
        Path planes = files.write(header + grid(new int[] {3, 3, 2}, 1, 0, 0));
        assertEquals(3, Measurements.dimension(List.of(planes), DataFiles::options));
        files.assertRefused(planes, 2, "keep one frame or plane");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            Status[-]; "Valid"; "Rejected"
            status;    OK;      Rejected|Substituted
            flag;      good;    not valid
            quality;   valid;   Outside
            status;    '';      outlier
            status;    Valid;   ''
            valid;     yes;     no
            masked;    no;      yes
            mask;      valid;   masked
            """)
    void aStatusInWordsMarksTheGaps(String name, String good, String bad) {
        String row = "%d,%d,%s,1,2\n";
        String text = "x,y," + name + ",u,v\n"
                + IntStream.range(0, 9)
                        .mapToObj(k -> row.formatted(k % 3, k / 3, k == 0 ? bad : good))
                        .collect(Collectors.joining());
        Measurements data = files.read(text, 2);
        assertEquals(8, data.used());
        assertArrayEquals(new double[] {1, 0}, data.rows().position(0));
    }

    @Test
    void aStatusThatIsNotKnownIsNamed() {
        files.assertRefused(files.write("x y u v status\n0 0 1 1 ok\n0 1 1 1 soso\n"), 2, "line 3: column 5");
    }
}
