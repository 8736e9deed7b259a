package brinkopt.io.problem;

import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Interval;
import brinkopt.fem.Region;
import brinkopt.io.data.Measurements;
import brinkopt.io.data.Treatment;
import brinkopt.io.data.formats.DataOptions;
import brinkopt.io.data.formats.ImagePlacement;
import brinkopt.mesh.Box;
import brinkopt.mesh.LatticeMesh;
import brinkopt.mesh.Locator;
import brinkopt.mesh.Mesh;
import brinkopt.model.statement.Measured;
import brinkopt.model.statement.Problem;
import brinkopt.model.statistics.Lumen;
import brinkopt.model.statistics.Noise;
import brinkopt.model.statistics.Openings;
import brinkopt.model.statistics.Rows;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads target.file with the keys that say how. */
final class TargetReader {

    /** Printing may have moved a position by this share of the spacing. */
    private static final double ROUNDED = 2e-3;

    /** A cube of a vessel's lattice has twelve cells, whose nodes then lie from half a voxel to one apart. */
    private static final Interval VOXELS_A_CUBE = new Interval(1.2, 2.1);

    /**
     * Within that, a vessel gets so many cubes across. A large one gets at most so many in all, to be solved in
     * minutes.
     */
    private static final double ACROSS = 5;

    private static final double MOST_CUBES = 4000;

    private final Document document;
    private final Notes notes;
    private final Setting file;
    private final String path;
    private final boolean rejects;
    private final List<Integer> components;
    private final Measurements data;
    private final Measured.Kind kind;

    /** Whether the mesh was made from this vessel. */
    private boolean meshed;

    TargetReader(Document document, int dimension, Notes notes) {
        this.document = document;
        this.notes = notes;
        file = document.get("target.file");
        List<Path> files = document.paths(file);
        path = Measurements.name(files);
        components = DataKeys.components(document, dimension);
        DataOptions options = DataKeys.options(document, dimension, components);
        Treatment treatment = DataKeys.treatment(document, components, dimension);
        rejects = treatment.strays();
        data = file.reading(() -> Measurements.read(files, options, treatment, notes));
        Setting fit = document.get("target.fit")
                .or(
                        data.lumen() != null
                                ? Measured.Kind.VOXELS
                                : data.spansVolume() || options.maxDistance() > 0
                                        ? Measured.Kind.FIELD
                                        : Measured.Kind.POINTS);
        kind = fit.choice(Measured.Kind.class);
        if (kind == Measured.Kind.VOXELS && rows().spacing().length == 0) {
            throw fit.error("the rows of " + path + " lie on no even grid, so they have no boxes; use \"points\"");
        }
    }

    /** For a problem without a mesh, in the dimension of the data. */
    static TargetReader alone(Document document, Notes notes) {
        if (document.known != null) {
            return document.known;
        }
        Setting file = document.get("target.file");
        List<Path> files = document.paths(file);
        int dimension = file.reading(() ->
                Measurements.dimension(files, d -> DataKeys.options(document, d, DataKeys.components(document, d))));
        return new TargetReader(document, dimension, notes);
    }

    Rows rows() {
        return data.rows();
    }

    @Nullable
    ImagePlacement image() {
        return data.image();
    }

    boolean isVessel() {
        return data.lumen() != null;
    }

    /** With so many cubes of the lattice across a typical part of it, or for zero with what suits the voxels. */
    Mesh vessel(int across) {
        Lumen lumen = data.lumen();
        if (lumen == null) {
            throw new InputException(
                    "\"vessel\" is the fluid that target.magnitude or target.lumen shows, and both are missing");
        }
        meshed = true;
        double spacing = across > 0
                ? lumen.width() / across
                : Math.max(
                        lumen.grid().side()
                                * VOXELS_A_CUBE.clamp(
                                        lumen.width() / lumen.grid().side() / ACROSS),
                        Math.pow(lumen.volume() / MOST_CUBES, 1.0 / lumen.grid().dimension()));
        if (lumen.volume() / Math.pow(spacing, lumen.grid().dimension())
                > (double) Mesh.MAX_CELLS / LatticeMesh.CELLS_A_CUBE) {
            throw new InputException(
                    "the mesh would have more than the limit of " + Mesh.MAX_CELLS + " cells; set a lower mesh.cells");
        }
        Mesh closed = LatticeMesh.of(lumen.level(), spacing);
        Mesh mesh = Openings.of(closed, rows(), lumen.grid().side());
        int inner = mesh.groups().all().size() - closed.groups().all().size();
        if (inner > 0) {
            notes.accept("the flow passes through the wall at " + inner + (inner == 1 ? " place" : " places")
                    + " within the scan, as where a branch fades. The last ends are those places");
        }
        int ends = mesh.groups().all().size() - 1;
        if (ends < 2) {
            throw new InputException("the vessel is open at " + (ends == 1 ? "one place" : "no place")
                    + ", so nothing can flow through it; crop the images so that they cut its ends");
        }
        return mesh;
    }

    boolean isMisoriented() {
        return data.misoriented();
    }

    /** Those of the rows' grid, or x, y and z. */
    double[][] axes() {
        return rows().grid().axes();
    }

    /** The box that the rows cover, with their voxels if they have such, in the coordinates along the {@link #axes}. */
    Box box() {
        Box extent = rows().grid().box();
        int d = extent.lower().length;
        Box box = new Box(new double[d], new double[d]);
        double[] spacing = rows().spacing();
        for (int axis = 0; axis < d; axis++) {
            if (!(extent.side(axis) > ROUNDED * ROUNDED * extent.longestSide())) {
                throw file.error("the rows, from " + extent.describe() + ", span no box; give a mesh");
            }
            double margin = kind == Measured.Kind.VOXELS ? spacing[axis] / 2 : 0;
            box.lower()[axis] = shortest(extent.lower()[axis] - margin, 2 * ROUNDED * margin);
            box.upper()[axis] = shortest(extent.upper()[axis] + margin, 2 * ROUNDED * margin);
        }
        // Rows that come as near to an axis as they are to each other surround it.
        double gap = spacing.length > 0
                ? spacing[FlowSpace.RADIAL]
                : Math.sqrt(extent.side(0) * extent.side(1) / data.count());
        if (DataKeys.isAxisymmetric(document) && d == 2 && box.lower()[FlowSpace.RADIAL] <= gap) {
            box.lower()[FlowSpace.RADIAL] = 0;
        }
        return box;
    }

    /** Positions are printed with few digits, so a side is taken as the shortest decimal near them. */
    private static double shortest(double value, double tolerance) {
        if (tolerance == 0) {
            return value;
        }
        for (int digits = (int) -Math.ceil(Math.log10(tolerance)) - 3; ; digits++) {
            double rounded = BigDecimal.valueOf(value)
                    .setScale(digits, RoundingMode.HALF_EVEN)
                    .doubleValue();
            if (Math.abs(rounded - value) <= tolerance) {
                return rounded;
            }
        }
    }

    /** The bricks along each axis that are about as large as the rows' spacing, or have so many on the longest side. */
    int[] bricks(int longest) {
        Box box = box();
        int d = box.lower().length;
        double[] spacing = rows().spacing();
        double volume = IntStream.range(0, d).mapToDouble(box::side).reduce(1, (a, b) -> a * b);
        double side = longest > 0 ? box.longestSide() / longest : Math.pow(volume / data.count(), 1.0 / d);
        return IntStream.range(0, d)
                .map(axis -> (int) Math.max(
                        2, Math.round(box.side(axis) / (longest == 0 && spacing.length > 0 ? spacing[axis] : side))))
                .toArray();
    }

    /** A note says how many rows are used, and how much of the domain they cover. */
    Problem.Target read(Mesh mesh, Region region) {
        double coverage = data.spansVolume() || kind == Measured.Kind.FIELD ? data.coverage(mesh) : 1;
        long inside = inside(mesh);
        if (kind == Measured.Kind.FIELD ? coverage == 0 : inside == 0) {
            throw file.error(path + " covers none of the domain: its rows lie from "
                    + data.extent().describe() + " and the mesh from "
                    + Box.around(mesh).describe() + "; see target.scale, target.offset and target.y_down");
        }
        notes.inform(Text.format(
                        "%s: %d of %d rows used, %s from %s; ",
                        path,
                        data.used(),
                        data.count(),
                        data.layout(),
                        data.extent().describe())
                + (kind == Measured.Kind.FIELD
                        ? Text.format("they cover %.1f%% of the domain", 100 * coverage)
                        : inside + " lie in the domain, and are fitted as " + Text.keyword(kind)));
        return new Problem.Target(
                data.field(),
                region,
                components,
                new Measured(rows(), kind, volume(mesh, coverage, inside), rejects, meshed ? data.lumen() : null),
                noise(document, components, mesh.dimension(), data, notes),
                null,
                1);
    }

    private boolean needsRows() {
        return kind != Measured.Kind.FIELD
                || document.get("target.noise").isGiven()
                || document.get("control.penalty").isGiven()
                || document.names("boundary").stream()
                        .anyMatch(name -> document.get(List.of("boundary", name, "measured"))
                                .isGiven());
    }

    private long inside(Mesh mesh) {
        if (!needsRows()) {
            return data.used();
        }
        Locator.Search search = new Locator(mesh).new Search();
        return IntStream.range(0, rows().count())
                .filter(row -> search.find(rows().position(row)) >= 0)
                .count();
    }

    /**
     * A row's share of the observed volume. Rows that span none share the whole domain, so that α keeps its meaning.
     */
    private double volume(Mesh mesh, double coverage, long inside) {
        double each = mesh.measure() / (double) Math.max(1, inside);
        double brick = needsRows() && data.spansVolume()
                ? Arrays.stream(rows().spacing()).reduce((a, b) -> a * b).orElse(0)
                : 0;
        return brick > 0 ? Math.min(brick, each) : coverage > 0 ? coverage * each : each;
    }

    /** Null if target.noise is not given. One that is given is that of a single frame. */
    static @Nullable Noise noise(
            Document document, List<Integer> components, int d, @Nullable Measurements data, Notes notes) {
        Setting setting = document.get("target.noise");
        if (!setting.isGiven()) {
            return null;
        }
        if (setting.is("auto")) {
            if (data == null || data.used() < Noise.LEAST_ROWS) {
                throw setting.error(
                        "estimating it takes a target.file with at least " + Noise.LEAST_ROWS + " rows; give a number");
            }

            Noise noise = Noise.estimate(data.rows(), components);
            if (!(noise.speed() > 0)) {
                throw setting.error("every velocity in the file is zero, so there is no flow to fit");
            }
            notes.inform("the noise is estimated at " + noise.describe());
            return noise;
        }
        double[] given = DataKeys.noise(document, components, d);
        double frames = data == null ? 1 : data.frames();
        double[] each = components.stream()
                .mapToDouble(c -> given[c] / Math.sqrt(frames))
                .toArray();
        return Noise.of(
                Arrays.stream(each).distinct().count() == 1 ? new double[] {each[0]} : each,
                components,
                d,
                data == null ? 0 : data.rows().speed());
    }
}
