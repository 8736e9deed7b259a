package brinkopt.io.data;

import static brinkopt.io.data.DataFiles.at;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Mutations;
import brinkopt.Problems;
import brinkopt.Run;
import brinkopt.adapt.Column;
import brinkopt.adapt.Figures;
import brinkopt.error.InputException;
import brinkopt.formula.Field;
import brinkopt.io.problem.ProblemFile;
import brinkopt.runtime.Text;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The samples are of the linear field (1 + 2x - y, 3y), which every interpolant must give back exactly. */
class MeasurementsTest {
    private static final String PROBLEM =
            "mesh = {shape = 'square', cells = 2}\ncontrol = {alpha = 1, lower = 0, upper = 1}\n";

    @TempDir
    Path folder;

    private final List<String> notes = new ArrayList<>();

    /** A 5 x 5 grid whose middle row is spoilt. The format takes x, y, u, v and a flag, which is 1 in that row. */
    private static String table(String header, String format, String spoilt, Locale locale) {
        StringBuilder text = new StringBuilder(header);
        for (int k = 0; k < 25; k++) {
            double x = k % 5 / 4.0;
            double y = k / 5 / 4.0;
            text.append(String.format(
                            locale,
                            k == 12 && !spoilt.isEmpty() ? spoilt : format,
                            x,
                            y,
                            1 + 2 * x - y,
                            3 * y,
                            k == 12 ? 1 : 0,
                            k == 12 ? -1 : 1))
                    .append('\n');
        }
        return text.toString();
    }

    private Field read(byte[] bytes, String overrides) throws IOException {
        Files.write(folder.resolve("data"), bytes);
        return ProblemFile.parse(
                        folder.resolve("p.toml"), PROBLEM, Problems.split("target.file=data " + overrides), notes::add)
                .study()
                .problem()
                .target()
                .velocity();
    }

    private Field read(String text, String overrides) throws IOException {
        return read(text.getBytes(StandardCharsets.UTF_8), overrides);
    }

    private static void assertLinear(Field field, double x, double y) {
        assertArrayEquals(new double[] {1 + 2 * x - y, 3 * y}, at(field, x, y), 1e-9);
    }

    static Stream<Arguments> dialects() {
        return Stream.of(
                Arguments.of("x,y,u,v\n", "%f,%f,%f,%f", "%f,%f,,", Locale.ROOT, ""),
                Arguments.of("", "  %e   %e  %e %e", "%f %f NaN nan", Locale.ROOT, ""),
                Arguments.of(
                        "Run 7, µ-PIV\n\nX [mm];Y [mm];U [m/s];V [m/s];\n",
                        "%f;%f;%f;%f;",
                        "%f;%f;#NV;#NV;",
                        Locale.GERMANY,
                        ""),
                Arguments.of(
                        "x,y,u,v\nmm,mm,m/s,m/s\n",
                        "\"%f\",\"%f\",\"%f\",\"%f\"",
                        "\"%f\",\"%f\",N/A,N/A",
                        Locale.GERMANY,
                        ""),
                Arguments.of("# x\ty\tu\tv\tflags\tmask\n", "%e\t%e\t%e\t%e\t%d\t0", "", Locale.ROOT, ""),
                Arguments.of(
                        "#DaVis 8.1.6 2D-vector 32 5 5 \"position\" \"mm\"\n",
                        "%f\t%f\t%f\t%f",
                        "%f\t%f\t0\t-0",
                        Locale.GERMANY,
                        ""),
                Arguments.of(
                        "TITLE=\"a\" VARIABLES=\"X mm\", \"Y mm\", \"U m/s\", \"V m/s\", \"CHC\", ZONE I=5\n",
                        "%f, %f, %f, %f, %6$d",
                        "",
                        Locale.ROOT,
                        ""),
                Arguments.of(
                        "\"velocity:0\",\"velocity:1\",\"velocity:2\",\"Points:0\",\"Points:1\",\"Points:2\"\n",
                        "%3$f,%4$f,0,%1$f,%2$f,0",
                        "nan,nan,0,%f,%f,0",
                        Locale.ROOT,
                        ""),
                Arguments.of("Run 7\n\"#DaVis 8 \"\"mm\"\"\";;;\n", "%f;%f;%f;%f", "%f;%f;0;0", Locale.GERMANY, ""),
                Arguments.of("# columns: x y u v snr\n", "%f %f %f %f 1.5", "%f %f nan nan 0", Locale.ROOT, ""),
                Arguments.of(
                        "x,y,u,v,isValid,status\n",
                        "%f,%f,%f,%f,%6$d,0",
                        "",
                        Locale.ROOT,
                        "target.invalid_columns=status"),
                Arguments.of(
                        "a|b|c|d|e\n",
                        "%5$d|%1$f|%2$f|%3$f|%4$f",
                        "",
                        Locale.ROOT,
                        "target.columns=[b,c,4,5] target.invalid_columns=a"));
    }

    @ParameterizedTest
    @MethodSource("dialects")
    void everyDialectAndEncodingGivesTheFieldWithItsGap(
            String header, String format, String spoilt, Locale locale, String overrides) throws IOException {
        String text = table(header, format, spoilt, locale);
        for (byte[] bytes : List.of(
                text.getBytes(StandardCharsets.UTF_8),
                ("\uFEFF" + text.replace("\n", "\r\n")).getBytes(StandardCharsets.UTF_16LE),
                text.replace('\n', '\r').getBytes("windows-1252"))) {
            Field field = read(bytes, overrides);
            assertLinear(field, 0.1, 0.83);
            assertTrue(Double.isNaN(at(field, 0.45, 0.6)[0]) && Double.isNaN(at(field, 1.1, 0.5)[1]));
            assertTrue(
                    notes.get(notes.size() - 1)
                            .matches(".*24 of 25 rows used, on a grid of 5 x 5.*75.0% of the domain"),
                    notes.toString());
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''              | %f %f %f %f %d 0 | ''                | target.columns
            ''              | %f %f %f %f %d   | ''                | target.invalid_columns
            all x y u v     | %f %f %f %f      | ''                | over 4 columns
            x,y,u,v,flag    | %f,%f,%f,%f,%d   | ''                | target.valid_columns
            a,b,c,d         | %f,%f,%f,%f      | ''                | target.columns
            x;y;u;v         | %f;%f;%f;%f      | %f;%f;1,234;0     | target.decimal
            x,y,u,v         | %f,%f,%f,%f      | %f,%f,1..2,0      | line 14: column 3
            x y u v         | %f %f %f %f      | %f %f 1           | line 14: has 3 fields
            x,y,u,v         | %f,%f,%f,%f      | 0,0,7,7           | position of line 2
            x,y,u,v         | 5%f,%f,%f,%f     | ''                | target.offset
            """)
    void whatIsAmbiguousOrBrokenIsNamed(String header, String format, String spoilt, String words) {
        String message = assertThrows(
                        InputException.class, () -> read(table(header + "\n", format, spoilt, Locale.ROOT), ""))
                .getMessage();
        assertTrue(message.contains(words) && message.contains("data"), message);
    }

    @Test
    void theFrameMirrorsThenScalesThenShifts() throws IOException {
        Field field = read(
                table("", "%f %f %f %f", "", Locale.ROOT),
                "target.y_down=true target.scale=0.5 target.velocity_scale=10 target.offset=[0.25,1]");
        assertArrayEquals(new double[] {10 * (1 + 0.4 - 0.8), -10 * 2.4}, at(field, 0.35, 0.6), 1e-12);
    }

    @Test
    void scatteredRowsLeaveAHoleUnobserved() throws IOException {
        Random random = new Random(1);
        StringBuilder text = new StringBuilder("x,y,u,v\n");
        for (int k = 0; k < 3000; k++) {
            double x = random.nextDouble();
            double y = random.nextDouble();
            text.append(
                    Math.hypot(x - 0.5, y - 0.5) < 0.2 ? "" : x + "," + y + "," + (1 + 2 * x - y) + "," + 3 * y + "\n");
        }
        Field field = read(text.toString(), "");
        assertLinear(field, 0.1, 0.83);
        assertTrue(Double.isNaN(at(field, 0.5, 0.6)[0]));
        assertTrue(notes.get(notes.size() - 1).matches(".*scattered.*cover 8[5-9]\\.\\d%.*"), notes.toString());
    }

    @Test
    void aBandOfRowsThatIsLeftOutOfAGridIsNotBridged() throws IOException {
        Field field = read(table("", "%f %f %f %f", "", Locale.ROOT).replaceAll("(?m)^0.500000 .*\n", ""), "");
        assertLinear(field, 0.1, 0.83);
        assertTrue(Double.isNaN(at(field, 0.4, 0.1)[0]));
    }

    @Test
    void twoWindowsAMaskedMarginAndPaddingAreReadAsSuch() throws IOException {
        String margin = IntStream.range(0, 60)
                .mapToObj(k -> k % 2 / 4.0 + "," + (-1 - k / 2) / 4.0 + ",,\n")
                .collect(Collectors.joining());
        String window = table("", "%f,%f,%f,%f", "", Locale.ROOT);
        Field field = read(
                margin + window + window.replaceAll("(?m)^0(.\\d\\d)0", "3$19").replaceAll("(?m)^1.*\n", "")
                        + "\u00a0\n\0\0",
                "");
        assertLinear(field, 0.1, 0.83);
        assertTrue(Double.isNaN(at(field, 2, 0.5)[0]) && !Double.isNaN(at(field, 3.4, 0.5)[0]));
    }

    @Test
    void aVtuFileHasFlagsToo() throws IOException {
        String flags = "<DataArray Name='keep' format='ascii' type='Int32'>%s</DataArray></PointData>";
        String text = Files.readString(Path.of("src/test/resources/vtu/ascii.vtu"))
                .replace("</PointData>", Text.format(flags, "0 ".repeat(999)));
        assertLinear(read(text, "target.invalid_columns=keep"), 0.1, 0.83);
        assertTrue(assertThrows(InputException.class, () -> read(text, "target.valid_columns=keep"))
                .getMessage()
                .contains("only 0 of"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"ascii", "base64", "zlib"})
    void readsVtuFilesOfMeshio(String form) throws IOException {
        byte[] bytes = Files.readAllBytes(Path.of("src/test/resources/vtu", form + ".vtu"));
        assertLinear(read(bytes, ""), 0.1, 0.83);
        assertEquals(0, at(read(bytes, "target.array=vorticity"), 0.1, 0.83)[0]);
        Mutations.assertHandled(bytes, 500, damaged -> read(damaged, ""));
    }

    @Test
    void readsRawAppendedPoints() throws IOException {
        ByteBuffer data = ByteBuffer.allocate(104).order(ByteOrder.LITTLE_ENDIAN);
        for (float[] array :
                new float[][] {{0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0}, {1, 0, 0, 3, 0, 0, 0, 3, 0, 2, 3, 0}}) {
            data.putInt(48);
            IntStream.range(0, 12).forEach(k -> data.putFloat(array[k]));
        }
        String array = "<DataArray type='Float32' NumberOfComponents='3' format='appended' offset='%d'/>";
        String text = Text.format(
                "<VTKFile type='UnstructuredGrid'><UnstructuredGrid><Piece><Points>" + array + "</Points><PointData>"
                        + array + "</PointData></Piece></UnstructuredGrid><AppendedData encoding=\"raw\">\n _",
                0,
                52);
        assertLinear(
                read(
                        (text + new String(data.array(), StandardCharsets.ISO_8859_1))
                                .getBytes(StandardCharsets.ISO_8859_1),
                        ""),
                0.1,
                0.83);
    }

    @ParameterizedTest
    @CsvSource({
        "smooth, 2, solution.vtu, 1e-9",
        "cube, 2, solution.vtu, 1e-9",
        "smooth, 2, velocity.csv, 1e-3",
        "cube, 2, velocity.csv, 1e-2"
    })
    void ourOwnOutputsServeAsTargets(String name, int cells, String file, double tolerance) throws IOException {
        String text = "mesh = {shape = '" + (name.equals("cube") ? "cube" : "square") + "', cells = " + cells + "}\n"
                + "flow.force = ['90*y', '0'" + (name.equals("cube") ? ", '40*x']" : "]")
                + "\ncontrol = {alpha = 1, lower = 0, upper = 9, prior = 3}\n";
        Files.writeString(folder.resolve("p.toml"), text);
        Run.on("simulate", folder.resolve("p.toml"), "", "--control", "3", "--out", folder.resolve("truth"))
                .succeeded();
        Figures figures = Problems.last(Problems.parse(
                        text, "target.file=" + folder.resolve("truth").resolve(file)))
                .figures();
        assertEquals(0, figures.get(Column.MISFIT), tolerance);
        assertEquals(3, figures.get(Column.CONTROL_NORM), 1e-3);
    }

    @ParameterizedTest
    @MethodSource("dialects")
    void damagedTablesEndInAFieldOrAClearError(
            String header, String format, String spoilt, Locale locale, String overrides) {
        Mutations.assertHandled(
                table(header, format, spoilt, locale).getBytes(StandardCharsets.UTF_8),
                200,
                bytes -> read(bytes, overrides));
    }
}
