package brinkopt.io.data.formats;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.regex.Pattern;

/** How a table separates its fields and writes its numbers. A blank stands for any run of white space. */
record Dialect(char separator, DataOptions.Decimal decimal) {
    private static final List<Character> SEPARATORS = List.of('\t', ';', ',', '|', ' ');
    /** What a spreadsheet shows for a formula that failed, in English and in German. */
    static final String ERRORS = "#n/?a|#nv|#name\\?|#(num|div/0|value|ref|null|zahl|wert|bezug)!";

    /** Fortran leaves the letter out of an exponent with three digits. */
    private static final Pattern BARE_EXPONENT = Pattern.compile("(?<=\\.\\d{1,30})(?=[-+]\\d{3}$)");

    private static final Pattern MISSING = Pattern.compile(
            "(?i)|[-+]?(nan|inf|infinity)|n/?a|null|none|-+|\\." + "|" + ERRORS + "|-?1\\.#(qnan|ind|inf)0*");
    private static final Pattern GROUPED = Pattern.compile("[-+]?[1-9]\\d{0,2}(_\\d{3})++(\\.\\d*+)?");

    /** The separator under which most of these lines have enough numbers. */
    static Dialect detect(List<String> lines, int leastFields, DataOptions.Decimal decimal) {
        Dialect best = new Dialect(',', decimal);
        long most = 0;
        for (char separator : SEPARATORS) {
            Dialect dialect = new Dialect(separator, decimal);
            long rows = lines.stream()
                    .filter(line -> dialect.isRow(dialect.split(line), leastFields))
                    .count();
            best = rows > most ? dialect : best;
            most = Math.max(most, rows);
        }
        return best;
    }

    /** Whether the fields hold a position and a velocity, of which only the latter may be missing. */
    boolean isRow(List<String> fields, int leastFields) {
        long numbers = fields.stream().filter(field -> parse(field).isPresent()).count();
        return numbers >= leastFields
                && fields.stream()
                                .filter(field -> Double.isFinite(parse(field).orElse(Double.NaN)))
                                .count()
                        >= leastFields / 2;
    }

    List<String> split(String line) {
        List<String> fields = new ArrayList<>();
        StringBuilder field = new StringBuilder();
        boolean quoted = false;
        for (int i = 0; i <= line.length(); i++) {
            char c = i == line.length() ? separator : line.charAt(i);
            c = c == '\u00a0' || c == '\u202f' ? ' ' : c == '\u2212' ? '-' : c;
            if (c == '"') {
                quoted = !quoted;
            } else if ((quoted && i < line.length()) || (separator == ' ' ? c > ' ' : c != separator)) {
                field.append(c);
            } else if (separator != ' ' || !field.isEmpty()) {
                fields.add(field.toString().strip());
                field.setLength(0);
            }
        }
        return fields;
    }

    /** The number; NaN for a mark of a missing value; empty for anything else. */
    OptionalDouble parse(String field) {
        double plain = decimal == DataOptions.Decimal.COMMA ? Double.NaN : Decimals.parse(field);
        if (!Double.isNaN(plain)) {
            return OptionalDouble.of(plain);
        }
        String text = switch (decimal) {
            case AUTO -> field.endsWith(",") ? field : field.replace(',', '.');
            case POINT -> field.replace(',', '_');
            case COMMA -> field.replace('.', '_').replace(',', '.');
        };
        // Fortran's exponent, and the apostrophe with which a spreadsheet keeps a number as text.
        text = text.replace('D', 'e').replace('d', 'e').substring(text.startsWith("'") ? 1 : 0);
        text = BARE_EXPONENT.matcher(text).replaceFirst("e");
        double value = Decimals.parse(GROUPED.matcher(text).matches() ? text.replace("_", "") : text);
        if (!Double.isNaN(value)) {
            return OptionalDouble.of(value);
        }
        if (field.equalsIgnoreCase("true") || field.equalsIgnoreCase("false")) {
            return OptionalDouble.of(field.length() == "true".length() ? 1 : 0);
        }
        return MISSING.matcher(field).matches() ? OptionalDouble.of(Double.NaN) : OptionalDouble.empty();
    }
}
