package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The columns that say which rows are usable. A word in any of them counts by its meaning, as a {@link Status}.
 *
 * @param valid positive in usable rows
 * @param invalid zero in usable rows
 * @param unclear named like flags on whose good value programs differ
 */
record Flags(Header header, List<Integer> valid, List<Integer> invalid, List<Integer> unclear) {
    private static final String VALID = "chc|isvalid|valid|vtkvalidpointmask|typevector|vectortype";
    private static final String INVALID = "flags|mask|masked|invalid|outlier";
    private static final String UNCLEAR = "flag|status";

    /** A key that is given replaces the usual names of its own kind. Without keys, all columns of statuses count. */
    static Flags of(Header header, int width, List<Integer> statuses, DataOptions options) {
        List<Integer> valid = named(header, width, "target.valid_columns", options.validColumns());
        List<Integer> invalid = named(header, width, "target.invalid_columns", options.invalidColumns());
        return new Flags(
                header,
                options.validColumns() == null ? without(header.matching(VALID), invalid) : valid,
                options.invalidColumns() == null ? without(header.matching(INVALID), valid) : invalid,
                options.validColumns() == null && options.invalidColumns() == null
                        ? Stream.concat(header.matching(UNCLEAR).stream(), statuses.stream())
                                .distinct()
                                .toList()
                        : List.of());
    }

    private static List<Integer> named(Header header, int width, String key, @Nullable List<String> names) {
        return names == null
                ? List.of()
                : names.stream().map(name -> header.column(key, name, width)).toList();
    }

    private static List<Integer> without(List<Integer> columns, List<Integer> others) {
        return columns.stream().filter(column -> !others.contains(column)).toList();
    }

    List<Integer> columns() {
        return Stream.of(valid, invalid, unclear)
                .flatMap(List::stream)
                .distinct()
                .toList();
    }

    /** Whether a row is usable, given the values of each column. */
    IntPredicate test(IntFunction<double[]> values) {
        return columns().stream()
                .map(column -> test(column, values.apply(column)))
                .reduce(IntPredicate::and)
                .orElse(row -> true);
    }

    private IntPredicate test(int column, double[] flag) {
        boolean positive = valid.contains(column);
        boolean zero = invalid.contains(column);
        if (!positive
                && !zero
                && Arrays.stream(flag)
                                .filter(value -> !Status.isWord(value))
                                .distinct()
                                .limit(2)
                                .count()
                        > 1) {
            throw new InputException("it is not clear which values of the column "
                    + Text.quote(column < header.names().size() ? header.names().get(column) : "" + (column + 1))
                    + " mark good rows; name it in target.valid_columns (positive is good)"
                    + " or target.invalid_columns (zero is good)");
        }
        // Where good rows say so in a word, a row that says nothing is not one of them.
        boolean silenceIsGood = positive || zero || Arrays.stream(flag).noneMatch(value -> value == Status.GOOD);
        return row -> Status.isWord(flag[row])
                ? flag[row] == Status.GOOD
                : silenceIsGood && (!positive || flag[row] > 0) && !(zero && Math.abs(flag[row]) > 0);
    }

    /** For files of arrays, where a mask as often marks the fluid as the rest. */
    void noteMasks(DataOptions options, Consumer<String> notes) {
        for (int column : options.invalidColumns() == null ? invalid : List.<Integer>of()) {
            notes.accept("points at which " + Text.quote(header.names().get(column))
                    + " is not zero are left out; if it marks the good ones, name it in target.valid_columns");
        }
    }
}
