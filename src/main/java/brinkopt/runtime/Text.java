package brinkopt.runtime;

import brinkopt.error.InputException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Wording that is the same under every locale. */
public final class Text {
    private Text() {}

    @SuppressWarnings("AnnotateFormatMethod") // The annotation would put Error Prone on users' class path.
    public static String format(String template, Object... arguments) {
        return String.format(Locale.ROOT, template, arguments);
    }

    /** Six significant digits, without trailing zeros. */
    public static String number(double value) {
        return number(value, 6);
    }

    public static String number(double value, int digits) {
        if (!Double.isFinite(value)) {
            return String.valueOf(value);
        }
        BigDecimal rounded =
                new BigDecimal(value).round(new MathContext(digits)).stripTrailingZeros();
        boolean plain = value == 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e9);
        return plain ? rounded.toPlainString() : format("%." + (rounded.precision() - 1) + "e", value);
    }

    /**
     * A value and its standard deviation, both to the second digit of that. A deviation that is NaN or zero is left
     * out.
     */
    public static String uncertain(double value, double deviation) {
        if (!(deviation > 0 && Double.isFinite(deviation + value))) {
            return number(value);
        }
        int place = (int) Math.floor(Math.log10(deviation)) - 1;
        double rounded =
                new BigDecimal(value).setScale(-place, RoundingMode.HALF_EVEN).doubleValue();
        return number(rounded, MathContext.DECIMAL64.getPrecision() - 1) + " ± " + number(deviation, 2);
    }

    public static String point(double[] coordinates) {
        return Arrays.stream(coordinates).mapToObj(Text::number).collect(Collectors.joining(", ", "(", ")"));
    }

    /** The name of a choice in a problem file: TAYLOR_HOOD is taylor-hood. */
    public static String keyword(Enum<?> choice) {
        return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** The choice that a word names, whatever its letter case and separators. */
    public static <E extends Enum<E>> E choice(Class<E> type, String word) {
        String letters = word.toLowerCase(Locale.ROOT).replace("ö", "oe").replaceAll("[\\s_\\p{Pd}]", "");
        List<String> keywords =
                Arrays.stream(type.getEnumConstants()).map(Text::keyword).toList();
        return Arrays.stream(type.getEnumConstants())
                .filter(choice -> keyword(choice).replace("-", "").equals(letters))
                .findFirst()
                .orElseThrow(() -> new InputException("must be one of " + String.join(", ", keywords) + ", not "
                        + quote(word) + suggestion(word, keywords)));
    }

    /** A user's text for a message: quoted, cut short, and without control characters. */
    public static String quote(String text) {
        String shown = text.length() > 60 ? text.substring(0, 57) + "..." : text;
        return '"' + shown.replaceAll("\\p{Cc}", "?") + '"';
    }

    /** A hint at the nearest of the candidates, or nothing if none is near. */
    public static String suggestion(String word, Collection<String> candidates) {
        String lower = word.substring(0, Math.min(word.length(), 100)).toLowerCase(Locale.ROOT);
        ToIntFunction<String> distance = candidate -> editDistance(lower, candidate.toLowerCase(Locale.ROOT));
        return candidates.stream()
                .min(Comparator.comparingInt(distance))
                .filter(nearest -> distance.applyAsInt(nearest) <= Math.max(1, (lower.length() + 1) / 2))
                .map(nearest -> "; did you mean " + nearest + "?")
                .orElse("");
    }

    private static int editDistance(String a, String b) {
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 0; i < a.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 0; j < b.length(); j++) {
                int replace = diagonal + (a.charAt(i) == b.charAt(j) ? 0 : 1);
                diagonal = row[j + 1];
                row[j + 1] = Math.min(replace, 1 + Math.min(row[j], diagonal));
            }
        }
        return row[b.length()];
    }
}
