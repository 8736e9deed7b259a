package brinkopt.io.problem;

import brinkopt.formula.Field;
import brinkopt.io.data.DataOptions;
import brinkopt.io.data.Measurements;
import brinkopt.mesh.Box;
import brinkopt.mesh.Mesh;
import brinkopt.runtime.Text;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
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

    private TargetReader() {}

    /** A note says how many rows are used, and how much of the domain they cover. */
    static Field read(Document document, Mesh mesh, List<Integer> components, Consumer<String> notes) {
        Setting file = document.get("target.file");
        Path path = document.path(file);
        DataOptions options = options(document, mesh.dimension(), components);
        Measurements data = file.reading(() -> Measurements.read(path, options, notes));
        double coverage = data.coverage(mesh);
        if (coverage == 0) {
            throw file.error(path + " covers none of the domain: its rows lie from "
                    + data.extent().describe() + " and the mesh from "
                    + Box.around(mesh).describe() + "; see target.scale, target.offset and target.y_down");
        }
        notes.accept(Text.format(
                "%s: %d of %d rows used, %s from %s; they cover %.1f%% of the domain",
                path, data.used(), data.rows(), data.layout(), data.extent().describe(), 100 * coverage));
        return data.field();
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
                document.get("target.y_down").or(false).flag());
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
