package brinkopt.io.data;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.Mutations;
import brinkopt.Problems;
import brinkopt.error.InputException;
import brinkopt.formula.Field;
import brinkopt.io.data.formats.DataOptions;
import brinkopt.io.problem.ProblemFile;
import brinkopt.io.problem.Template;
import brinkopt.model.statement.Problem;
import brinkopt.model.statistics.Rows;
import brinkopt.runtime.Notes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Reads data with the default options from a file in a folder, and keeps the notes of the last reading. */
public final class DataFiles {
    public final List<String> notes = new ArrayList<>();
    private final Path folder;

    public DataFiles(Path folder) {
        this.folder = folder;
    }

    public static DataOptions options(int d) {
        return new DataOptions(
                List.of(),
                IntStream.range(0, d).boxed().toList(),
                null,
                null,
                DataOptions.Decimal.AUTO,
                null,
                null,
                new DataOptions.Frame(1, 1, new double[d], false, false),
                0,
                new double[0],
                null,
                Map.of());
    }

    public Path write(byte[] bytes) {
        try {
            Files.deleteIfExists(folder.resolve("data"));
            return Files.write(folder.resolve("data"), bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Path write(String text) {
        return write(text.getBytes(StandardCharsets.ISO_8859_1));
    }

    public Measurements read(Path file, int d) {
        notes.clear();
        return Measurements.read(List.of(file), options(d), Treatment.plain(d), new Notes(notes::add));
    }

    /** As a problem file reads some files, with more keys of [target] that are separated by spaces. */
    public Problem problem(String keys, Object... names) {
        notes.clear();
        String list = Arrays.stream(names)
                .map(name -> Template.string(
                        folder.resolve(name.toString()).toAbsolutePath().toString()))
                .collect(Collectors.joining(", "));
        List<String> overrides = Problems.split(keys).stream()
                .map(key -> key.matches("(mesh|flow)\\..*") ? key : "target." + key)
                .toList();
        String text = "[mesh]\nshape = 'data'\ncells = 2\n[control]\nalpha = 1\nlower = 0\nupper = 1\n[target]\nfit ="
                + " 'points'\nfile = ["
                + list + "]";
        return ProblemFile.parse(folder.resolve("p.toml"), text, overrides, notes::add)
                .study()
                .problem();
    }

    public Rows rows(String keys, Object... names) {
        return problem(keys, names).target().measured().rows();
    }

    public void assertNoNote(String words) {
        assertTrue(notes.stream().noneMatch(note -> note.contains(words)), notes.toString());
    }

    public Measurements read(String text, int d) {
        return read(write(text), d);
    }

    public void assertNote(String words) {
        assertTrue(notes.stream().anyMatch(note -> note.contains(words)), notes.toString());
    }

    public void assertRefused(Path file, int d, String words) {
        String message = assertThrows(InputException.class, () -> read(file, d)).getMessage();
        assertTrue(message.startsWith(file.toString()) && message.contains(words), message);
    }

    public void assertDamageIsHandled(byte[] original, int d, int tries) {
        Mutations.assertHandled(original, tries, bytes -> read(write(bytes), d));
    }

    public static double[] at(Field field, double... point) {
        double[][] values = new double[point.length][1];
        field.sampler(1)
                .sample(Arrays.stream(point).mapToObj(c -> new double[] {c}).toArray(double[][]::new), 1, values);
        return Arrays.stream(values).mapToDouble(value -> value[0]).toArray();
    }

    /** The same rows, in any order, and the same field between them. */
    public static void assertSame(Measurements expected, Measurements actual, String what) {
        assertEquals(expected.layout(), actual.layout(), what);
        assertEquals(expected.spansVolume(), actual.spansVolume(), what);
        assertArrayEquals(sorted(expected.rows()), sorted(actual.rows()), 1e-12, what);
        for (double share : new double[] {0.23, 0.52, 0.81}) {
            double[] point = expected.extent().lower().clone();
            Arrays.setAll(point, axis -> point[axis] + share * expected.extent().side(axis));
            assertArrayEquals(at(expected.field(), point), at(actual.field(), point), 1e-4, what);
        }
    }

    private static double[] sorted(Rows rows) {
        int d = rows.dimension();
        return IntStream.range(0, rows.count())
                .mapToObj(row -> DoubleStream.concat(
                                Arrays.stream(rows.position(row)).map(x -> Math.rint(1e9 * x) / 1e9 + 0.0),
                                Arrays.stream(rows.velocities(), row * d, (row + 1) * d))
                        .toArray())
                .sorted(Arrays::compare)
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }
}
