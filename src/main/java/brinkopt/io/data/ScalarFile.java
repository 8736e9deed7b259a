package brinkopt.io.data;

import brinkopt.error.InputException;
import brinkopt.formula.Field;
import brinkopt.formula.PointField;
import brinkopt.io.data.formats.DataOptions;
import brinkopt.io.data.formats.Formats;
import brinkopt.io.data.formats.HeldFile;
import brinkopt.io.data.formats.Recording;
import brinkopt.io.data.rows.CellInterpolant;
import brinkopt.io.data.rows.Interpolant;
import brinkopt.io.data.rows.Samples;
import brinkopt.mesh.Box;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Nearest;
import brinkopt.runtime.Notes;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Reads one number at each position of a file: a pressure, or a control. */
public final class ScalarFile {
    /** A mesh may reach beyond a control's rows by so many of their spacings. */
    private static final double BEYOND = 1.5;

    private ScalarFile() {}

    /** Those that have a value, which stands in the place of the velocity along x. */
    public static Samples read(Path file, DataOptions options, Notes notes) {
        try (Formats formats = new Formats(options, notes)) {
            Recording recording = formats.read(List.of(file));
            if (recording.frames() > 1) {
                throw new InputException(file + ": has " + recording.frames() + " frames; keep one");
            }
            Samples all = recording.frame().apply(0);
            options.frame().apply(all.positions(), all.velocities());
            if (all.count(all::isUsable) == 0) {
                throw new InputException(file + ": has no value");
            }
            return all.only(all::isUsable);
        }
    }

    /** The mean of all frames, with its gaps. */
    static Samples mean(Path file, DataOptions options) {
        try (Formats formats = new Formats(options, Notes.unheard())) {
            Recording recording = formats.read(List.of(file));
            Samples mean = recording.frame().apply(0);
            for (int k = 1; k < recording.frames(); k++) {
                double[] next = recording.frame().apply(k).velocities();
                int count = k + 1;
                if (next.length != mean.velocities().length) {
                    throw new InputException(file + ": its frames differ in size");
                }
                Arrays.setAll(mean.velocities(), i -> mean.velocities()[i] + (next[i] - mean.velocities()[i]) / count);
            }
            options.frame().apply(mean.positions(), mean.velocities());
            return mean;
        }
    }

    /** A control: by the file's own cells where it has such, and else that of the nearest row. */
    public static Field control(String key, Path file, Map<Path, HeldFile> held, Mesh mesh, Notes notes) {
        int d = mesh.dimension();
        Samples rows =
                read(file, DataOptions.ofScalar("control|u|drag", List.of(), DataOptions.Frame.none(d), held), notes);
        Box own = Box.around(d, rows.positions());
        Box wanted = Box.around(mesh);
        double slack = BEYOND * own.longestSide() / Math.max(1, Math.pow(rows.count(), 1.0 / d) - 1);
        if (IntStream.range(0, d)
                .anyMatch(axis -> wanted.lower()[axis] < own.lower()[axis] - slack
                        || wanted.upper()[axis] > own.upper()[axis] + slack)) {
            throw new InputException(file + ": its values lie from " + own.describe()
                    + ", which does not cover the mesh, from " + wanted.describe());
        }
        if (rows.count(i -> rows.velocities()[i * d] < 0) > 0) {
            throw new InputException(file + ": has negative values, and a control is an inverse permeability");
        }
        Nearest tree = new Nearest(d, rows.positions());
        Interpolant cells = rows.cells().length > 0 ? new CellInterpolant(rows) : null;
        return new PointField(key, 1, false, () -> {
            Nearest.Search nearest = tree.new Search(1);
            BiConsumer<double[], double[]> inCell =
                    cells == null ? (point, found) -> found[0] = Double.NaN : cells.get();
            double[] found = new double[d];
            return (point, value) -> {
                inCell.accept(point, found);
                if (Double.isNaN(found[0])) {
                    nearest.find(point);
                    found[0] = rows.velocities()[nearest.found[0] * d];
                }
                value[0] = Math.max(0, found[0]);
            };
        });
    }
}
