package brinkopt.io.problem;

import brinkopt.error.InputException;
import brinkopt.io.data.Scan;
import brinkopt.io.data.Treatment;
import brinkopt.io.data.formats.DataOptions;
import brinkopt.model.statistics.Orientation;
import brinkopt.runtime.Text;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the keys of [target] that say how its files are read, and what is done to their rows. */
final class DataKeys {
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
            "max_distance",
            "time",
            "outliers",
            "venc",
            "vector_axes",
            "magnitude",
            "magnitude_array",
            "lumen",
            "lumen_array",
            "vessel");

    private enum Outliers {
        AUTO,
        KEEP
    }

    private DataKeys() {}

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

    static boolean isAxisymmetric(Document document) {
        return document.get("flow.axisymmetric").or(false).flag();
    }

    /** One positive number for all measured components, or one for each, in the places of the components. */
    static double[] byComponent(Setting setting, List<Integer> components, int d, String rule) {
        List<Setting> items = !(setting.value() instanceof List<?> list)
                ? List.of(setting)
                : setting.items(list.size() == components.size() ? list.size() : d);
        double[] given = items.stream()
                .mapToDouble(item -> item.number(value -> value > 0, rule))
                .toArray();
        return IntStream.range(0, d)
                .mapToDouble(c -> !components.contains(c)
                        ? 0
                        : given[given.length == 1 ? 0 : given.length == components.size() ? components.indexOf(c) : c])
                .toArray();
    }

    /** Zeros unless it is given in numbers. */
    static double[] noise(Document document, List<Integer> components, int d) {
        Setting setting = document.get("target.noise");
        return setting.isGiven() && !setting.is("auto")
                ? byComponent(setting, components, d, "positive, or \"auto\"")
                : new double[d];
    }

    static Treatment treatment(Document document, List<Integer> components, int d) {
        Setting time = document.get("target.time");
        Setting axes = document.get("target.vector_axes");
        Setting outliers = document.get("target.outliers");
        boolean listed = axes.value() instanceof List;
        Treatment.Axes along = !axes.isGiven() || listed
                ? Treatment.Axes.USUAL
                : Stream.of(Treatment.Axes.IMAGE, Treatment.Axes.WORLD, Treatment.Axes.AUTO)
                        .filter(each -> axes.is(Text.keyword(each)))
                        .findFirst()
                        .orElseThrow(() -> axesError(axes));
        return new Treatment(
                !time.isGiven()
                        ? Treatment.USUAL
                        : time.is("mean")
                                ? Treatment.MEAN
                                : (int) time.number(
                                        k -> k >= 1 && k == Math.rint(k), "a frame's number from 1, or \"mean\""),
                along,
                listed ? orientation(axes, components, d) : null,
                outliers.isGiven()
                        ? outliers.choice(Outliers.class) == Outliers.AUTO
                        : document.get("target.noise").isGiven(),
                noise(document, components, d),
                scan(document, components, d));
    }

    private static Scan.@Nullable Request scan(Document document, List<Integer> components, int d) {
        Setting magnitude = document.get("target.magnitude");
        Setting lumen = document.get("target.lumen");
        Setting vessel = document.get("target.vessel");
        if (!magnitude.isGiven() && !lumen.isGiven()) {
            if (vessel.isGiven()) {
                throw vessel.error(
                        "chooses among the vessels that target.magnitude or target.lumen shows, and both are missing");
            }
            return null;
        }
        Setting given = magnitude.isGiven() ? magnitude : lumen;
        if (components.size() < d || isAxisymmetric(document)) {
            throw given.error("a vessel is found from the whole velocity on the whole image, so it goes with neither"
                    + " target.components nor flow.axisymmetric");
        }
        return new Scan.Request(
                source(document, magnitude, "mag|magnitude|magu|signal|scalars"),
                source(document, lumen, "mask|lumen|segmentation|seg"),
                vessel.isGiven() ? vessel.numbers(d) : new double[0]);
    }

    private static Scan.@Nullable Source source(Document document, Setting file, String usual) {
        Setting array = document.get(file.key().substring(file.key().lastIndexOf("target.")) + "_array");
        return !file.isGiven()
                ? null
                : new Scan.Source(
                        document.path(file),
                        array.isGiven()
                                ? array.text().toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "")
                                : usual);
    }

    private static Orientation orientation(Setting setting, List<Integer> components, int d) {
        List<Integer> axes = setting.items(d).stream()
                .map(item -> item.text().strip().toLowerCase(Locale.ROOT))
                .map(name -> !name.matches("[-+]?[xyz]")
                        ? 0
                        : (name.startsWith("-") ? -1 : 1) * (name.charAt(name.length() - 1) - 'x' + 1))
                .toList();
        if (!axes.stream()
                .map(Math::abs)
                .sorted()
                .toList()
                .equals(Orientation.plain(d).axes())) {
            throw axesError(setting);
        }
        if (components.stream().anyMatch(c -> !components.contains(Math.abs(axes.get(c)) - 1))) {
            throw setting.error("turns a measured component into one that target.components lacks");
        }
        return new Orientation(axes);
    }

    private static InputException axesError(Setting setting) {
        return setting.error(
                "must be \"image\", \"world\" or \"auto\", or list the direction of each component, as [\"x\","
                        + " \"-y\"] does");
    }

    static DataOptions options(Document document, int d, List<Integer> components) {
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
                document.get("target.offset").or(Collections.nCopies(d, 0)).numbers(d),
                document.get("target.y_down").or(false).flag(),
                d == 2 && isAxisymmetric(document));
        Setting venc = document.get("target.venc");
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
                reach.isGiven() ? reach.number(r -> r > 0, "positive") : 0,
                venc.isGiven() ? byComponent(venc, components, d, "positive") : new double[0],
                null,
                document.held());
    }

    static @Nullable List<String> texts(Setting setting) {
        if (!setting.isGiven()) {
            return null;
        }
        return setting.oneOrMore().stream().map(Setting::text).toList();
    }
}
