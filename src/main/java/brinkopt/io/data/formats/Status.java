package brinkopt.io.data.formats;

import java.util.List;
import java.util.OptionalDouble;
import java.util.regex.Pattern;

/** The words with which programs say whether a vector is good, as numbers that no flag has. */
final class Status {
    static final double GOOD = Double.MAX_VALUE;
    static final double BAD = -Double.MAX_VALUE;

    private static final Pattern GOOD_WORDS = Pattern.compile(
            "(?i)(valid(ated)?|ok(ay)?|good|accept(ed)?|pass(ed)?|measured|original|success)([ _]vector)?");
    private static final String REPLACED = "substituted|interpolated|replaced|filled";
    private static final Pattern REPLACED_WORDS = Pattern.compile("(?i)" + REPLACED);
    /** Several may stand in one field, and one of these among them decides. */
    private static final Pattern BAD_WORDS = Pattern.compile("(?i)(?<!\\p{L})(?<!not? )((in|not[ _-]?)valid(ated)?"
            + "|(not[ _-]?|n)(ok|good)|reject(ed)?|outside|disabled|mask(ed)?|outlier|bad|fail(ed)?|missing|error"
            + "|spurious|removed|excluded|discarded|" + REPLACED + ")(?!\\p{L})");

    private Status() {}

    static boolean isWord(double flag) {
        return flag == GOOD || flag == BAD;
    }

    /** A yes or a no is one or zero, since its meaning is that of its column. */
    static OptionalDouble parse(String field) {
        if (GOOD_WORDS.matcher(field).matches()) {
            return OptionalDouble.of(GOOD);
        }
        if (field.matches("(?i)y(es)?|no?")) {
            return OptionalDouble.of(field.matches("(?i)no?") ? 0 : 1);
        }
        return BAD_WORDS.matcher(field).find() ? OptionalDouble.of(BAD) : OptionalDouble.empty();
    }

    /** Whether a vector was made from its neighbours. */
    static boolean isReplaced(String field) {
        return REPLACED_WORDS.matcher(field).find();
    }

    /** Whether these fields of a column call some rows good, and hold nothing but statuses. */
    static boolean fills(List<String> fields) {
        return fields.stream()
                        .allMatch(
                                field -> field.isEmpty() || isWord(parse(field).orElse(0)))
                && fields.stream().anyMatch(field -> GOOD_WORDS.matcher(field).matches());
    }
}
