package brinkopt.io.data;

import brinkopt.error.InputException;
import brinkopt.fem.Quadrature;
import brinkopt.formula.Field;
import brinkopt.formula.PointField;
import brinkopt.io.data.formats.DataOptions;
import brinkopt.io.data.formats.Formats;
import brinkopt.io.data.rows.CellInterpolant;
import brinkopt.io.data.rows.GridInterpolant;
import brinkopt.io.data.rows.Interpolant;
import brinkopt.io.data.rows.Repeats;
import brinkopt.io.data.rows.Samples;
import brinkopt.io.data.rows.ScatteredInterpolant;
import brinkopt.io.data.rows.Span;
import brinkopt.mesh.Box;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Nearest;
import brinkopt.mesh.Simplex;
import brinkopt.model.statistics.Rows;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/**
 * A file of measured velocities as a field, which is NaN where nothing was measured.
 *
 * @param layout how the rows lie, in words
 * @param extent the box around them, in the mesh's coordinates
 * @param usable the rows themselves, made on demand
 * @param spansVolume false for rows along lines, or on planes in 3D, between which nothing can be interpolated
 */
public record Measurements(
        Field field, int rows, int used, String layout, Box extent, Supplier<Rows> usable, boolean spansVolume) {

    /** Walls explain some rows without flow. A larger share than this is worth a note. */
    private static final double MANY_ZEROS = 0.1;

    /** The squares of distances must not overflow. */
    private static final double MAX_SIDE = 1e150;

    /** In bytes. Below this, garbage is not worth a collection. */
    private static final long LARGE_HEAP = 700_000_000;

    /** The notes say what was assumed. */
    public static Measurements read(Path file, DataOptions options, Consumer<String> notes) {
        // Each piece or zone of a file may have the same to say.
        Set<String> said = new HashSet<>();
        Consumer<String> named = note -> {
            if (said.add(note)) {
                notes.accept(file + ": " + note);
            }
        };
        Samples samples = Formats.read(file, options, named);
        try {
            Measurements data = of(samples, options, named);
            collectIfLarge();
            return data;
        } catch (InputException e) {
            throw e.at(file);
        }
    }

    /**
     * 3 if the file has positions in space whose z varies, else 2. The options of a dimension may be refused with an
     * InputException, which rules that dimension out. What is wrong with the file shows when it is read.
     */
    public static int dimension(Path file, IntFunction<DataOptions> optionsFor) {
        try {
            Objects.requireNonNull(optionsFor.apply(2));
        } catch (InputException e) {
            return 3;
        }
        try {
            Box box = Box.around(
                    3, Formats.read(file, optionsFor.apply(3), note -> {}).positions());
            collectIfLarge();
            return Samples.isDeep(box.side(2), box) ? 3 : 2;
        } catch (InputException e) {
            return 2;
        }
    }

    /** The JVM would sooner grow its heap than free what the reading of a large file left behind. */
    private static void collectIfLarge() {
        if (Memory.limit() - Memory.free() > LARGE_HEAP) {
            System.gc();
        }
    }

    private static Measurements of(Samples all, DataOptions options, Consumer<String> notes) {
        options.frame().apply(all.positions(), all.velocities());
        all.dropUnless(i -> !Boolean.TRUE.equals(options.zeroIsMissing()) || all.speed(i) > 0);
        requireUsable(all);
        if (!options.frame().axisymmetric() || all.folded().equals(all)) {
            return interpolated(all, options, notes);
        }
        // A row and its mirror image are two measurements. Only the field between the rows takes their mean.
        Samples distinct = Repeats.merge(all, Repeats.NOISE, notes);
        Samples rows = distinct.folded();
        Measurements mean =
                interpolated(Repeats.merge(distinct.folded(), Double.POSITIVE_INFINITY, note -> {}), options, notes);
        return new Measurements(
                mean.field,
                rows.count(),
                rows.count(rows::isUsable),
                "mirrored to y >= 0, " + mean.layout,
                mean.extent,
                () -> rows.usable(mean.extent),
                mean.spansVolume);
    }

    private static Measurements interpolated(Samples all, DataOptions options, Consumer<String> notes) {
        int d = all.dimension();
        Box extent = Box.around(d, all.positions());
        if (!(extent.longestSide() < MAX_SIDE)) {
            throw new InputException(
                    "its positions, from " + extent.describe() + ", are too far apart; check target.columns");
        }
        if (all.cells().length > 0) {
            return of(all, extent, new CellInterpolant(all));
        }
        Optional<GridInterpolant> grid = GridInterpolant.of(all);
        Samples samples = grid.isEmpty() || grid.get().hasRepeats() ? Repeats.merge(all, Repeats.NOISE, notes) : all;
        if (samples.count() < all.count()) {
            requireUsable(samples);
            grid = GridInterpolant.of(samples);
        }
        int zeros = samples.count(i -> samples.speed(i) == 0);
        if (options.zeroIsMissing() == null && zeros > MANY_ZEROS * samples.count(samples::isUsable)) {
            notes.accept(zeros + " rows have a velocity of exactly zero, and are taken as still fluid; if they are"
                    + " masked, set target.zero_is_missing = true");
        }
        if (grid.isPresent() && options.maxDistance() == 0) {
            return of(samples, extent, grid.get());
        }
        if (d == 2 && Span.isOneLineOrPlane(samples)) {
            notes.accept("its positions, from " + extent.describe()
                    + ", lie along one line; if they should span an area, check target.columns");
        }
        Nearest tree = new Nearest(d, samples.positions());
        boolean spansVolume = grid.map(Interpolant::spansVolume).orElseGet(() -> Span.ofScatter(samples, tree));
        return of(samples, extent, new ScatteredInterpolant(samples, extent, tree, options.maxDistance(), spansVolume));
    }

    private static Measurements of(Samples samples, Box extent, Interpolant interpolant) {
        return new Measurements(
                new PointField("target.file", samples.dimension(), true, interpolant),
                samples.count(),
                samples.count(samples::isUsable),
                interpolant.layout(),
                extent,
                () -> samples.usable(extent),
                interpolant.spansVolume());
    }

    private static void requireUsable(Samples samples) {
        int used = samples.count(samples::isUsable);
        if (used <= samples.dimension()) {
            throw new InputException("only " + used + " of its " + samples.count() + " rows are usable, and at least "
                    + (samples.dimension() + 1) + " at different places are needed");
        }
    }

    /** The share of a mesh's measure on which there are data. */
    public double coverage(Mesh mesh) {
        Quadrature rule = Quadrature.of(mesh.dimension(), mesh.cellCount() < 5000 ? 11 : 3);
        double[] covered = new double[mesh.cellCount()];
        Parallel.ranges(covered.length, 256, () -> {
            Simplex simplex = new Simplex(mesh);
            Field.Sampler sampler = field.sampler(rule.size());
            double[][] points = new double[mesh.dimension()][rule.size()];
            double[][] values = new double[mesh.dimension()][rule.size()];
            return (from, to) -> {
                for (int cell = from; cell < to; cell++) {
                    rule.map(simplex.moveTo(cell), points);
                    sampler.sample(points, rule.size(), values);
                    Arrays.setAll(values[0], q -> Double.isNaN(values[0][q]) ? 0 : 1);
                    covered[cell] = simplex.volume() * rule.mean(values[0]);
                }
            };
        });
        return Arrays.stream(covered).sum() / mesh.measure();
    }
}
