package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The names of a table's columns, which are empty if it has none, and what they mean. */
record Header(List<String> names) {
    private static final Pattern UNITS = Pattern.compile("\\[[^\\[\\]]*+]|\\([^()]*+\\)");
    private static final Pattern TRAILING_UNIT =
            Pattern.compile("(?<=\\S)([ _/,]+| in )([cmuµ]?m|px|pix|pixels?)([/_]?(m?s|sec|dt|frame))?$");
    private static final Pattern VARIABLES = Pattern.compile("(?i)VARIABLES\\s*+=");
    private static final Pattern VARIABLE = Pattern.compile(
            "\\G[\\s,]*+(?:\"([^\"]*+)\"" + "|(?!(?i:zone|datasetaux))(\\w++(?:\\([^()]*+\\)|\\[[^\\[\\]]*+])?))");

    /** With the axis' letter, the velocity component's letter and the axis' number. */
    private static final String POSITION =
            "(pos|position|coords?|coordinates?)?%1$s|%1$s(pos|position|coord|coordinate)|points%3$d";

    private static final String VELOCITY = "(vel|velocity)?%2$s|%2$soriginal|%2$s(vel|velocity|component)"
            + "|(u|v|vel|velocity)(%1$s|%3$d)|%1$s(vel|velocity)";

    /**
     * From the lines above the first row: Tecplot's VARIABLES, or the last line that has a name for each column. Names
     * that cannot be matched to the columns are an error if they are needed.
     */
    static Header find(List<String> preamble, Dialect dialect, int width, boolean needed) {
        Optional<Header> variables = ofVariables(String.join("\n", preamble));
        if (variables.isPresent()) {
            return variables.get();
        }
        Header found = new Header(List.of());
        for (String line : preamble) {
            String bare = UNITS.matcher(line.replaceFirst("^\\s*+(#++|%|//) *+(\\p{L}++: )?", ""))
                    .replaceAll("");
            for (char separator : new char[] {dialect.separator(), '\t', ';', ',', ' '}) {
                Header header = new Header(new Dialect(separator, dialect.decimal()).split(bare));
                long named =
                        header.names.stream().filter(name -> !name.isEmpty()).count();
                boolean recognised = header.namesPositions();
                boolean fits = separator == dialect.separator()
                        && header.names.size() >= width
                        && named >= width - 1
                        && named <= width;
                if (recognised && separator == ' ' && named > width) {
                    if (needed) {
                        throw new InputException("its header has the words " + header.describe() + " over " + width
                                + " columns; number those of the position and the velocity in target.columns");
                    }
                } else if ((recognised && named >= Math.min(4, width)) || (fits && !found.namesPositions())) {
                    found = header;
                    break;
                }
            }
        }
        return found;
    }

    /** From Tecplot's VARIABLES, if the text has them. */
    static Optional<Header> ofVariables(String text) {
        Matcher variables = VARIABLES.matcher(text);
        if (!variables.find()) {
            return Optional.empty();
        }
        return Optional.of(new Header(VARIABLE.matcher(text.substring(variables.end()))
                .results()
                .map(match -> match.group(1) != null ? match.group(1) : match.group(2))
                .toList()));
    }

    boolean namesPositions() {
        return !positions(0).isEmpty() && !positions(1).isEmpty();
    }

    /** The columns that are named like this coordinate. */
    List<Integer> positions(int axis) {
        return matching(pattern(POSITION, axis));
    }

    /** The columns that are named like this component of the velocity. */
    List<Integer> velocities(int axis) {
        return matching(pattern(VELOCITY, axis));
    }

    private static String pattern(String template, int axis) {
        return Text.format(template, "xyz".charAt(axis), "uvw".charAt(axis), axis);
    }

    /** The columns of the position and of the measured components: those of target.columns, or else by their names. */
    int[] columns(DataOptions options, int width) {
        if (!options.columns().isEmpty()) {
            return options.measured(options.columns().stream()
                    .mapToInt(name -> column("target.columns", name, width))
                    .toArray());
        }
        int d = options.dimension();
        List<Integer> components = options.components();
        int[] columns = new int[d + components.size()];
        for (int k = 0; k < columns.length; k++) {
            int axis = k < d ? k : components.get(k - d);
            if (k == d && options.scalar() != null) {
                columns[k] = scalar(
                        options.scalar(),
                        IntStream.range(0, names.size())
                                .filter(other -> IntStream.range(0, 3)
                                        .noneMatch(a -> positions(a).contains(other)))
                                .boxed()
                                .toList());
                continue;
            }
            List<Integer> found = k < d ? positions(axis) : velocities(axis);
            if (found.size() != 1) {
                throw new InputException((found.isEmpty() ? "no column is" : "several columns are") + " named like "
                        + (k < d ? "xyz" : "uvw").charAt(axis) + " among " + describe()
                        + "; list the columns of the position and the velocity in target.columns");
            }
            columns[k] = found.get(0);
        }
        return columns;
    }

    /** The column whose name matches, or else the only candidate. */
    int scalar(String pattern, List<Integer> candidates) {
        List<Integer> found = matching(pattern).isEmpty() ? candidates : matching(pattern);
        if (found.size() != 1) {
            throw new InputException(
                    "has no single column or array named " + pattern.replace("|", " or ") + " among " + describe());
        }
        return found.get(0);
    }

    /** The columns whose names match, without their units, case and punctuation. */
    List<Integer> matching(String pattern) {
        Pattern compiled = Pattern.compile(pattern);
        return IntStream.range(0, names.size())
                .filter(k -> compiled.matcher(plain(names.get(k))).matches())
                .boxed()
                .toList();
    }

    /** The column that a key gives by name or by number. */
    int column(String key, String given, int width) {
        int exact = names.indexOf(given.strip());
        List<Integer> alike = plain(given).isEmpty() ? List.of() : matching(Pattern.quote(plain(given)));
        int column = given.matches("\\d{1,6}")
                ? Integer.parseInt(given) - 1
                : exact >= 0 ? exact : alike.size() == 1 ? alike.get(0) : -1;
        if (column < 0 || column >= width) {
            throw new InputException(key + ": there is no single column " + Text.quote(given) + "; the table has "
                    + width + ", numbered from 1" + (names.isEmpty() ? "" : " and named " + describe()));
        }
        return column;
    }

    /** Names the columns that are not among these, which have no part in the fit. */
    void noteIgnored(Collection<Integer> used, Notes notes) {
        List<String> others = IntStream.range(0, names.size())
                .filter(k -> !used.contains(k))
                .mapToObj(names::get)
                .filter(name -> !name.isBlank())
                .toList();
        if (!others.isEmpty()) {
            notes.inform("these columns are not used: " + new Header(others).describe());
        }
    }

    /** Files of arrays hold much else, of which only a pressure might be thought to count. */
    void notePressure(Notes notes) {
        new Header(matching("p|pressure").stream().map(names::get).toList()).noteIgnored(List.of(), notes);
    }

    String describe() {
        return names.stream().limit(20).map(Text::quote).collect(Collectors.joining(", "));
    }

    private static String plain(String name) {
        String bare = UNITS.matcher(name.substring(0, Math.min(name.length(), 100)))
                .replaceAll("")
                .strip()
                .toLowerCase(Locale.ROOT);
        return TRAILING_UNIT.matcher(bare).replaceAll("").replaceAll("[^\\p{L}\\p{N}]", "");
    }
}
