package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Samples;
import brinkopt.runtime.Text;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The header of a zone in a Tecplot file, in its present or its older words. Lines and variables count from zero.
 *
 * @param line where the header starts
 * @param from the first line of the values
 * @param to the line after their last
 */
record TecplotZone(Map<String, String> settings, int line, int from, int to) {
    private static final Pattern SETTING =
            Pattern.compile("(?<!\\w)(\\w++)\\s*+=\\s*+(\"[^\"]*+\"|\\([^()]*+\\)|\\[[^\\[\\]]*+]|[^\\s,]++)");
    private static final Pattern RANGE = Pattern.compile("(\\d{1,6})(?:\\s*+-\\s*+(\\d{1,6}))?");
    /** Like [1-2,5]=CELLCENTERED, or [1,2]=1, or [3]. */
    private static final Pattern LIST = Pattern.compile("\\[([^\\[\\]]*+)]\\s*+(?:=\\s*+(\\w++))?");

    private static final Map<String, Integer> CORNERS =
            Map.of("LINESEG", 2, "TRIANGLE", 3, "QUADRILATERAL", 4, "TETRAHEDRON", 4, "BRICK", 8);

    static TecplotZone of(String header, int line, int from, int to) {
        Map<String, String> settings = new HashMap<>();
        SETTING.matcher(header.toUpperCase(Locale.ROOT))
                .results()
                .forEach(match -> settings.putIfAbsent(match.group(1), match.group(2)));
        return new TecplotZone(settings, line, from, to);
    }

    /** The value of the first of these keys that is given, or nothing. */
    String setting(String... keys) {
        return Stream.of(keys)
                .flatMap(key -> Stream.ofNullable(settings.get(key)))
                .findFirst()
                .orElse("")
                .replace("\"", "");
    }

    /** POINT, BLOCK, or nothing if the header does not say. */
    String packing() {
        return setting("DATAPACKING", "F").replaceFirst("^FE", "");
    }

    boolean hasElements() {
        return setting("ZONETYPE", "F").startsWith("FE") || settings.containsKey("ET");
    }

    /** Whether it gives its size, without which its points are as many as its values. */
    boolean isSized() {
        return !setting("I", "J", "K", "NODES", "N").isEmpty();
    }

    /** I, J and K. */
    int[] sizes() {
        return new int[] {count(1, "I"), count(1, "J"), count(1, "K")};
    }

    int nodes() {
        int[] sizes = sizes();
        return Samples.limited(hasElements() ? count(0, "NODES", "N", "I") : (double) sizes[0] * sizes[1] * sizes[2]);
    }

    int elements() {
        return Samples.limited(count(0, "ELEMENTS", "E", "J"));
    }

    /** Of each element. */
    int corners() {
        String type = setting("ET", "ZONETYPE").replaceFirst("^FE", "");
        Integer corners = CORNERS.get(type.isEmpty() ? "QUADRILATERAL" : type);
        if (corners == null) {
            throw error("has elements of the type " + Text.quote(type) + "; write it as an ordered zone");
        }
        return corners;
    }

    int count(int absent, String... keys) {
        String text = setting(keys);
        if (!text.matches("\\+?\\d{0,9}") || text.equals("+")) {
            throw error("has " + keys[0] + " = " + Text.quote(text) + ", which is no count");
        }
        return text.isEmpty() ? absent : Integer.parseInt(text);
    }

    /** The variables that are given in cells. They are listed by number, or each has its word. */
    BitSet centred(int variables) {
        BitSet centred = new BitSet();
        listed("VARLOCATION", variables).forEach((variable, word) -> centred.set(variable, word.startsWith("CELL")));
        String text = setting("VARLOCATION");
        String[] words = text.contains("[")
                ? new String[0]
                : text.replaceAll("[()]", "").strip().split("[\\s,]++", -1);
        for (int variable = 0; variable < words.length; variable++) {
            centred.set(variable, words[variable].startsWith("CELL"));
        }
        return centred;
    }

    /** The variables in a setting's lists, each with what follows its list, which may be nothing. */
    Map<Integer, String> listed(String key, int variables) {
        Map<Integer, String> listed = new HashMap<>();
        for (MatchResult list : LIST.matcher(setting(key)).results().toList()) {
            for (MatchResult range : RANGE.matcher(list.group(1)).results().toList()) {
                int first = Integer.parseInt(range.group(1));
                int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
                if (first < 1 || last > variables) {
                    throw error("lists in " + key + " a variable that is not among the " + variables);
                }
                for (int variable = first - 1; variable < last; variable++) {
                    listed.put(variable, list.group(2) == null ? "" : list.group(2));
                }
            }
        }
        return listed;
    }

    InputException error(String cause) {
        return Lines.error(line, "the zone " + cause);
    }
}
