package brinkopt.formula;

/**
 * Sines and cosines of many angles, over twice as fast as the library's. An angle is split into a multiple of a small
 * step, whose values are in a table, and a rest that short series cover. The error is at most three units in the last
 * place, plus 4e-30 from the split.
 */
final class Sines {
    /** Steps in a quarter and in a whole turn. */
    private static final int QUARTER = 256;

    private static final int TURN = 4 * QUARTER;
    private static final double STEP = Math.PI / (2 * QUARTER);

    /** The step in three parts, as with Cody and Waite. Two have 30 bits, so that their multiples are exact. */
    private static final double HIGH = 0x1.921fb54p-8;

    private static final double MIDDLE = 0x1.10b46118p-38;
    private static final double LOW = 0x1.313198a2e037p-69;

    /** Fewer than 2²³ steps. Larger angles, and those that are not finite, go to the library. */
    private static final double LARGEST = 5e4;

    private static final double[] TABLE = table();

    private Sines() {}

    static void sin(double[] angles, double[] out, int n) {
        shifted(0, angles, out, n);
    }

    static void cos(double[] angles, double[] out, int n) {
        shifted(QUARTER, angles, out, n);
    }

    private static void shifted(int shift, double[] angles, double[] out, int n) {
        for (int i = 0; i < n; i++) {
            double x = angles[i];
            if (!(Math.abs(x) < LARGEST) || x == 0) {
                out[i] = shift == 0 ? Math.sin(x) : Math.cos(x);
                continue;
            }
            double steps = Math.rint(x * (1 / STEP));
            double r = x - steps * HIGH - steps * MIDDLE - steps * LOW;
            double square = r * r;
            double sin = TABLE[((int) steps + shift) & (TURN - 1)];
            double cos = TABLE[((int) steps + shift + QUARTER) & (TURN - 1)];
            // sin(a + r) = sin a + cos a sin r + sin a (cos r - 1)
            double sinOfRest = r + r * square * (square * (1.0 / 120) - 1.0 / 6);
            out[i] = sin + (cos * sinOfRest + sin * square * (square * (1.0 / 24) - 0.5));
        }
    }

    /** Mirrors the first quarter, so that zeros and ones are exact. */
    private static double[] table() {
        double[] table = new double[TURN];
        for (int k = 0; k <= QUARTER; k++) {
            double sine = Math.sin(k * HIGH + k * MIDDLE);
            table[k] = sine;
            table[2 * QUARTER - k] = sine;
            table[2 * QUARTER + k] = -sine;
            table[(TURN - k) % TURN] = -sine;
        }
        return table;
    }
}
