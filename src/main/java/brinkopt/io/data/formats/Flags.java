package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Samples;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoublePredicate;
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
 * @param masks those whose sense programs differ on, and which no key has settled
 */
record Flags(Header header, List<Integer> valid, List<Integer> invalid, List<Integer> unclear, List<Integer> masks) {
    static final Flags NONE = new Flags(new Header(List.of()), List.of(), List.of(), List.of(), List.of());

    /** PIVlab's: 0 is masked, and 2 was filled in from the neighbours. */
    private static final String TYPE = "(typevector|vectortype)(original)?";

    private static final int FILLED_IN = 2;

    /** That of overset grids, which is negative where a point takes its value from another grid. */
    private static final String BLANK = "iblank";

    private static final String VALID = "chc|isvalid|valid|vtkvalidpointmask|" + TYPE + "|" + BLANK;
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
                        : List.of(),
                Stream.concat(
                                options.invalidColumns() == null
                                        ? without(header.matching("mask"), valid).stream()
                                        : Stream.of(),
                                options.validColumns() == null
                                        ? without(header.matching("chc"), invalid).stream()
                                        : Stream.of())
                        .toList());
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

    /** Drops the samples that are flagged, given the values of each column. */
    void apply(IntFunction<double[]> values, Samples samples, Notes notes) {
        for (int column : columns()) {
            double[] flag = values.apply(column);
            IntPredicate usable = test(column, flag);
            IntPredicate test =
                    masks.contains(column) ? MaskSense.of(name(column), flag, usable, samples, notes) : usable;
            int dropped = samples.dropUnless(test);
            if (dropped > 0) {
                notes.inform(dropped + " rows are flagged in the column " + name(column) + ", and are left out"
                        + (masks.contains(column) && invalid.contains(column) && usable.equals(test)
                                ? "; if it marks the good ones, name it in target.valid_columns"
                                : ""));
            }
        }
    }

    private String name(int column) {
        return Text.quote(column < header.names().size() ? header.names().get(column) : "" + (column + 1));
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
            throw new InputException("it is not clear which values of the column " + name(column)
                    + " mark good rows; name it in target.valid_columns (positive is good)"
                    + " or target.invalid_columns (zero is good)");
        }
        boolean typed = header.matching(TYPE).contains(column);
        boolean blanked = header.matching(BLANK).contains(column);
        DoublePredicate good = value -> (blanked ? Math.abs(value) : value) > 0 && !(typed && value == FILLED_IN);
        // Where good rows say so in a word, a row that says nothing is not one of them.
        boolean silenceIsGood = positive || zero || Arrays.stream(flag).noneMatch(value -> value == Status.GOOD);
        return row -> Status.isWord(flag[row])
                ? flag[row] == Status.GOOD
                : silenceIsGood && (!positive || good.test(flag[row])) && !(zero && Math.abs(flag[row]) > 0);
    }
}
