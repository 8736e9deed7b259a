package brinkopt.io.data;

import brinkopt.mesh.Box;
import brinkopt.model.Rows;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Positions and velocities, d numbers each. A sample that is not usable has NaN in its velocity.
 *
 * @param cells for each simplex its corners and then, if it is quadratic, its edge nodes; empty for bare points
 */
record Samples(int dimension, double[] positions, double[] velocities, int[] cells, int nodesPerCell) {

    Samples(int dimension, double[] positions, double[] velocities) {
        this(dimension, positions, velocities, new int[0], 1);
    }

    int count() {
        return positions.length / dimension;
    }

    boolean isUsable(int sample) {
        return !Double.isNaN(velocities[sample * dimension]);
    }

    /** Makes all components of a sample NaN if one is not finite, or if the sample fails a test. */
    void dropUnless(IntPredicate test) {
        for (int i = 0; i < count(); i++) {
            if (!(Kernels.PLAIN.largest(velocities, i * dimension, dimension) <= Double.MAX_VALUE) || !test.test(i)) {
                Arrays.fill(velocities, i * dimension, (i + 1) * dimension, Double.NaN);
            }
        }
    }

    Rows usable(Box extent) {
        return new Rows(ofUsable(positions), ofUsable(velocities), extent, GridInterpolant.spacing(this, extent));
    }

    private double[] ofUsable(double[] values) {
        return IntStream.range(0, values.length)
                .filter(k -> isUsable(k / dimension))
                .mapToDouble(k -> values[k])
                .toArray();
    }

    long positionHash(int sample) {
        long hash = 0;
        for (int k = sample * dimension; k < (sample + 1) * dimension; k++) {
            hash = Long.rotateLeft(
                    (hash ^ Long.reverse(Double.doubleToLongBits(positions[k] + 0.0))) * 0x9E3779B97F4A7C15L, 27);
        }
        return hash;
    }

    /** Whether two samples have one position and different velocities. */
    boolean contradict(int a, int b) {
        boolean samePosition = true;
        boolean sameVelocity = true;
        for (int c = 0; c < dimension; c++) {
            samePosition &= positions[a * dimension + c] == positions[b * dimension + c];
            sameVelocity &= velocities[a * dimension + c] == velocities[b * dimension + c];
        }
        return samePosition && !sameVelocity;
    }

    void addVelocity(double weight, int sample, double[] sum) {
        Kernels.PLAIN.axpy(weight, velocities, sample * dimension, sum, 0, dimension);
    }
}
