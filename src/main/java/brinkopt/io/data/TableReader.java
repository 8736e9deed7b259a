package brinkopt.io.data;

import brinkopt.error.InputException;
import brinkopt.runtime.LongIntMap;
import brinkopt.runtime.Text;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads positions and velocities from a table, and stops where it could only guess. */
final class TableReader {
    /** TSI's programs write 9.99e9 for a missing vector. */
    private static final double SENTINEL = 9e9;

    private static final int MAX_LINE = 100_000;
    private static final int MAX_PREAMBLE = 10_000;

    private final List<String> lines;
    private final DataOptions options;
    private final Consumer<String> notes;
    private final int d;
    private final Dialect dialect;
    /** The numbers, from zero, of the lines that are rows. */
    private final int[] rows;

    private final int width;
    private final Header header;
    private final boolean davis;

    private TableReader(String text, DataOptions options, Consumer<String> notes) {
        this.options = options;
        this.notes = notes;
        d = options.dimension();
        lines = text.lines().toList();
        IntStream.range(0, lines.size())
                .filter(i -> lines.get(i).length() > MAX_LINE)
                .findFirst()
                .ifPresent(i -> {
                    throw error(i, "is longer than the limit of " + MAX_LINE + " characters");
                });
        int[] filled = IntStream.range(0, lines.size())
                .filter(i -> !isBlankOrComment(lines.get(i)))
                .toArray();
        int stride = 1 + filled.length / 200;
        dialect = Dialect.detect(
                IntStream.range(0, filled.length)
                        .filter(k -> k % stride == 0)
                        .mapToObj(k -> lines.get(filled[k]))
                        .toList(),
                options.numbers(),
                options.decimal());
        IntPredicate isRow = i -> dialect.isRow(fields(i), options.numbers());
        int first = Arrays.stream(filled)
                .limit(MAX_PREAMBLE)
                .filter(isRow)
                .findFirst()
                .orElseThrow(() -> new InputException(
                        "has no row with " + options.numbers() + " numbers, a position and a velocity in " + d
                                + "D; if they have separators of thousands, set target.decimal"));
        int end = filled.length;
        // A footer has no number in its first fields. A row that was cut short has, and is an error further down.
        while (!isRow.test(filled[end - 1]) && !startsWithNumber(filled[end - 1])) {
            end--;
        }
        Arrays.stream(filled)
                .filter(i -> i < first && looksLikeRow(i, first))
                .findFirst()
                .ifPresent(i -> {
                    throw error(
                            i, "looks like a row, but not all of its fields are numbers: " + Text.quote(lines.get(i)));
                });
        rows = Arrays.stream(filled, 0, end).filter(i -> i >= first).toArray();
        width = usualWidth();
        List<String> preamble = lines.subList(Math.max(0, first - 200), first);
        header = Header.find(preamble, dialect, width, options.columns().isEmpty());
        davis = preamble.stream().anyMatch(line -> line.contains("#DaVis"));
    }

    static Samples read(String text, DataOptions options, Consumer<String> notes) {
        return new TableReader(text, options, notes).read();
    }

    private static boolean isBlankOrComment(String line) {
        String text = line.strip();
        boolean comment =
                (text.startsWith("#") && !text.startsWith("#N")) || text.startsWith("%") || text.startsWith("//");
        return comment || text.chars().allMatch(c -> c <= ' ' || ",;|\"\u00a0\u202f".indexOf(c) >= 0);
    }

    private List<String> fields(int line) {
        return dialect.split(lines.get(line));
    }

    private boolean startsWithNumber(int line) {
        return Double.isFinite(dialect.parse(fields(line).get(0)).orElse(Double.NaN));
    }

    private boolean looksLikeRow(int line, int row) {
        return fields(line).size() == fields(row).size()
                && fields(line).stream()
                                .filter(field -> field.matches("[-+]?[\\d.,]+"))
                                .count()
                        > d;
    }

    /** Of the first rows that have a velocity, since those of a masked margin may end after the position. */
    private int usualWidth() {
        return Arrays.stream(rows)
                .map(this::filledWidth)
                .filter(count -> count >= options.numbers())
                .limit(50)
                .max()
                .orElse(options.numbers());
    }

    private int filledWidth(int line) {
        List<String> fields = fields(line);
        int count = fields.size();
        while (count > 0 && fields.get(count - 1).isEmpty()) {
            count--;
        }
        return count;
    }

    private Samples read() {

        if (!header.names().isEmpty() && header.names().size() < width) {
            throw error(
                    rows[0],
                    "has " + width + " fields, but the header has only " + header.describe()
                            + "; are commas both separators and decimal marks?");
        }
        int columnCount = Math.max(width, header.names().size());
        Flags flags = Flags.of(header, columnCount, options);
        int[] columns = options.columns().isEmpty()
                ? defaultColumns(flags)
                : options.measured(options.columns().stream()
                        .mapToInt(name -> header.column("target.columns", name, columnCount))
                        .toArray());
        List<Integer> wanted = Stream.concat(Arrays.stream(columns).boxed(), flags.columns().stream())
                .toList();
        double[][] values = numbers(wanted);
        IntPredicate unflagged = flags.test(column -> values[wanted.lastIndexOf(column)]);
        int[] placed = IntStream.range(0, rows.length)
                .filter(i -> IntStream.range(0, d).allMatch(axis -> Double.isFinite(values[axis][i])))
                .toArray();
        if (placed.length < rows.length) {
            notes.accept((rows.length - placed.length) + " rows have no position and are left out");
        }
        Samples samples = new Samples(d, new double[placed.length * d], new double[placed.length * d]);
        for (int k = 0; k < columns.length; k++) {
            double[] into = k < d ? samples.positions() : samples.velocities();
            for (int i = 0, c = k < d ? k : options.components().get(k - d); i < placed.length; i++) {
                into[i * d + c] = values[k][placed[i]];
            }
        }
        boolean zeroIsMissing =
                davis && options.zeroIsMissing() == null && flags.valid().isEmpty();
        samples.dropUnless(i -> {
            double speed = Kernels.PLAIN.largest(samples.velocities(), i * d, d);
            return speed < SENTINEL && !(zeroIsMissing && speed == 0) && unflagged.test(placed[i]);
        });
        if (zeroIsMissing) {
            notes.accept("DaVis writes masked vectors as zeros, so those are left out;"
                    + " target.zero_is_missing = false keeps them");
        }
        requireDistinct(samples, placed);
        return samples;
    }

    private int[] defaultColumns(Flags flags) {
        if (!header.names().isEmpty()) {
            return header.standardColumns(d, options.components());
        }
        int[] rest = IntStream.range(0, width)
                .filter(column -> !flags.columns().contains(column))
                .toArray();
        if (davis && rest.length == 6) {
            return options.ofAll(d == 2 ? new int[] {rest[0], rest[1], rest[3], rest[4]} : rest);
        }
        if (rest.length == options.numbers() && rest.length < 2 * d) {
            return rest;
        }
        if (rest.length != options.numbers()) {
            if (rest.length < 2 * d || rest.length > 2 * d + 1 || mayBeCounterOrFlags(rest[0], rest[rest.length - 1])) {
                throw new InputException("has " + width
                        + " columns and no header, so their meaning is not clear; number those of the"
                        + " position and the velocity in target.columns, and any flags in"
                        + " target.valid_columns or target.invalid_columns");
            }
            notes.accept("has no header, so its first " + 2 * d
                    + " columns are taken as the position and the velocity; target.columns changes that");
        }
        return options.ofAll(Arrays.copyOf(rest, 2 * d));
    }

    private boolean mayBeCounterOrFlags(int first, int last) {
        double[][] ends = numbers(List.of(first, last));
        return IntStream.range(1, rows.length).allMatch(i -> ends[0][i] == ends[0][i - 1] + 1)
                || (Arrays.stream(ends[1]).allMatch(value -> value == Math.rint(value))
                        && Arrays.stream(ends[1]).distinct().count() > 1);
    }

    /** These columns of all rows. */
    private double[][] numbers(List<Integer> columns) {
        double[][] values = new double[columns.size()][rows.length];
        int[] firstWithMark = {-1, -1};
        int most = Math.max(width, header.names().size());
        for (int i = 0; i < rows.length; i++) {
            List<String> fields = fields(rows[i]);
            boolean ragged = dialect.separator() == ' '
                    ? fields.size() != width
                    : fields.size() > most && filledWidth(rows[i]) > most;
            if (ragged || fields.size() <= Collections.max(columns)) {
                throw error(
                        rows[i],
                        "has " + fields.size() + " fields where other rows have " + width + ": "
                                + Text.quote(lines.get(rows[i])));
            }
            for (int k = 0; k < values.length; k++) {
                String field = fields.get(columns.get(k));
                int line = rows[i];
                int column = columns.get(k) + 1;
                values[k][i] = dialect.parse(field)
                        .orElseThrow(() -> error(
                                line,
                                "column " + column + " has " + Text.quote(field) + ", which is no number"
                                        + (field.matches(".*\\d[.,]\\d+[.,]\\d.*")
                                                ? "; set target.decimal to \"point\" or \"comma\""
                                                : "")));
                for (int mark = 0; mark < 2; mark++) {
                    firstWithMark[mark] =
                            firstWithMark[mark] < 0 && field.length() > 1 && field.indexOf(".,".charAt(mark)) >= 0
                                    ? line
                                    : firstWithMark[mark];
                }
            }
        }
        if (options.decimal() == DataOptions.Decimal.AUTO && firstWithMark[0] >= 0 && firstWithMark[1] >= 0) {
            throw error(
                    firstWithMark[1],
                    "has a comma in a number, and line " + (firstWithMark[0] + 1)
                            + " a point; set target.decimal to \"point\" or \"comma\" to say"
                            + " which is the decimal mark");
        }
        return values;
    }

    private void requireDistinct(Samples samples, int[] placed) {
        LongIntMap seen = new LongIntMap();
        for (int i = 0; i < samples.count(); i++) {
            long key = samples.positionHash(i);
            int other = samples.isUsable(i) ? seen.get(key) : i;
            if (other == LongIntMap.ABSENT) {
                seen.put(key, i);
            } else if (other != i && samples.contradict(i, other)) {
                throw error(
                        rows[placed[i]],
                        "has the position of line " + (rows[placed[other]] + 1)
                                + " but another velocity; keep one frame or plane, or check target.columns");
            }
        }
    }

    private static InputException error(int line, String cause) {
        return new InputException("line " + (line + 1) + ": " + cause);
    }
}
