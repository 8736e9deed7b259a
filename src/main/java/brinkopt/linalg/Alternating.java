package brinkopt.linalg;

import java.util.Arrays;

/** Diagonals that treat the two vectors of an interleaved pair differently. */
public final class Alternating {
    private Alternating() {}

    public static Vector vector(Backend backend, double even, double odd, int size, Precision precision) {
        double[] values = new double[size];
        Arrays.setAll(values, k -> k % 2 == 0 ? even : odd);
        Vector vector = backend.vector(size, precision);
        vector.upload(values);
        return vector;
    }
}
