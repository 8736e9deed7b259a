package brinkopt.model.statistics;

import brinkopt.mesh.Box;
import brinkopt.mesh.Nearest;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The rows of a file of measured velocities that have a velocity, in the mesh's coordinates, with d numbers in each
 * array.
 *
 * @param extent the box around all rows, with a velocity or not
 * @param weights for each row the typical variance over its own; empty if all are alike
 * @param rejected the strays, which count for nothing. It never changes
 */
public record Rows(
        double[] positions, double[] velocities, Box extent, EvenGrid grid, double[] weights, BitSet rejected) {
    public Rows(double[] positions, double[] velocities, Box extent, EvenGrid grid) {
        this(positions, velocities, extent, grid, new double[0], new BitSet());
    }

    public int dimension() {
        return extent.lower().length;
    }

    public int count() {
        return positions.length / dimension();
    }

    public double[] spacing() {
        return grid.spacing();
    }

    public boolean isUsed(int row) {
        return !rejected.get(row);
    }

    /** Its weight if it is used. */
    public double precision(int row) {
        return weights.length == 0 ? 1 : weights[row];
    }

    public double weight(int row) {
        return isUsed(row) ? precision(row) : 0;
    }

    /** With more rows rejected. */
    public Rows without(BitSet more) {
        BitSet all = (BitSet) rejected.clone();
        all.or(more);
        return new Rows(positions, velocities, extent, grid, weights, all);
    }

    /** The root mean square of those that are used. */
    public double speed() {
        double squares = 0;
        for (int row = rejected.nextClearBit(0); row < count(); ) {
            int end = rejected.nextSetBit(row) < 0 ? count() : rejected.nextSetBit(row);
            squares += Kernels.PLAIN.dot(
                    velocities, row * dimension(), velocities, row * dimension(), (end - row) * dimension());
            row = rejected.nextClearBit(end);
        }
        return Math.sqrt(squares / (count() - rejected.cardinality()));
    }

    /** A sample of about so many rows. The golden ratio keeps it from following a grid's lines. */
    int[] sample(int most) {
        double golden = (Math.sqrt(5) - 1) / 2;
        double share = (double) most / count();
        return IntStream.range(0, count())
                .filter(row -> row * golden - Math.floor(row * golden) < share)
                .toArray();
    }

    /** The rows of such a sample. */
    public Rows thinned(int most) {
        return count() <= most ? this : only(sample(most));
    }

    public Rows only(int[] kept) {
        BitSet strays = new BitSet();
        IntStream.range(0, kept.length).filter(k -> rejected.get(kept[k])).forEach(strays::set);
        return new Rows(
                select(positions, dimension(), kept),
                select(velocities, dimension(), kept),
                extent,
                grid,
                select(weights, 1, kept),
                strays);
    }

    /** Some items of an array that has so many numbers for each. An empty one stays empty. */
    public static double[] select(double[] values, int width, int[] kept) {
        double[] selected = new double[values.length == 0 ? 0 : kept.length * width];
        for (int k = 0; k < selected.length / width; k++) {
            System.arraycopy(values, kept[k] * width, selected, k * width, width);
        }
        return selected;
    }

    /** From a point to the mean velocity of so many used rows near it, on one thread. */
    public UnaryOperator<double[]> localMeans(int count) {
        Rows used = only(IntStream.range(0, count()).filter(this::isUsed).toArray());
        int d = dimension();
        Nearest.Search search = new Nearest(d, used.positions).new Search(count);
        return point -> {
            search.find(point);
            double[] mean = new double[d];
            Arrays.stream(search.found)
                    .forEach(
                            row -> Kernels.PLAIN.axpy(1.0 / search.found.length, used.velocities, row * d, mean, 0, d));
            return mean;
        };
    }

    public double[] position(int row) {
        return Arrays.copyOfRange(positions, row * dimension(), (row + 1) * dimension());
    }
}
