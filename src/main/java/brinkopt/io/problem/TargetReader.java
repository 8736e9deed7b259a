package brinkopt.io.problem;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Region;
import brinkopt.io.data.Measurements;
import brinkopt.io.data.formats.DataOptions;
import brinkopt.mesh.Box;
import brinkopt.mesh.Locator;
import brinkopt.mesh.Mesh;
import brinkopt.model.statement.Measured;
import brinkopt.model.statement.Problem;
import brinkopt.model.statistics.Noise;
import brinkopt.model.statistics.Rows;
import brinkopt.runtime.Text;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads target.file with the keys that say how. */
final class TargetReader {
    static final List<String> KEYS = List.of(
            "columns",
            "valid_columns",
            "invalid_columns",
            "decimal",
            "zero_is_missing",
            "array",
            "scale",
            "velocity_scale",
            "offset",
            "y_down",
            "max_distance");

    /** Printing may have moved a position by this share of the spacing. */
    private static final double ROUNDED = 2e-3;

    private final Document document;
    private final Notes notes;
    private final Setting file;
    private final Path path;
    private final List<Integer> components;
    private final Measurements data;
    private final Measured.Kind kind;
    private @Nullable Rows rows;

    TargetReader(Document document, int dimension, Notes notes) {
        this.document = document;
        this.notes = notes;
        file = document.get("target.file");
        path = document.path(file);
        components = components(document, dimension);
        DataOptions options = options(document, dimension, components);
        data = file.reading(() -> Measurements.read(path, options, notes));
        Setting fit = document.get("target.fit")
                .or(data.spansVolume() || options.maxDistance() > 0 ? Measured.Kind.FIELD : Measured.Kind.POINTS);
        kind = fit.choice(Measured.Kind.class);
        if (kind == Measured.Kind.VOXELS && rows().spacing().length == 0) {
            throw fit.error("the rows of " + path
                    + " lie on no even grid along the axes, so they have no boxes; use \"points\"");
        }
    }

    /** For a problem without a mesh, in the dimension of the data. */
    static TargetReader alone(Document document, Notes notes) {
        Setting file = document.get("target.file");
        Path path = document.path(file);
        int dimension =
                file.reading(() -> Measurements.dimension(path, d -> options(document, d, components(document, d))));
        return new TargetReader(document, dimension, notes);
    }

    static List<Integer> components(Document document, int d) {
        Setting setting = document.get("target.components");
        List<String> axes = List.of("x", "y", "z").subList(0, d);
        List<String> given = Objects.requireNonNullElse(texts(setting), axes).stream()
                .map(name -> name.strip().toLowerCase(Locale.ROOT))
                .toList();
        if (given.isEmpty() || !axes.containsAll(given) || Set.copyOf(given).size() < given.size()) {
            throw setting.error("must list some of " + String.join(", ", axes) + ", each once");
        }
        return given.stream().map(axes::indexOf).toList();
    }

    private static boolean isAxisymmetric(Document document) {
        return document.get("flow.axisymmetric").or(false).flag();
    }

    synchronized Rows rows() {
        rows = rows == null ? data.usable().get() : rows;
        return rows;
    }

    /** The box that the rows cover, with their voxels if they have such. */
    Box box() {
        Box extent = data.extent();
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
                : Math.sqrt(extent.side(0) * extent.side(1) / data.rows());
        if (isAxisymmetric(document) && d == 2 && box.lower()[FlowSpace.RADIAL] <= gap) {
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
        double side = longest > 0 ? box.longestSide() / longest : Math.pow(volume / data.rows(), 1.0 / d);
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
                        data.rows(),
                        data.layout(),
                        data.extent().describe())
                + (kind == Measured.Kind.FIELD
                        ? Text.format("they cover %.1f%% of the domain", 100 * coverage)
                        : inside + " lie in the domain, and are fitted as " + Text.keyword(kind)));
        return new Problem.Target(
                data.field(),
                region,
                components,
                new Measured(this::rows, kind, volume(mesh, coverage, inside)),
                noise(document, components, mesh.dimension(), this::rows, notes));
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

    /** Null if target.noise is not given. A target without rows has no supplier. */
    static @Nullable Noise noise(
            Document document, List<Integer> components, int d, @Nullable Supplier<Rows> rows, Notes notes) {
        Setting setting = document.get("target.noise");
        if (!setting.isGiven()) {
            return null;
        }
        if (setting.value() instanceof String word && word.strip().equalsIgnoreCase("auto")) {
            if (rows == null || rows.get().count() < Noise.LEAST_ROWS) {
                throw setting.error(
                        "estimating it takes a target.file with at least " + Noise.LEAST_ROWS + " rows; give a number");
            }
            setting.inForce().accept("auto");
            Noise noise = Noise.estimate(rows.get(), components);
            if (!(noise.speed() > 0)) {
                throw setting.error("every velocity in the file is zero, so there is no flow to fit");
            }
            notes.inform("the noise is estimated at " + noise.describe());
            return noise;
        }
        List<Setting> items = !(setting.value() instanceof List<?> list)
                ? List.of(setting)
                : setting.items(list.size() == components.size() ? list.size() : d);
        double[] given = items.stream()
                .mapToDouble(item -> item.number(sigma -> sigma > 0, "positive, or \"auto\""))
                .toArray();
        return Noise.of(
                given.length > components.size()
                        ? components.stream().mapToDouble(c -> given[c]).toArray()
                        : given,
                components,
                d,
                rows == null ? 0 : rows.get().speed());
    }

    private static DataOptions options(Document document, int d, List<Integer> components) {
        Setting columns = document.get("target.columns");
        List<String> names = texts(columns);
        if (names != null
                && ((names.size() != 2 * d && names.size() != d + components.size())
                        || Set.copyOf(names).size() != names.size())) {
            throw columns.error("needs " + (d + components.size()) + " different columns in " + d
                    + "D: those of the position, then those of the velocity");
        }
        DataOptions.Frame frame = new DataOptions.Frame(
                document.get("target.scale").or(1).number(s -> s > 0, "positive"),
                document.get("target.velocity_scale").or(1).number(s -> s != 0, "other than zero"),
                document.get("target.offset").or(Collections.nCopies(d, 0)).items(d).stream()
                        .mapToDouble(item -> item.number(x -> true, "a number"))
                        .toArray(),
                document.get("target.y_down").or(false).flag(),
                d == 2 && isAxisymmetric(document));
        Setting zero = document.get("target.zero_is_missing");
        Setting array = document.get("target.array");
        Setting reach = document.get("target.max_distance");
        return new DataOptions(
                names == null ? List.of() : names,
                components,
                texts(document.get("target.valid_columns")),
                texts(document.get("target.invalid_columns")),
                document.get("target.decimal").or(DataOptions.Decimal.AUTO).choice(DataOptions.Decimal.class),
                zero.isGiven() ? Boolean.valueOf(zero.flag()) : null,
                array.isGiven() ? array.text() : null,
                frame,
                reach.isGiven() ? reach.number(r -> r > 0, "positive") : 0);
    }

    static @Nullable List<String> texts(Setting setting) {
        if (!setting.isGiven()) {
            return null;
        }
        return setting.value() instanceof List
                ? setting.items().stream().map(Setting::text).toList()
                : List.of(setting.text());
    }
}
