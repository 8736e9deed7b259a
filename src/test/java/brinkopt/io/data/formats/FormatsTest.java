package brinkopt.io.data.formats;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Mutations;
import brinkopt.Problems;
import brinkopt.Tools;
import brinkopt.adapt.Column;
import brinkopt.io.data.DataFiles;
import brinkopt.io.data.Measurements;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files of VTK and NumPy against their twins in CSV. src/test/peer/formats.py writes both. */
class FormatsTest {
    private static final Path FIXTURES = Path.of("src/test/resources/vtk").toAbsolutePath();
    private static final String IMAGE = """
            # vtk DataFile Version 3.0

            ASCII
            DATASET STRUCTURED_POINTS
            DIMENSIONS 2 2 1
            POINT_DATA 4
            SCALARS vx float
            LOOKUP_TABLE default
            1 2 3 4
            SCALARS vy double 1
            LOOKUP_TABLE default
            5 6 7 8
            """;

    @TempDir
    Path folder;

    private DataFiles files;

    @BeforeEach
    void open() {
        files = new DataFiles(folder);
    }

    private static List<Path> formsIn(Path folder) {
        return Stream.of(folder.toFile().list())
                .filter(name -> name.contains("--"))
                .sorted()
                .map(folder::resolve)
                .toList();
    }

    static List<Path> fixtures() {
        return formsIn(FIXTURES);
    }

    private static Path twin(Path file) {
        return file.resolveSibling(file.getFileName().toString().replaceFirst("--.*", ".csv"));
    }

    private static int dimension(Path file) {
        return file.getFileName().toString().charAt(0) - '0';
    }

    private static double cost(Path file) {
        String problem = "mesh = {shape = '" + (dimension(file) == 2 ? "square" : "cube") + "', cells = 2}\n"
                + "control = {alpha = 1, lower = 0, upper = 1}\n";
        return Problems.last(Problems.parse(problem, "target.file=" + file))
                .figures()
                .get(Column.COST);
    }

    @ParameterizedTest
    @MethodSource("fixtures")
    void aFileOfVtkGivesTheCostOfItsTable(Path file) throws IOException {
        DataFiles.assertSame(files.read(twin(file), dimension(file)), files.read(file, dimension(file)), "");
        assertEquals(1, cost(file) / cost(twin(file)), 1e-9);
        assertEquals(dimension(file), Measurements.dimension(List.of(file), DataFiles::options));
        files.assertDamageIsHandled(Files.readAllBytes(file), dimension(file), 100);
    }

    /** VTK is too large a package to ask for, so without it the fixtures stand for its files. */
    @Test
    void everyFormThatNumpyAndVtkWriteHasTheRowsOfItsTable() {
        String python = Tools.python();
        assertTrue(Tools.works(python, "src/test/peer/formats.py", "numpy", folder.toString()));
        if (Tools.works(python, "-c", "import vtkmodules")) {
            assertTrue(Tools.works(python, "src/test/peer/formats.py", "vtk", folder.toString()));
        }
        List<Path> forms = formsIn(folder);
        assertTrue(forms.size() > 500);
        Map<Path, Measurements> twins = new HashMap<>();
        for (Path file : forms) {
            int d = dimension(file);
            DataFiles.assertSame(
                    twins.computeIfAbsent(twin(file), table -> files.read(table, d)),
                    files.read(file, d),
                    file.toString());
        }
    }

    @Test
    void scalarsMakeAVelocityAndAMaskGetsANote() {
        assertArrayEquals(
                new double[] {2.5, 6.5}, DataFiles.at(files.read(IMAGE, 2).field(), 0.5, 0.5));
        assertEquals(
                3, files.read(IMAGE + "FIELD f 1\nmask 1 4 int\n0 0 0 1\n", 2).used());
        files.assertNote("target.valid_columns");
        assertEquals(
                3,
                files.read(IMAGE + "FIELD f 1\nvtkGhostType 1 4 int\n1 0 0 2\n", 2)
                        .used());
    }

    @Test
    void thePiecesOfAFileAreJoined() {
        String piece = "<Piece Extent='%s 0 1 0 0'><PointData><DataArray Name='u' NumberOfComponents='2'"
                + " format='ascii'>%s</DataArray></PointData></Piece>";
        Measurements data = files.read(
                "<VTKFile type='ImageData'><!-- it's > 1 --><ImageData>" + piece.formatted("0 1", "1 0 2 0 1 0 2 0")
                        + piece.formatted("1 2", "2 0 5 0 2 0 5 0") + "</ImageData></VTKFile>",
                2);
        assertEquals("on a grid of 3 x 2", data.layout());
        assertEquals(3.5, DataFiles.at(data.field(), 1.5, 0.5)[0]);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            DIMENSIONS 2 2 1 | DIMENSIONS 2000 2000 1       | header promises 4000000
            DIMENSIONS 2 2 1 | DIMENSIONS 2000 2000 2000    | limit
            DIMENSIONS 2 2 1 | DIMENSIONS 2 1 2             | take a slice
            POINT_DATA 4     | POINT_DATA 2000000000        | ends before
            POINT_DATA 4     | POINT_DATA 3                 | line 9
            6 7              | 6 7x                         | line 12
            vy               | pressure                     | no vector
            """)
    void aLegacyFileThatIsWrongIsRefused(String right, String wrong, String words) {
        files.assertRefused(files.write(IMAGE.replace(right, wrong)), 2, words);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ZLib", "LZ4", "LZMA"})
    void aBlockCannotPromiseMoreThanItsCompressorGives(String compressor) {
        byte[] block = ByteBuffer.allocate(36)
                .putInt(1)
                .putInt(96_000_000)
                .putInt(0)
                .putInt(20)
                .array();
        String text = "<VTKFile type='ImageData' byte_order='BigEndian' compressor='vtk" + compressor
                + "DataCompressor'><ImageData><Piece Extent='1 2000 1 2000 0 0'><PointData><DataArray Name='u'"
                + " type='Float64' NumberOfComponents='3' format='binary'>"
                + Base64.getEncoder().encodeToString(block)
                + "</DataArray></PointData></Piece></ImageData></VTKFile>";
        files.assertRefused(files.write(text), 2, "damaged");
    }

    private static byte[] npy(String type, String shape, double... values) {
        String header = "{'descr': '" + type + "', 'fortran_order': False, 'shape': (" + shape + "), }\n";
        ByteBuffer bytes = ByteBuffer.allocate(10 + header.length() + 8 * values.length);
        bytes.put((NpyArray.MAGIC + "\1\0" + (char) header.length() + "\0" + header)
                .getBytes(StandardCharsets.ISO_8859_1));
        Arrays.stream(values).forEach(bytes::putDouble);
        return bytes.array();
    }

    private static byte[] npz(byte[] u, byte[] v) throws IOException {
        byte[] axis =
                npy(">f8", "9,", IntStream.range(0, 9).mapToDouble(k -> k / 8.0).toArray());
        List<byte[]> arrays = List.of(axis, axis, u, v);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (int k = 0; k < arrays.size(); k++) {
                zip.putNextEntry(new ZipEntry("xyuv".charAt(k) + ".npy"));
                zip.write(arrays.get(k));
            }
        }
        return bytes.toByteArray();
    }

    private static byte[] square(boolean xFirst, DoubleBinaryOperator f) {
        return npy(
                ">f8",
                "9, 9",
                IntStream.range(0, 81)
                        .mapToDouble(
                                k -> f.applyAsDouble((xFirst ? k / 9 : k % 9) / 8.0, (xFirst ? k % 9 : k / 9) / 8.0))
                        .toArray());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theDivergenceTellsTheOrderOfEquallyLongAxes(boolean xFirst) throws IOException {
        byte[] archive = npz(square(xFirst, (x, y) -> 1 + y), square(xFirst, (x, y) -> x / 2));
        assertArrayEquals(
                new double[] {1.7, 0.1},
                DataFiles.at(files.read(files.write(archive), 2).field(), 0.2, 0.7),
                1e-12);
        files.assertNote(xFirst ? "u[x, y]" : "u[y, x]");
        assertEquals(2, Measurements.dimension(List.of(files.write(archive)), DataFiles::options));
        files.assertDamageIsHandled(archive, 2, 400);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            |O;   9, 9;        never unpickled
            <c16; 9, 9;        the type
            >f8;  5000, 5000;  more than the file holds
            >f8;  3, 27;       do not fit
            >f8;  0, 9;        is empty
            """)
    void anArrayThatIsNoVelocityIsRefused(String type, String shape, String words) throws IOException {
        byte[] array = npy(type, shape, new double[81]);
        files.assertRefused(files.write(npz(array, array)), 2, words);
    }

    /** An archive's checksum hides most damage from the reader of arrays, so these are damaged before they go in. */
    @Test
    void damagedArraysEndInAFieldOrAClearError() {
        byte[] u = square(true, (x, y) -> y);
        Mutations.assertHandled(u, 500, damaged -> files.read(files.write(npz(damaged, u)), 2));
        files.assertDamageIsHandled(npy(">f8", "5, 4", new Random(1).doubles(20).toArray()), 2, 500);
    }

    @Test
    void decimalsAreRoundedAsTheLibraryRoundsThem() {
        Random random = new Random(1);
        for (int k = 0; k < 20_000; k++) {
            String text = (random.nextLong() >> random.nextInt(64)) + "." + random.nextInt(1000)
                    + (k % 2 == 0 ? "" : "E" + (random.nextInt(60) - 30));
            assertEquals(Double.parseDouble(text), Decimals.parse(text), text);
        }
        Stream.of("", "-", ".", "e5", "1e", "1e+", "1.2.3", "1f", "0x10")
                .forEach(text -> assertEquals(Double.NaN, Decimals.parse(text), text));
    }
}
