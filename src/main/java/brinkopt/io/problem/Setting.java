package brinkopt.io.problem;

import brinkopt.error.InputException;
import brinkopt.formula.Formulas;
import brinkopt.runtime.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.DoublePredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One key of a problem file, given or not. Its errors name the place and the key. */
record Setting(String key, @Nullable Object value, String place, Consumer<Object> inForce) {

    /** A limit from here on stands for none. Its square would overflow. */
    private static final double ENDLESS = 1e150;

    boolean isGiven() {
        return value != null;
    }

    /** This setting, or the default if it is not given. */
    Setting or(Object fallback) {
        return value != null
                ? this
                : new Setting(key, fallback instanceof Enum<?> e ? Text.keyword(e) : fallback, place, inForce);
    }

    InputException error(String cause) {
        return new InputException(place + ": " + key + ": " + cause);
    }

    /** Runs something that reads this setting, and puts the place and key before its error. */
    <T> T reading(Supplier<T> reader) {
        try {
            return reader.get();
        } catch (InputException e) {
            throw e.at(place + ": " + key);
        }
    }

    /** A string, or a number as one. */
    String text() {
        return recorded(textOf(required()));
    }

    List<Setting> items() {
        if (!(required() instanceof List<?> list)) {
            throw error("expected a list in square brackets, not " + shown());
        }
        List<Object> values = new ArrayList<>(list);
        inForce.accept(values);
        return IntStream.range(0, list.size())
                .mapToObj(i -> new Setting(key + ", entry " + (i + 1), list.get(i), place, item -> values.set(i, item)))
                .toList();
    }

    /** Whether it names a file, by an ending that no formula has. */
    boolean isFile() {
        return value instanceof String text
                && text.strip().matches("(?s).*\\.\\p{Alpha}\\p{Alnum}*")
                && !text.strip().matches("(?s).*\\d\\.[eE]\\d+");
    }

    /** The items of a list, or else this setting alone. */
    List<Setting> oneOrMore() {
        return value instanceof List ? items() : List.of(this);
    }

    /** Whether it is this word, in any letter case. That is then in force. */
    boolean is(String word) {
        boolean same = value instanceof String text && text.strip().equalsIgnoreCase(word);
        if (same) {
            inForce.accept(word);
        }
        return same;
    }

    List<Setting> items(int count) {
        List<Setting> items = items();
        if (items.size() != count) {
            throw error("needs " + count + " components on a " + count + "D mesh, not " + items.size());
        }
        return items;
    }

    /** A point or a direction. */
    double[] numbers(int count) {
        return items(count).stream()
                .mapToDouble(item -> item.number(x -> true, "a number"))
                .toArray();
    }

    /** A finite number that passes a test, which {@code rule} puts in words. A formula without coordinates will do. */
    double number(DoublePredicate test, String rule) {
        return recorded(checked(test, rule));
    }

    /** The same for an upper limit, which may be inf. */
    double limit(DoublePredicate test, String rule) {
        if (required().toString().strip().matches("(?i)\\+?inf(inity)?")) {
            inForce.accept("inf");
            return Double.POSITIVE_INFINITY;
        }
        double number = number(test, rule);
        return number < ENDLESS ? number : Double.POSITIVE_INFINITY;
    }

    long whole(long least, long most) {
        String rule = "a whole number "
                + (most >= Integer.MAX_VALUE ? "of at least " + least : "from " + least + " to " + most);
        return recorded((long) checked(n -> n == Math.rint(n) && n >= (double) least && n <= (double) most, rule));
    }

    boolean flag() {
        String word = required().toString().strip().toLowerCase(Locale.ROOT);
        if (!List.of("true", "false").contains(word)) {
            throw error("must be true or false, not " + shown());
        }
        return recorded(word.equals("true"));
    }

    /** One of the choices, whatever its letter case and separators. */
    <E extends Enum<E>> E choice(Class<E> type) {
        E found = reading(() -> Text.choice(type, textOf(required())));
        inForce.accept(Text.keyword(found));
        return found;
    }

    private double checked(DoublePredicate test, String rule) {
        double number = Double.NaN;
        if (required() instanceof Number given) {
            number = given.doubleValue();
        } else if (value instanceof String formula) {
            number = reading(() -> new Formulas(0, Map.of()).parse(formula))
                    .constantValue()
                    .orElse(Double.NaN);
        }
        if (!Double.isFinite(number) || !test.test(number)) {
            throw error("must be " + rule + ", not " + shown());
        }
        return number;
    }

    private String textOf(Object item) {
        if (item instanceof String || (item instanceof Number number && Double.isFinite(number.doubleValue()))) {
            return item.toString();
        }
        throw error("expected a number or a text in quotes, not " + shown());
    }

    private Object required() {
        if (value == null) {
            throw error("is missing");
        }
        return value;
    }

    private String shown() {
        if (value instanceof String text) {
            return Text.quote(text);
        }
        return value instanceof List
                ? "a list"
                : value instanceof Number || value instanceof Boolean ? value.toString() : "a table or a date";
    }

    private <T> T recorded(T used) {
        inForce.accept(used);
        return used;
    }
}
