package brinkopt.formula;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SinesTest {
    @ParameterizedTest
    @ValueSource(doubles = {1e-300, 1e-8, 0.02, 7, 1e3, 1e5, 1e300})
    void matchTheLibrary(double range) {
        assertAccurate(new Random(3).doubles(100_000, -range, range).toArray());
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1e-13, -1e-9, 0.00307})
    void keepTheirRelativeAccuracyAtZerosAndPeaks(double beside) {
        assertAccurate(IntStream.range(-32_000, 32_000)
                .mapToDouble(k -> k * Math.PI / 2 + beside)
                .toArray());
    }

    @Test
    void passOnSignedZerosAndWhatIsNotFinite() {
        double[] angles = {0.0, -0.0, Math.PI / 2, Double.NaN, Double.NEGATIVE_INFINITY};
        double[] out = new double[angles.length];
        Sines.sin(angles, out, out.length);
        assertArrayEquals(Arrays.stream(angles).map(Math::sin).toArray(), out);
    }

    private static void assertAccurate(double[] angles) {
        double[] sines = new double[angles.length];
        double[] cosines = new double[angles.length];
        Sines.sin(angles, sines, angles.length);
        Sines.cos(angles, cosines, angles.length);
        for (int i = 0; i < angles.length; i++) {
            assertEquals(StrictMath.sin(angles[i]), sines[i], 3 * Math.ulp(sines[i]) + 4e-30);
            assertEquals(StrictMath.cos(angles[i]), cosines[i], 3 * Math.ulp(cosines[i]) + 4e-30);
            assertTrue(Math.abs(sines[i]) <= 1 && Math.abs(cosines[i]) <= 1);
        }
    }
}
