package brinkopt.io.data.rows;

import brinkopt.error.InputException;
import brinkopt.mesh.Box;
import brinkopt.model.statistics.EvenGrid;
import brinkopt.model.statistics.Rows;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Positions and velocities, d numbers each. A sample that is not usable has NaN in its velocity.
 *
 * @param place where a sample stands in its file, in words
 * @param cells for each simplex its corners and then, if it is quadratic, its edge nodes; empty for bare points
 */
public record Samples(
        int dimension,
        double[] positions,
        double[] velocities,
        IntFunction<String> place,
        int[] cells,
        int nodesPerCell) {

    /** Three times a volume of 256³, and 2.4 GB of memory. */
    public static final int MAX_COUNT = 50_000_000;

    /** Points this thin in z, as a share of their longest side, are a plane that was stored in single precision. */
    private static final double FLAT = 1e-6;

    public Samples(int dimension, double[] positions, double[] velocities, IntFunction<String> place) {
        this(dimension, positions, velocities, place, new int[0], 1);
    }

    /** A count that a file promises, unless it is past the limit. */
    public static int limited(double count) {
        if (count > MAX_COUNT) {
            throw new InputException("has more than the limit of " + MAX_COUNT + " rows, points or cells");
        }
        return (int) count;
    }

    /** Whether a range of z is more than rounding, beside the box around the points. */
    public static boolean isDeep(double range, Box extent) {
        return range > FLAT * extent.longestSide();
    }

    public static void requirePlane(Box extent) {
        if (isDeep(extent.side(2), extent)) {
            throw new InputException("its points do not lie in a plane z = constant, and the mesh is 2D; take a slice");
        }
    }

    public static String numbered(int sample) {
        return "point " + (sample + 1);
    }

    /** The pieces of one file together. They keep their cells if all have cells of one kind. */
    public static Samples join(List<Samples> pieces) {
        Samples first = pieces.get(0);
        if (pieces.size() == 1) {
            return first;
        }
        limited(pieces.stream().mapToDouble(Samples::count).sum());
        boolean meshed = pieces.stream().allMatch(piece -> piece.nodesPerCell == first.nodesPerCell);
        IntStream.Builder cells = IntStream.builder();
        for (int k = 0, before = 0;
                meshed && k < pieces.size();
                before += pieces.get(k++).count()) {
            for (int node : pieces.get(k).cells) {
                cells.add(before + node);
            }
        }
        return new Samples(
                first.dimension,
                pieces.stream()
                        .flatMapToDouble(piece -> Arrays.stream(piece.positions))
                        .toArray(),
                pieces.stream()
                        .flatMapToDouble(piece -> Arrays.stream(piece.velocities))
                        .toArray(),
                Samples::numbered,
                cells.build().toArray(),
                meshed ? first.nodesPerCell : 1);
    }

    public int count() {
        return positions.length / dimension;
    }

    public int count(IntPredicate test) {
        return (int) IntStream.range(0, count()).filter(test).count();
    }

    double[] position(int sample) {
        return Arrays.copyOfRange(positions, sample * dimension, (sample + 1) * dimension);
    }

    public boolean hasPosition(int sample) {
        return Kernels.PLAIN.largest(positions, sample * dimension, dimension) <= Double.MAX_VALUE;
    }

    /** The largest component of a velocity, in size. */
    public double speed(int sample) {
        return Kernels.PLAIN.largest(velocities, sample * dimension, dimension);
    }

    public boolean isUsable(int sample) {
        return !Double.isNaN(velocities[sample * dimension]);
    }

    /**
     * Makes all components of a sample NaN if one is not finite, or if the sample fails a test. Returns how many finite
     * ones failed.
     */
    public int dropUnless(IntPredicate test) {
        int failed = 0;
        for (int i = 0; i < count(); i++) {
            boolean finite = speed(i) <= Double.MAX_VALUE;
            if (!finite || !test.test(i)) {
                Arrays.fill(velocities, i * dimension, (i + 1) * dimension, Double.NaN);
                failed += finite ? 1 : 0;
            }
        }
        return failed;
    }

    /** In the plane, as bare points, with the mirror image of each one below the x axis; or itself if there is none. */
    public Samples folded() {
        if (count(i -> positions[2 * i + 1] < 0) == 0) {
            return this;
        }
        Samples folded = new Samples(2, positions.clone(), velocities.clone(), place);
        for (int k = 1; k < positions.length; k += 2) {
            folded.positions[k] = Math.abs(positions[k]);
            folded.velocities[k] *= positions[k] < 0 ? -1 : 1;
        }
        return folded;
    }

    /** Those that pass a test, as bare points; or itself if all do. */
    public Samples only(IntPredicate test) {
        int count = count(test);
        if (count == count()) {
            return this;
        }
        int[] kept = new int[count];
        for (int i = 0, k = 0; k < count; i++) {
            kept[k] = i;
            k += test.test(i) ? 1 : 0;
        }
        return only(kept);
    }

    public Samples only(int[] kept) {
        IntFunction<String> before = place;
        return new Samples(
                dimension,
                Rows.select(positions, dimension, kept),
                Rows.select(velocities, dimension, kept),
                i -> before.apply(kept[i]));
    }

    public EvenGrid grid() {
        return GridLines.even(this, Box.around(dimension, positions));
    }

    /** They share the arrays if all are usable. */
    public Rows usable(Box extent) {
        Samples usable = only(this::isUsable);
        return new Rows(usable.positions, usable.velocities, extent, GridLines.even(this, extent));
    }

    /** Takes the velocities of its usable rows back, with gaps for those that were rejected. */
    public void take(Rows rows) {
        for (int i = 0, row = 0; i < count(); i++) {
            if (isUsable(i)) {
                for (int c = 0; c < dimension; c++) {
                    velocities[i * dimension + c] =
                            rows.isUsed(row) ? rows.velocities()[row * dimension + c] : Double.NaN;
                }
                row++;
            }
        }
    }

    /** The same for rows that must stay as they are, though they may share its arrays. */
    public Samples with(Rows rows) {
        boolean shared = rows.count() == count() && !rows.rejected().isEmpty();
        Samples own =
                new Samples(dimension, positions, shared ? velocities.clone() : velocities, place, cells, nodesPerCell);
        own.take(rows);
        return own;
    }

    void addVelocity(double weight, int sample, double[] sum) {
        Kernels.PLAIN.axpy(weight, velocities, sample * dimension, sum, 0, dimension);
    }

    /** With arrays of its own, if asked. */
    public Samples copyIf(boolean asked) {
        return asked ? new Samples(dimension, positions.clone(), velocities.clone(), place, cells, nodesPerCell) : this;
    }

    /** The directions of the indices, if the samples go line by line and plane by plane, as in an image. */
    public Optional<double[][]> imageAxes() {
        return GridLines.oblique(this).map(GridLines::axes);
    }
}
