package brinkopt.io.data;

import brinkopt.error.InputException;
import brinkopt.io.data.formats.DataOptions;
import brinkopt.io.data.rows.Repeats;
import brinkopt.io.data.rows.Samples;
import brinkopt.mesh.Box;
import brinkopt.mesh.Grid;
import brinkopt.mesh.Image;
import brinkopt.mesh.Turns;
import brinkopt.model.statistics.Angiogram;
import brinkopt.model.statistics.Lumen;
import brinkopt.model.statistics.Median;
import brinkopt.model.statistics.PhaseOffset;
import brinkopt.model.statistics.Signal;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import brinkopt.sparse.Kernels;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a phase-contrast scan into a vessel's lumen and its rows. A row is the mean of the velocity over its voxel,
 * with zero beyond the wall.
 */
public record Scan(Lumen lumen, Repeats rows) {
    /** In voxels, around a vessel: the wall's smoothing reaches no further. */
    private static final int MARGIN = 8;

    /** Tissue is still from so many voxels off any vessel on, and has a phase from this coherence on. */
    private static final int CLEAR = 2;

    private static final double COHERENT = 0.75;

    /** Below this many times the noise, a signal's phase is drawn to zero. */
    private static final double FAINTEST = 2;

    /**
     * A voxel with less fluid says nothing. Without a magnitude, only those with the second share are known to be
     * unmixed.
     */
    private static final double LEAST_FLUID = 0.1;

    private static final double PURE = 0.9;

    /** In voxels, how far a magnitude's may lie from the velocity's. */
    private static final double SAME_PLACE = 1e-2;

    /** An image beside the velocities, and a pattern for the name of its array. */
    public record Source(Path file, String array) {}

    /**
     * What shows the vessel.
     *
     * @param point one in the vessel that is wanted, or nothing for the largest
     */
    public record Request(
            @Nullable Source magnitude, @Nullable Source mask, double[] point) {}

    /** The samples' components lay along some axes, and wrap there at the venc. That is empty if they do not wrap. */
    static Scan of(Samples frame, double[][] axes, double[] venc, Request request, DataOptions options, Notes notes) {
        Grid grid = grid(frame);
        int d = grid.dimension();
        double fastest = IntStream.range(0, frame.count())
                .filter(frame::isUsable)
                .mapToDouble(frame::speed)
                .max()
                .orElse(0);
        double[] limits = IntStream.range(0, d)
                .mapToDouble(c -> venc.length > 0 && venc[c] > 0 ? venc[c] : Math.sqrt(d) * fastest + Double.MIN_NORMAL)
                .toArray();
        List<Image> phases = IntStream.range(0, d)
                .mapToObj(c ->
                        image(grid, frame, i -> Math.PI * Turns.along(axes[c], frame.velocities(), i * d) / limits[c]))
                .toList();
        Image mask = request.mask == null ? null : read(request.mask, grid, options);
        Image magnitude =
                request.magnitude == null ? Image.of(grid, voxel -> 1) : read(request.magnitude, grid, options);
        Angiogram angiogram = Angiogram.of(magnitude, phases);
        Angiogram.Found found = mask == null ? angiogram.vessels(magnitude) : masked(mask);
        if (mask == null && !found.picture().equals(magnitude)) {
            notes.accept("the magnitude does not show the vessel, so its wall is where the flow fades. That is rough,"
                    + " and the drop and the shear stress with it; give a mask in target.lumen");
        }
        BitSet chosen = new BitSet();
        Arrays.stream(choose(found.vessels(), grid, request.point, notes)).forEach(chosen::set);
        requireWidth(grid, chosen, notes);
        Grid part = grid.around(chosen, MARGIN);
        IntUnaryOperator whole = voxel -> grid.voxel(part.position(voxel), 0);
        BitSet fluid = part.where(voxel -> chosen.get(whole.applyAsInt(voxel)));
        Lumen lumen = Lumen.of(found.picture().on(part), fluid);
        Signal signal = request.magnitude == null
                ? null
                : found.picture().equals(magnitude) ? lumen.signal() : Signal.of(magnitude.on(part), fluid);
        List<Image> own = withoutBackground(phases, angiogram, found, lumen, notes);
        return new Scan(lumen, rows(lumen, signal, own, limits, axes, notes));
    }

    private static Grid grid(Samples frame) {
        return frame.grid()
                .voxels()
                .filter(grid -> Arrays.stream(grid.sizes()).allMatch(size -> size > 1))
                .orElseThrow(
                        () -> new InputException("a vessel is found in an image, and these rows fill no even grid in "
                                + frame.dimension() + "D"));
    }

    /** Voxels without a sample are NaN. */
    private static Image image(Grid grid, Samples samples, IntToDoubleFunction value) {
        Image image = Image.of(grid, voxel -> Double.NaN);
        IntStream.range(0, samples.count())
                .forEach(i ->
                        image.values()[grid.voxel(samples.positions(), i * grid.dimension())] = value.applyAsDouble(i));
        return image;
    }

    private static Image read(Source source, Grid grid, DataOptions options) {
        int d = grid.dimension();
        Samples samples = ScalarFile.mean(source.file, options.ofImage(source.array));
        IntPredicate onGrid = i -> grid.voxel(samples.positions(), i * d) >= 0
                && IntStream.range(0, d)
                        .mapToDouble(axis -> grid.place(axis, samples.positions(), i * d))
                        .allMatch(place -> Math.abs(place - Math.rint(place)) < SAME_PLACE);
        if (samples.count() != grid.count() || samples.count(onGrid) < samples.count()) {
            throw new InputException(
                    source.file + " has another " + (samples.count() != grid.count() ? "shape" : "affine")
                            + " than the velocity: its " + samples.count() + " voxels lie from "
                            + Box.around(d, samples.positions()).describe() + "; resample it to that grid");
        }
        return image(grid, samples, i -> samples.isUsable(i) ? Math.max(0, samples.velocities()[i * d]) : 0);
    }

    private static Angiogram.Found masked(Image mask) {
        double full = Kernels.PLAIN.largest(mask.values(), 0, mask.values().length);
        // Whole numbers above one are the labels of a segmentation.
        boolean labels = Arrays.stream(mask.values()).allMatch(value -> value == Math.rint(value))
                && Arrays.stream(mask.values()).distinct().count() < Byte.MAX_VALUE / 2;
        Image shares = Image.of(mask.grid(), voxel -> labels ? Math.min(1, mask.get(voxel)) : mask.get(voxel) / full);
        List<int[]> pieces = mask.grid().pieces(mask.grid().where(voxel -> shares.get(voxel) >= 0.5));
        if (pieces.isEmpty() || pieces.get(0).length == mask.values().length) {
            throw new InputException(
                    "no vessel was found: target.lumen is " + (pieces.isEmpty() ? "zero" : "positive") + " everywhere");
        }
        return new Angiogram.Found(pieces, shares);
    }

    private static int[] choose(List<int[]> vessels, Grid grid, double[] point, Notes notes) {
        // The middle one of a piece's voxels is in it, as its centroid need not be.
        String list = vessels.stream()
                .limit(8)
                .map(piece -> piece.length + " voxels, as at " + Text.point(grid.position(piece[piece.length / 2])))
                .collect(Collectors.joining("; "));
        int voxel = point.length == 0 ? vessels.get(0)[0] : grid.voxel(point, 0);
        int[] chosen = vessels.stream()
                .filter(piece -> Arrays.stream(piece).anyMatch(each -> each == voxel))
                .findFirst()
                .orElseThrow(() -> new InputException(
                        "target.vessel = " + Text.point(point) + " lies in no vessel; these were found: " + list));
        notes.inform(
                vessels.size() == 1
                        ? "one vessel was found: " + list
                        : vessels.size() + " vessels were found: " + list + ". "
                                + (point.length == 0
                                        ? "The largest is taken, and a point in target.vessel chooses another"
                                        : "That of target.vessel is taken"));
        return chosen;
    }

    /** A voxel whose neighbours are all fluid lies in a part that is three voxels wide. */
    private static void requireWidth(Grid grid, BitSet fluid, Notes notes) {
        BitSet core = new BitSet();
        fluid.stream()
                .filter(voxel -> IntStream.range(0, 2 * grid.dimension())
                        .allMatch(k -> fluid.get(grid.next(voxel, k / 2, 2 * (k % 2) - 1))))
                .forEach(core::set);
        BitSet thin = (BitSet) fluid.clone();
        thin.andNot(grid.grown(core, 2));
        if (2 * thin.cardinality() > fluid.cardinality()) {
            throw new InputException(
                    "the vessel is less than three voxels wide, which leaves no flow to fit beside its wall;"
                            + " scan it with smaller voxels");
        }
        BitSet wide = grid.grown(core, 1);
        if (100 * thin.cardinality() > fluid.cardinality()
                || grid.pieces(wide).stream()
                                .filter(piece -> 20 * piece.length > wide.cardinality())
                                .count()
                        > 1) {
            notes.accept("parts of the vessel are less than three voxels wide, and the drop and the shear stress"
                    + " there mean little");
        }
    }

    private static List<Image> withoutBackground(
            List<Image> phases, Angiogram angiogram, Angiogram.Found found, Lumen lumen, Notes notes) {
        Grid part = lumen.grid();
        List<Image> own = phases.stream().map(phase -> phase.on(part)).toList();
        Grid grid = angiogram.flow().grid();
        BitSet vessels = new BitSet();
        found.vessels().forEach(piece -> Arrays.stream(piece).forEach(vessels::set));
        BitSet near = grid.grown(vessels, CLEAR);
        BitSet still = grid.where(voxel -> !near.get(voxel)
                && angiogram.coherence().get(voxel) > COHERENT
                && phases.stream().noneMatch(phase -> Double.isNaN(phase.get(voxel))));
        if (still.cardinality() < Math.max(PhaseOffset.FEWEST, grid.count() / 50)) {
            notes.inform("it has no still tissue, so no background phase is removed");
            return own;
        }
        List<Image> offsets =
                phases.stream().map(phase -> PhaseOffset.of(phase, still, part)).toList();
        notes.inform(Text.format(
                "a background phase of up to %.1f%% of a half turn is removed, as fitted on %d voxels of still tissue",
                100
                        / Math.PI
                        * offsets.stream()
                                .flatMapToDouble(offset -> part
                                        .where(voxel -> lumen.level().get(voxel) > 0)
                                        .stream()
                                        .mapToDouble(offset::get))
                                .map(Math::abs)
                                .max()
                                .orElse(0),
                still.cardinality()));
        return IntStream.range(0, phases.size())
                .mapToObj(c -> Image.of(
                        part, voxel -> own.get(c).get(voxel) - offsets.get(c).get(voxel)))
                .toList();
    }

    /**
     * A voxel at the wall has the phase of its fluid, times the fluid's share of its signal. So the mean over its box
     * is
     * the velocity that it shows, times its signal over the fluid's. That has the same noise in all voxels.
     */
    private static Repeats rows(
            Lumen lumen, @Nullable Signal signal, List<Image> phases, double[] limits, double[][] axes, Notes notes) {
        Grid grid = lumen.grid();
        int d = grid.dimension();
        double[] velocities = new double[d * grid.count()];
        Arrays.setAll(
                velocities,
                k -> Math.IEEEremainder(phases.get(k % d).get(k / d), 2 * Math.PI) / Math.PI * limits[k % d]);
        Samples all = new Samples(
                d,
                IntStream.range(0, grid.count())
                        .boxed()
                        .flatMapToDouble(voxel -> Arrays.stream(grid.position(voxel)))
                        .toArray(),
                velocities,
                Samples::numbered);
        all.dropUnless(voxel -> signal == null
                ? lumen.share(voxel) > PURE
                : lumen.share(voxel) > LEAST_FLUID
                        && signal.mixed(voxel, lumen.share(voxel)) > FAINTEST * signal.noise());
        Frames.unwrap(all, IntStream.range(0, d).boxed().toList(), limits, notes);
        for (int k = 0; signal != null && k < velocities.length; k++) {
            velocities[k] *=
                    signal.mixed(k / d, lumen.share(k / d)) / signal.inside().get(k / d);
        }
        Turns.toWorld(axes, velocities);
        all.dropUnless(voxel -> true);
        if (signal == null) {
            return Repeats.none(all);
        }
        double[] levels = IntStream.range(0, grid.count())
                .filter(all::isUsable)
                .mapToDouble(signal.inside()::get)
                .toArray();
        double typical = Median.of(Arrays.stream(levels));
        return new Repeats(
                all,
                Arrays.stream(levels).map(level -> Math.pow(level / typical, 2)).toArray(),
                0,
                1);
    }
}
