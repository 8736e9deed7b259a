package brinkopt.io.problem;

import brinkopt.io.data.ScalarFile;
import brinkopt.io.data.formats.DataOptions;
import brinkopt.io.data.rows.Samples;
import brinkopt.mesh.Box;
import brinkopt.mesh.Locator;
import brinkopt.mesh.Mesh;
import brinkopt.model.statement.Problem;
import brinkopt.model.statement.Taps;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads measured pressures, from a file of their own or from a column beside the velocities. */
final class TapsReader {
    private TapsReader() {}

    /** Null if there are none. */
    static @Nullable Taps read(Document document, Mesh mesh, Problem.Target target, Notes notes) {
        Setting file = document.get("target.pressure_file");
        Setting column = document.get("target.pressure_column");
        Setting noise = document.get("target.pressure_noise");
        Setting source = file.isGiven() ? file : column;
        if (!source.isGiven()) {
            if (noise.isGiven()) {
                throw noise.error("goes with target.pressure_file or target.pressure_column, and neither is given");
            }
            return null;
        }
        if (Double.isNaN(target.unit())) {
            throw source.error(
                    "is weighed against the velocities by their noise, so it needs target.file and target.noise");
        }
        int d = mesh.dimension();
        List<Path> paths = document.paths(file.isGiven() ? file : document.get("target.file"));
        if (paths.size() > 1) {
            throw source.error("pressures are read from one file, not from " + paths.size());
        }
        DataOptions own = DataKeys.options(document, d, target.components());
        Stream<String> position =
                file.isGiven() || own.columns().isEmpty() ? Stream.of("x", "y", "z") : own.columns().stream();
        List<String> columns = column.isGiven()
                ? Stream.concat(position.limit(d), Stream.of(column.text())).toList()
                : List.of();
        DataOptions.Frame frame = new DataOptions.Frame(
                own.frame().scale(), 1, own.frame().offset(), own.frame().yDown(), false);
        Samples all = source.reading(() -> ScalarFile.read(
                paths.get(0),
                DataOptions.ofScalar("p|pressure", columns, frame, document.held()),
                file.isGiven() ? notes : Notes.unheard()));
        Samples folded = own.frame().axisymmetric() ? all.folded() : all;
        Locator.Search search = new Locator(mesh).new Search();
        IntFunction<double[]> place = tap -> Arrays.copyOfRange(folded.positions(), tap * d, (tap + 1) * d);
        OptionalInt outside = IntStream.range(0, folded.count())
                .filter(tap -> search.find(place.apply(tap)) < 0)
                .findFirst();
        if (file.isGiven() && outside.isPresent()) {
            throw file.error(paths.get(0) + ": " + folded.place().apply(outside.getAsInt()) + ": the tap at "
                    + Text.point(place.apply(outside.getAsInt())) + " lies outside the mesh, which is from "
                    + Box.around(mesh).describe());
        }
        Samples taps = folded.only(tap -> search.find(place.apply(tap)) >= 0);
        if (taps.count() < 2) {
            throw source.error(
                    "the offset of the pressures is not known, so it takes at least two of them in the mesh");
        }
        return new Taps(
                taps.positions(),
                IntStream.range(0, taps.count())
                        .mapToDouble(tap -> taps.velocities()[tap * d])
                        .toArray(),
                noise.number(sigma -> sigma > 0, "positive"));
    }
}
