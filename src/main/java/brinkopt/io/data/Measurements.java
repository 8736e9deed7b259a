package brinkopt.io.data;

import brinkopt.error.InputException;
import brinkopt.fem.Quadrature;
import brinkopt.formula.Field;
import brinkopt.formula.PointField;
import brinkopt.io.data.formats.DataOptions;
import brinkopt.io.data.formats.Formats;
import brinkopt.io.data.formats.ImagePlacement;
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
import brinkopt.model.statistics.Lumen;
import brinkopt.model.statistics.Rows;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Parallel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A file of measured velocities as a field, which is NaN where nothing was measured.
 *
 * @param count of all rows
 * @param layout how the rows lie, in words
 * @param rows those that have a velocity, in the mesh's coordinates
 * @param spansVolume false for rows along lines, or on planes in 3D, between which nothing can be interpolated
 * @param frames how many a typical row is worth
 * @param misoriented whether the components had the wrong sign or order
 * @param lumen that of a vessel, whose rows these are
 * @param image where the voxels of a NIfTI file lie
 */
public record Measurements(
        Field field,
        int count,
        String layout,
        Rows rows,
        boolean spansVolume,
        double frames,
        boolean misoriented,
        @Nullable Lumen lumen,
        @Nullable ImagePlacement image) {

    /** Walls explain some rows without flow. A larger share than this is worth a note. */
    private static final double MANY_ZEROS = 0.1;

    /** The squares of distances must not overflow. */
    private static final double MAX_SIDE = 1e150;

    /** In bytes. Below this, garbage is not worth a collection. */
    private static final long LARGE_HEAP = 700_000_000;

    /** The notes say what was assumed. */
    public static Measurements read(List<Path> files, DataOptions options, Treatment treatment, Notes notes) {
        String name = name(files);
        Notes named = notes.about(name);
        try (Formats formats = new Formats(options, notes)) {
            Frames frames = new Frames(formats.read(files), options, treatment, named);
            int[] chosen = naming(name, frames::chosen);
            List<Samples> given = frames.read(chosen);
            Measurements data = naming(name, () -> {
                Repeats mean = frames.mean(given, chosen.length);
                Scan scan = treatment.scan() == null
                        ? null
                        : Scan.of(mean.samples(), frames.axes, frames.venc(), treatment.scan(), options, named);
                Measurements own =
                        of(scan == null ? mean : scan.rows().asMeanOf(mean), frames.axes, options, treatment, named);
                return new Measurements(
                        own.field,
                        own.count,
                        own.layout,
                        own.rows,
                        own.spansVolume,
                        own.frames,
                        own.misoriented,
                        scan == null ? null : scan.lumen(),
                        frames.placement());
            });
            collectIfLarge();
            return data;
        }
    }

    private static <T> T naming(String name, Supplier<T> work) {
        try {
            return work.get();
        } catch (InputException e) {
            throw e.at(name);
        }
    }

    /** For messages. */
    public static String name(List<Path> files) {
        return files.get(0) + (files.size() == 1 ? "" : " and " + (files.size() - 1) + " more");
    }

    /**
     * 3 if the file has positions in space whose z varies, else 2. The options of a dimension may be refused with an
     * InputException, which rules that dimension out. What is wrong with the file shows when it is read.
     */
    public static int dimension(List<Path> files, IntFunction<DataOptions> optionsFor) {
        try {
            Objects.requireNonNull(optionsFor.apply(2));
        } catch (InputException e) {
            return 3;
        }
        try (Formats formats = new Formats(optionsFor.apply(3), Notes.unheard())) {
            Box box = Box.around(3, formats.read(files).frame().apply(0).positions());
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

    private static Measurements of(
            Repeats mean, double[][] axes, DataOptions options, Treatment treatment, Notes notes) {
        Samples all = mean.samples();
        requireUsable(all);
        Box extent = extent(all);
        boolean distinct = all.cells().length > 0
                || mean.weights().length > 0
                || GridInterpolant.of(all).filter(grid -> !grid.hasRepeats()).isPresent();
        Repeats merged = distinct ? mean : Repeats.merge(all, Repeats.NOISE, notes);
        requireUsable(merged.samples());
        Cleaning cleaning = Cleaning.of(merged, merged.rows(extent), axes, options, treatment, notes);
        Rows rows = cleaning.rows();
        Samples samples = merged.samples().with(rows);
        int zeros = samples.count(i -> samples.speed(i) == 0);
        if (options.zeroIsMissing() == null && all.cells().length == 0 && zeros > MANY_ZEROS * rows.count()) {
            notes.accept(zeros
                    + " rows have a velocity of exactly zero, and are taken as still fluid; if they are"
                    + " masked, set target.zero_is_missing = true");
        }
        Samples between = samples;
        String mirrored = "";
        if (options.frame().axisymmetric() && !samples.folded().equals(samples)) {
            // A row and its mirror image are two measurements. Only the field between the rows takes their mean.
            between = Repeats.merge(samples.folded(), Double.POSITIVE_INFINITY, note -> {})
                    .samples();
            Rows half = new Samples(2, rows.positions(), rows.velocities(), Samples::numbered)
                    .folded()
                    .usable(extent(between));
            rows = new Rows(
                    half.positions(), half.velocities(), half.extent(), half.grid(), rows.weights(), rows.rejected());
            mirrored = "mirrored to y >= 0, ";
        }
        Interpolant interpolant = interpolant(between, rows.extent(), options, notes);
        return new Measurements(
                new PointField("target.file", all.dimension(), true, interpolant),
                samples.count(),
                mirrored + interpolant.layout(),
                rows,
                interpolant.spansVolume(),
                mean.repeats(),
                cleaning.misoriented(),
                null,
                null);
    }

    private static Box extent(Samples samples) {
        Box extent = Box.around(samples.dimension(), samples.positions());
        if (!(extent.longestSide() < MAX_SIDE)) {
            throw new InputException(
                    "its positions, from " + extent.describe() + ", are too far apart; check target.columns");
        }
        return extent;
    }

    private static Interpolant interpolant(Samples samples, Box extent, DataOptions options, Notes notes) {
        if (samples.cells().length > 0) {
            return new CellInterpolant(samples);
        }
        Optional<GridInterpolant> grid = GridInterpolant.of(samples);
        if (grid.isPresent() && options.maxDistance() == 0) {
            return grid.get();
        }
        if (samples.dimension() == 2 && Span.isOneLineOrPlane(samples)) {
            notes.accept("its positions, from " + extent.describe()
                    + ", lie along one line; if they should span an area, check target.columns");
        }
        Nearest tree = new Nearest(samples.dimension(), samples.positions());
        boolean spansVolume = grid.map(Interpolant::spansVolume).orElseGet(() -> Span.ofScatter(samples, tree));
        return new ScatteredInterpolant(samples, extent, tree, options.maxDistance(), spansVolume);
    }

    /** The box around the rows. */
    public Box extent() {
        return rows.extent();
    }

    public int used() {
        return rows.count() - rows.rejected().cardinality();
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
