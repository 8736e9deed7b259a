package brinkopt.io.data.formats;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.error.InputException;
import brinkopt.io.data.DataFiles;
import brinkopt.model.statistics.Rows;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** NIfTI, MATLAB, HDF5 and gzip, in files that src/test/peer/images.py has made with other programs' libraries. */
class ArrayFilesTest {
    private static final Path FOLDER = Path.of("src/test/resources/arrays");
    private final DataFiles files = new DataFiles(FOLDER);

    @TempDir
    Path scratch;

    private static void assertFlow(Rows rows, int count, double factor, double tolerance) {
        assertEquals(count, rows.count());
        for (int row = 0, d = rows.dimension(); row < count; row++) {
            double[] p = rows.position(row);
            double[] expected = {factor * (1 + p[1]), factor * p[0] / 2, factor * (p[0] - p[1])};
            assertArrayEquals(
                    Arrays.copyOf(expected, d),
                    Arrays.copyOfRange(rows.velocities(), row * d, (row + 1) * d),
                    tolerance);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "cells.mat, 19",
        "cells-73.mat, 19",
        "structure.mat, 20",
        "structure.mat.gz, 20",
        "groups.h5, 20",
        "packed.nc, 19"
    })
    void framesGiveTheirMeanOrTheOneThatIsNamed(String name, int count) {
        assertFlow(files.rows("", name), count, 2, 1e-4);
        files.assertNote("mean of 3 frames");
        assertFlow(files.rows("time=3", name), count, 3, 1e-4);
        assertTrue(assertThrows(InputException.class, () -> files.rows("time=4", name))
                .getMessage()
                .contains("there are 3 frames"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"vectors-2.nii", "quaternion-big-endian.nii"})
    void anImagesComponentsLieAlongItsObliqueAxes(String name) {
        Rows rows = files.rows("", name);
        assertFlow(rows, 60, 1, 1e-5);
        assertArrayEquals(new double[] {0.5, -0.25, 1}, rows.position(0), 1e-6);
        assertArrayEquals(new double[] {0.1, 0.2, 0.3}, rows.spacing(), 1e-5);
        assertNotEquals(
                rows.velocities()[0], files.rows("vector_axes=world", name).velocities()[0], 0.01);
    }

    @Test
    void scalarImagesAreComponentsAndACycleGivesItsPeak() {
        Object[] names = {"beat-i.nii.gz", "beat-j.nii.gz", "beat-k.nii.gz"};
        assertFlow(files.rows("", names), 60, 3, 1e-3);
        files.assertNote("number 2 has the most flow");
        files.assertNote("acceleration");
        assertFlow(files.rows("time=mean", names), 60, 2, 1e-3);
        String cube = "mesh.shape=cube ";
        assertTrue(assertThrows(InputException.class, () -> files.rows(cube, names[0], names[1]))
                .getMessage()
                .contains("list an image for each"));
        assertTrue(assertThrows(InputException.class, () -> files.rows(cube, names[0], names[1], "phase.nii"))
                .getMessage()
                .contains("another grid"));
    }

    @Test
    void aRawPhaseIsScaledByTheVenc() {
        String keys = "mesh.shape=cube components=[z] ";
        files.rows(keys, "phase.nii");
        files.assertNote("raw phase; give target.venc");
        assertEquals(-150, files.rows(keys + "venc=150", "phase.nii").velocities()[2], 1e-12);
    }

    @Test
    void aHugeArrayIsRefusedUnread() {
        assertTimeoutPreemptively(
                Duration.ofSeconds(20), () -> files.assertRefused(FOLDER.resolve("huge.h5"), 2, "limit"));
    }

    @ParameterizedTest
    @CsvSource({
        "89504e470d0a1a0a, picture",
        "43444601, classic NetCDF",
        "425a6839314159, compressed",
        "1f8b0800, gzip file that is damaged",
        "7f454c46, binary file of a format"
    })
    void anotherBinaryFormatIsNamed(String start, String words) {
        byte[] bytes = new byte[3000];
        new Random(1).nextBytes(bytes);
        System.arraycopy(HexFormat.of().parseHex(start), 0, bytes, 0, start.length() / 2);
        DataFiles own = new DataFiles(scratch);
        own.assertRefused(own.write(bytes), 2, words);
    }

    @Test
    void aDamagedImageEndsInRowsOrAClearError() throws IOException {
        for (String name : List.of("vectors-2.nii", "quaternion-big-endian.nii")) {
            new DataFiles(scratch).assertDamageIsHandled(Files.readAllBytes(FOLDER.resolve(name)), 3, 300);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"cells.mat", "cells-73.mat", "groups.h5", "structure.mat.gz"})
    void aFileThatIsCutShortIsRefused(String name) throws IOException {
        byte[] whole = Files.readAllBytes(FOLDER.resolve(name));
        DataFiles own = new DataFiles(scratch);
        for (int fifths = 1; fifths < 5; fifths++) {
            own.assertRefused(own.write(Arrays.copyOf(whole, whole.length * fifths / 5)), 2, "cut short");
        }
    }
}
