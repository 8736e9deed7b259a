package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Repeats;
import brinkopt.io.data.rows.Samples;
import brinkopt.runtime.IntList;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads positions and velocities from a table, and stops where it could only guess. */
final class TableReader {
    static final int MAX_PREAMBLE = 10_000;

    /** So many lines from all over a table show how it is written. */
    private static final int SAMPLE = 200;

    private static final Pattern ERROR = Pattern.compile("(?i)(" + Dialect.ERRORS + ")(?!\\w)");

    private static final String FRAME = "frame(number|no|id)?|time(step)?|t";

    private final List<String> lines;
    private final DataOptions options;
    private final Notes notes;
    private final int d;
    private final Dialect dialect;
    /** The numbers, from zero, of the lines that are rows. */
    private final int[] rows;

    private final int width;
    private final Header header;
    private final boolean davis;
    /** Whether a row's status says that it was filled in. */
    private boolean replaced;

    private TableReader(List<String> lines, DataOptions options, Notes notes) {
        this.options = options;
        this.notes = notes;
        d = options.dimension();
        this.lines = lines;
        int[] filled = new int[lines.size()];
        int count = 0;
        for (int i = 0; i < filled.length; i++) {
            filled[count] = i;
            count += isBlankOrComment(lines.get(i)) ? 0 : 1;
        }
        dialect = Dialect.detect(
                sample(filled, count).mapToObj(lines::get).toList(), options.numbers(), options.decimal());
        IntPredicate isRow = i -> dialect.isRow(fields(i), options.numbers());
        int first = Arrays.stream(filled, 0, count)
                .limit(MAX_PREAMBLE)
                .filter(isRow)
                .findFirst()
                .orElseThrow(() -> new InputException(
                        "has no row with " + options.numbers() + " numbers, a position and a velocity in " + d
                                + "D; if they have separators of thousands, set target.decimal"));
        int end = count;
        // A footer has no number in its first fields. A row that was cut short has, and is an error further down.
        while (!isRow.test(filled[end - 1]) && !startsWithNumber(filled[end - 1])) {
            end--;
        }
        if (isTotal(filled[end - 1]) && !isTotal(first)) {
            notes.accept(Lines.place(filled[--end]) + " is a total, and is left out");
        }
        int start = Arrays.binarySearch(filled, 0, count, first);
        Arrays.stream(filled, 0, start)
                .filter(i -> looksLikeRow(i, first))
                .findFirst()
                .ifPresent(i -> {
                    throw Lines.error(
                            i, "looks like a row, but not all of its fields are numbers: " + Text.quote(lines.get(i)));
                });
        rows = Arrays.copyOfRange(filled, start, end);
        width = usualWidth();
        List<String> preamble = lines.subList(Math.max(0, first - 200), first);
        header = Header.find(preamble, dialect, width, options.columns().isEmpty());
        davis = preamble.stream().anyMatch(line -> line.contains("#DaVis"));
    }

    static Recording read(List<String> lines, DataOptions options, Notes notes) {
        Predicate<String> isRow = line -> {
            Dialect own = Dialect.detect(List.of(line), options.numbers(), options.decimal());
            return own.isRow(own.split(line), options.numbers());
        };
        return new TableReader(new JoinedLines(lines, isRow), options, notes).read();
    }

    private static IntStream sample(int[] lines, int count) {
        return IntStream.iterate(0, k -> k < count, k -> k + 1 + count / SAMPLE).map(k -> lines[k]);
    }

    static boolean isComment(String line) {
        String text = line.strip();
        return (text.startsWith("#") && !ERROR.matcher(text).lookingAt())
                || text.startsWith("%")
                || text.startsWith("//");
    }

    static boolean isBlankOrComment(String line) {
        return isComment(line) || line.strip().chars().allMatch(c -> c <= ' ' || ",;|\"\u00a0\u202f".indexOf(c) >= 0);
    }

    private List<String> fields(int line) {
        return dialect.split(lines.get(line));
    }

    private boolean startsWithNumber(int line) {
        return Double.isFinite(dialect.parse(fields(line).get(0)).orElse(Double.NaN));
    }

    private boolean isTotal(int line) {
        return fields(line).get(0).matches("(?i)(grand )?(totals?|sum):?");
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

    private Recording read() {
        if (!header.names().isEmpty() && header.names().size() < width) {
            throw Lines.error(
                    rows[0],
                    "has " + width + " fields, but the header has only " + header.describe()
                            + "; are commas both separators and decimal marks?");
        }
        int columnCount = Math.max(width, header.names().size());
        List<List<String>> some =
                sample(rows, rows.length).mapToObj(this::fields).toList();
        List<Integer> statuses = IntStream.range(0, width)
                .filter(column -> Status.fills(column(some, column).toList()))
                .boxed()
                .toList();
        Flags flags = Flags.of(header, columnCount, statuses, options);
        int[] measured = options.columns().isEmpty() && header.names().isEmpty()
                ? defaultColumns(flags)
                : header.columns(options, columnCount);
        Columns columns = new Columns(options, flags, rows.length);
        List<Integer> wanted = Columns.wanted(measured, flags);
        numbers(wanted, measured.length, columns::put);
        Optional<Integer> frame = header.matching(FRAME).stream()
                .filter(column -> !wanted.contains(column)
                        && column(some, column)
                                .allMatch(field -> dialect.parse(field).isPresent()))
                .findFirst();
        header.noteIgnored(Stream.concat(wanted.stream(), frame.stream()).toList(), notes);
        int[] lineOfRow = rows;
        Samples samples = columns.samples(row -> Lines.place(lineOfRow[row]), notes);
        if (davis && options.zeroIsMissing() == null && flags.valid().isEmpty()) {
            samples.dropUnless(i -> samples.speed(i) > 0);
            notes.accept("DaVis writes masked vectors as zeros, so those are left out;"
                    + " target.zero_is_missing = false keeps them");
        }
        if (replaced) {
            notes.accept("rows that are marked as substituted or interpolated were not measured, and are left out");
        }
        double[] depths = Columns.depth(header, options).stream()
                .flatMap(column -> column(some, column))
                .mapToDouble(field -> dialect.parse(field).orElse(Double.NaN))
                .toArray();
        List<Samples> frames =
                frame.map(column -> frames(samples, columns, column)).orElse(List.of(samples));
        return Recording.of(
                frames.stream()
                        .map(each -> Columns.inPlane(each, Arrays.stream(depths), notes))
                        .toList(),
                Recording.Kind.REPEATS);
    }

    /** In the order of their numbers or times. Rows that seldom repeat a position are tracks, and stay together. */
    private List<Samples> frames(Samples samples, Columns columns, int column) {
        if (!Repeats.areUsual(samples)) {
            return List.of(samples);
        }
        Map<Double, IntList> members = new TreeMap<>();
        int[] placed = {0};
        numbers(List.of(column), 1, (k, row, value) -> {
            if (columns.hasPosition(row)) {
                members.computeIfAbsent(value, time -> new IntList()).add(placed[0]++);
            }
        });
        return members.values().stream()
                .map(each -> samples.only(each.toArray()))
                .toList();
    }

    private static Stream<String> column(List<List<String>> rows, int column) {
        return rows.stream().filter(row -> column < row.size()).map(row -> row.get(column));
    }

    private int[] defaultColumns(Flags flags) {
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
        double[][] ends = new double[2][rows.length];
        numbers(List.of(first, last), 2, (k, row, value) -> ends[k][row] = value);
        return IntStream.range(1, rows.length).allMatch(i -> ends[0][i] == ends[0][i - 1] + 1)
                || (Arrays.stream(ends[1]).allMatch(value -> value == Math.rint(value))
                        && Arrays.stream(ends[1]).distinct().count() > 1);
    }

    /** These columns of all rows. Those from an index on are flags, which may be words. */
    private void numbers(List<Integer> columns, int firstFlag, Columns.Sink sink) {
        int last = Collections.max(columns);
        int[] firstWithMark = {-1, -1};
        int most = Math.max(width, header.names().size());
        for (int i = 0; i < rows.length; i++) {
            List<String> fields = fields(rows[i]);
            boolean ragged = dialect.separator() == ' '
                    ? fields.size() != width
                    : fields.size() > most && filledWidth(rows[i]) > most;
            if (ragged || fields.size() <= last) {
                throw Lines.error(
                        rows[i],
                        "has " + fields.size() + " fields where other rows have " + width + ": "
                                + Text.quote(lines.get(rows[i])));
            }
            for (int k = 0; k < columns.size(); k++) {
                String field = fields.get(columns.get(k));
                int line = rows[i];
                OptionalDouble number = dialect.parse(field);
                if (number.isEmpty()) {
                    sink.put(k, i, status(field, line, columns.get(k), k >= firstFlag));
                    continue;
                }
                sink.put(k, i, number.getAsDouble());
                for (int mark = 0; mark < 2; mark++) {
                    firstWithMark[mark] =
                            firstWithMark[mark] < 0 && field.length() > 1 && field.indexOf(".,".charAt(mark)) >= 0
                                    ? line
                                    : firstWithMark[mark];
                }
            }
        }
        if (options.decimal() == DataOptions.Decimal.AUTO && firstWithMark[0] >= 0 && firstWithMark[1] >= 0) {
            throw Lines.error(
                    firstWithMark[1],
                    "has a comma in a number, and line " + (firstWithMark[0] + 1)
                            + " a point; set target.decimal to \"point\" or \"comma\" to say"
                            + " which is the decimal mark");
        }
    }

    /** The value of a field that is no number. */
    private double status(String field, int line, int column, boolean isFlag) {
        String found = "column " + (column + 1) + " has " + Text.quote(field) + ", which is no number";
        if (!isFlag) {
            boolean grouped = field.matches(".*\\d[.,]\\d+[.,]\\d.*");
            throw Lines.error(line, found + (grouped ? "; set target.decimal to \"point\" or \"comma\"" : ""));
        }
        replaced |= Status.isReplaced(field);
        return Status.parse(field)
                .orElseThrow(() -> Lines.error(
                        line,
                        found + " and no known status; write valid or invalid there, or set"
                                + " target.valid_columns = [] to pass over a column of statuses"));
    }
}
