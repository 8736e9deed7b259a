package brinkopt.io.data.formats;

import brinkopt.runtime.Text;
import java.util.List;

/** The values of a Tecplot zone in order, with 3*0.5 standing for three of them. */
final class TecplotValues {
    private static final Dialect WORDS = new Dialect(' ', DataOptions.Decimal.AUTO);

    private final List<String> lines;
    private final TecplotZone zone;
    private int line;
    private List<String> words = List.of();
    private int taken;
    private long copies;
    private double value;

    TecplotValues(List<String> lines, TecplotZone zone) {
        this.lines = lines;
        this.zone = zone;
        line = zone.from() - 1;
    }

    static List<String> words(String line) {
        return TableReader.isBlankOrComment(line) ? List.of() : WORDS.split(line.replace(',', ' '));
    }

    /** Whether a line starts with a value, and not with a keyword. */
    static boolean isData(String line) {
        String text = line.strip();
        return !text.isEmpty()
                && ("0123456789+-.".indexOf(text.charAt(0)) >= 0 || text.matches("(?is)(nan|inf)([\\s,].*)?"));
    }

    /** Of all values. Repeats may expand the text no more than a compressor would. */
    long count() {
        double count = 0;
        double characters = 0;
        for (int k = zone.from(); k < zone.to(); k++) {
            for (String word : words(lines.get(k))) {
                count += copies(word, k);
                characters += word.length();
            }
        }
        if (count > Compressor.ZLIB.bestRatio * characters) {
            throw zone.error("repeats its values more than the limit of " + Compressor.ZLIB.bestRatio + " times");
        }
        return (long) count;
    }

    private static int copies(String word, int line) {
        int star = word.indexOf('*');
        if (star >= 0 && !word.matches("[1-9]\\d{0,8}\\*.+")) {
            throw Lines.error(line, Text.quote(word) + " is no number");
        }
        return star < 0 ? 1 : Integer.parseInt(word.substring(0, star));
    }

    /** The caller has counted them. */
    double next() {
        if (copies == 0) {
            while (taken == words.size()) {
                words = words(lines.get(++line));
                taken = 0;
            }
            String word = words.get(taken++);
            copies = copies(word, line);
            value = WORDS.parse(word.substring(word.indexOf('*') + 1))
                    .orElseThrow(() -> Lines.error(line, Text.quote(word) + " is no number"));
        }
        copies--;
        return value;
    }
}
