package brinkopt.io.data.formats;

import brinkopt.io.data.rows.Repeats;
import brinkopt.io.data.rows.Samples;
import brinkopt.mesh.Box;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Makes samples of the columns of the position, the measured components and the flags, which come in any order. */
final class Columns {
    /** TSI's programs write 9.99e9 for a missing vector. */
    private static final double SENTINEL = 9e9;

    /** Takes a row's value in the k-th of some columns. */
    interface Sink {
        void put(int k, int row, double value);
    }

    private final int d;
    private final int[] components;
    private final Flags flags;
    private final double[] positions;
    private final double[] velocities;
    private final double[][] flagValues;

    Columns(DataOptions options, Flags flags, int rows) {
        d = options.dimension();
        components = options.components().stream().mapToInt(c -> c).toArray();
        this.flags = flags;
        positions = new double[Samples.limited(rows) * d];
        velocities = new double[positions.length];
        flagValues = new double[flags.columns().size()][rows];
    }

    /** The columns in the order in which they are put. */
    static List<Integer> wanted(int[] measured, Flags flags) {
        return Stream.concat(Arrays.stream(measured).boxed(), flags.columns().stream())
                .toList();
    }

    /** Those that were put so far, d numbers each. */
    double[] velocities() {
        return velocities;
    }

    /** A value of the k-th of the wanted columns. */
    void put(int k, int row, double value) {
        if (k < d) {
            positions[row * d + k] = value;
        } else if (k < d + components.length) {
            velocities[row * d + components[k - d]] = value;
        } else {
            flagValues[k - d - components.length][row] = value;
        }
    }

    /** Whether a row is among the samples. */
    boolean hasPosition(int row) {
        return new Samples(d, positions, velocities, Samples::numbered).hasPosition(row);
    }

    Samples samples(IntFunction<String> place, Notes notes) {
        Samples all = new Samples(d, positions, velocities, place);
        all.dropUnless(i -> all.speed(i) < SENTINEL);
        flags.apply(column -> flagValues[flags.columns().indexOf(column)], all, notes);
        Samples placed = all.only(all::hasPosition);
        if (placed.count() < all.count()) {
            notes.accept((all.count() - placed.count()) + " rows have no position and are left out");
        }
        return placed;
    }

    /** The column of z, if the problem is in 2D and the columns go by their names. */
    static Optional<Integer> depth(Header header, DataOptions options) {
        return header.positions(2).stream()
                .filter(column -> options.dimension() == 2 && options.columns().isEmpty())
                .findFirst();
    }

    /** Samples in 2D, given values of that column. Several planes are an error, and no noise to be averaged. */
    static Samples inPlane(Samples samples, DoubleStream depths, Notes notes) {
        DoubleSummaryStatistics z = depths.filter(Double::isFinite).summaryStatistics();
        if (z.getCount() == 0
                || !Samples.isDeep(z.getMax() - z.getMin(), Box.around(samples.dimension(), samples.positions()))) {
            return samples;
        }
        notes.accept("its z varies from " + Text.number(z.getMin()) + " to " + Text.number(z.getMax())
                + ", and is passed over since the mesh is 2D");
        return Repeats.merge(samples, 0, notes).samples();
    }
}
