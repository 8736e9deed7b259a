package brinkopt.io;

import brinkopt.adapt.Figures;
import brinkopt.adapt.Lessons;
import brinkopt.adapt.Step;
import brinkopt.adapt.Study;
import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.io.problem.Identity;
import brinkopt.mesh.Groups;
import brinkopt.mesh.Mesh;
import brinkopt.model.results.Solution;
import brinkopt.model.statement.Problem;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;

/**
 * The last finished step of a run, with the rows of all steps. docs/commands.md gives the layout. The control is in the
 * order of {@link Quadrature}'s points, so a change to that needs a new version and a migration.
 */
public record Checkpoint(List<Figures> history, Step last) {
    /** Version 2 adds named arrays at the end. A checkpoint that has none is written as version 1. */
    static final int VERSION = 2;

    private static final byte[] MAGIC = "brinkopt checkpoint\n".getBytes(StandardCharsets.US_ASCII);
    private static final int CHUNK = 1 << 13;

    /** The last columns, which history.csv does not have. Readers pass over columns that they do not know. */
    private static final String FACTORIZATIONS = "host_factorizations";

    /** The name of a further experiment's flow, before its number. */
    private static final String FLOW = "flow ";

    private static final String DESCENT = "descent";
    private static final String SECONDS = "seconds_host";

    public void write(Path file, Identity identity) {
        OutputFiles.write(file, true, stream -> {
            CheckedOutputStream checked = new CheckedOutputStream(stream, new CRC32());
            DataOutputStream out = new DataOutputStream(checked);
            Mesh mesh = last.solution().space().mesh();
            out.write(MAGIC);
            Map<String, double[]> more = new TreeMap<>(Lessons.of(last.study()).numbers());
            IntStream.range(1, last.solutions().size())
                    .forEach(k -> more.put(
                            FLOW + k,
                            StoredFlow.store(
                                    last.solutions().get(k).space(),
                                    last.solutions().get(k).flow())));
            if (last.descent().length > 0) {
                more.put(DESCENT, last.descent());
            }
            out.writeInt(more.isEmpty() ? 1 : VERSION);
            for (String text : List.of(identity.text(), historyText(), labels(mesh.groups()))) {
                writeText(out, text);
            }
            out.writeBoolean(last.solution().safeguarded());
            for (int[] table : List.of(mesh.corners(), mesh.cellLabels(), mesh.facetLabels())) {
                writeChunks(
                        out,
                        table.length,
                        Integer.BYTES,
                        (buffer, at) -> buffer.asIntBuffer().put(table, at, buffer.capacity() / Integer.BYTES));
            }
            double[] flow =
                    StoredFlow.store(last.solution().space(), last.solution().flow());
            for (double[] table :
                    List.of(mesh.coordinates(), flow, last.solution().control(), last.indicators())) {
                writeDoubles(out, table);
            }
            if (!more.isEmpty()) {
                out.writeInt(more.size());
            }
            for (Map.Entry<String, double[]> array : more.entrySet()) {
                writeText(out, array.getKey());
                writeDoubles(out, array.getValue());
            }
            out.writeInt((int) checked.getChecksum().getValue());
        });
    }

    /** Only the last row has a number in the added columns. */
    private String historyText() {
        List<String> lines = HistoryFile.text(history).lines().toList();
        String rows = String.join(",,\n", lines.subList(1, lines.size()));
        return String.join(
                ",",
                lines.get(0),
                FACTORIZATIONS,
                SECONDS + "\n" + rows,
                String.valueOf(last.hostFactorizations()),
                last.secondsHost() + "\n");
    }

    /** NaN if the column is missing. */
    private static double lastValue(String historyText, String column) {
        List<String> lines = historyText.lines().toList();
        int place = List.of(lines.get(0).split(",", -1)).indexOf(column);
        try {
            return place < 0
                    ? Double.NaN
                    : Double.parseDouble(lines.get(lines.size() - 1).split(",", -1)[place]);
        } catch (NumberFormatException | IndexOutOfBoundsException e) {
            throw damaged();
        }
    }

    private static void writeText(DataOutputStream out, String text) throws IOException {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    private static void writeDoubles(DataOutputStream out, double[] table) throws IOException {
        writeChunks(
                out,
                table.length,
                Double.BYTES,
                (buffer, at) -> buffer.asDoubleBuffer().put(table, at, buffer.capacity() / Double.BYTES));
    }

    private static void writeChunks(DataOutputStream out, int count, int size, BiConsumer<ByteBuffer, Integer> fill)
            throws IOException {
        out.writeInt(count);
        byte[] bytes = new byte[size * Math.min(CHUNK, count)];
        for (int at = 0; at < count; at += CHUNK) {
            int length = size * Math.min(CHUNK, count - at);
            fill.accept(ByteBuffer.wrap(bytes, 0, length).slice(), at);
            out.write(bytes, 0, length);
        }
    }

    /** A line for each label, with the numbers of its groups. */
    private static String labels(Groups groups) {
        return groups.numbersOfLabel().stream()
                .map(numbers -> new TreeSet<>(numbers) + "\n")
                .collect(Collectors.joining());
    }

    /** Refuses a file that is damaged, or of another problem. */
    public static Checkpoint read(Path file, Study study, Identity identity) {
        try (InputStream stream = new BufferedInputStream(Files.newInputStream(file))) {
            return new Reader(stream, Files.size(file)).read(study, identity);
        } catch (EOFException e) {
            throw damaged().at(file);
        } catch (IOException e) {
            throw new InputException(file + ": " + InputFiles.cause(e), e);
        } catch (InputException e) {
            throw e.at(file);
        }
    }

    private static InputException damaged() {
        return new InputException("the checkpoint is damaged or cut short; run without --resume to start again");
    }

    private static final class Reader {
        private final CheckedInputStream checked;
        private final DataInputStream in;
        private long left;

        Reader(InputStream stream, long size) {
            checked = new CheckedInputStream(stream, new CRC32());
            in = new DataInputStream(checked);
            left = size;
        }

        Checkpoint read(Study study, Identity identity) throws IOException {
            if (!Arrays.equals(MAGIC, in.readNBytes(MAGIC.length))) {
                throw new InputException("is not a checkpoint of brinkopt");
            }
            int version = in.readInt();
            if (version < 1 || version > VERSION) {
                throw new InputException("has format version " + version + ", and this brinkopt reads up to version "
                        + VERSION + "; use a newer one");
            }
            String stored = text();
            String history = text();
            List<String> labels = text().lines().toList();
            boolean safeguarded = in.readBoolean();
            int[][] tables = {ints(), ints(), ints()};
            double[][] vectors = {doubles(), doubles(), doubles(), doubles()};
            Map<String, double[]> more = new TreeMap<>();
            for (int left = version == 1 ? 0 : count(2 * Integer.BYTES); left > 0; left--) {
                more.put(text(), doubles());
            }
            if ((int) checked.getChecksum().getValue() != in.readInt()) {
                throw damaged();
            }
            identity.differenceFrom(stored).ifPresent(key -> {
                throw new InputException("is a checkpoint of another problem: " + key + " differs");
            });
            Mesh mesh = mesh(study.problem().mesh(), labels, tables, vectors[0]);
            List<Solution> solutions = new ArrayList<>();
            for (Problem problem : study.problems()) {
                FlowSpace space = new FlowSpace(
                        mesh, study.discretization(), problem.flow().sides());
                double[] flow =
                        solutions.isEmpty() ? vectors[1] : more.getOrDefault(FLOW + solutions.size(), new double[0]);
                require(flow.length == space.size()
                        && vectors[2].length == space.controlSize()
                        && vectors[3].length == mesh.cellCount());
                solutions.add(new Solution(space, StoredFlow.restore(space, flow), vectors[2], safeguarded));
            }
            List<Figures> rows = HistoryFile.parse(history);
            return new Checkpoint(
                    rows,
                    new Step(
                            new Lessons(more).appliedTo(study),
                            rows.get(rows.size() - 1),
                            solutions,
                            vectors[3],
                            lastValue(history, SECONDS),
                            lastValue(history, FACTORIZATIONS),
                            more.getOrDefault(DESCENT, new double[0])));
        }

        /** The stored mesh, with the labels of the problem's own. */
        private static Mesh mesh(Mesh initial, List<String> labels, int[][] tables, double[] coordinates) {
            int d = initial.dimension();
            List<String> own = labels(initial.groups()).lines().toList();
            int[] renumbered = labels.stream().mapToInt(own::indexOf).toArray();
            require(tables[1].length > 0
                    && tables[0].length == (d + 1L) * tables[1].length
                    && tables[2].length == tables[0].length);
            require(coordinates.length % d == 0
                    && Arrays.stream(tables[0]).allMatch(v -> v >= 0 && v < coordinates.length / d));
            require(Arrays.stream(tables[0]).distinct().count() == coordinates.length / d);
            for (int[] table : List.of(tables[1], tables[2])) {
                require(Arrays.stream(table)
                        .allMatch(label -> label >= 0 && label < renumbered.length && renumbered[label] >= 0));
                Arrays.setAll(table, k -> renumbered[table[k]]);
            }
            return new Mesh(d, coordinates, tables[0], tables[1], tables[2], initial.groups());
        }

        private static void require(boolean sound) {
            if (!sound) {
                throw damaged();
            }
        }

        /** A count of items of this size, checked against what is left of the file. */
        private int count(int size) throws IOException {
            int count = in.readInt();
            left -= (long) count * size;
            require(count >= 0 && left >= 0);
            return count;
        }

        private String text() throws IOException {
            return new String(in.readNBytes(count(1)), StandardCharsets.UTF_8);
        }

        private int[] ints() throws IOException {
            int[] values = new int[count(Integer.BYTES)];
            for (int i = 0; i < values.length; i++) {
                values[i] = in.readInt();
            }
            return values;
        }

        private double[] doubles() throws IOException {
            double[] values = new double[count(Double.BYTES)];
            for (int i = 0; i < values.length; i++) {
                values[i] = in.readDouble();
            }
            return values;
        }
    }
}
