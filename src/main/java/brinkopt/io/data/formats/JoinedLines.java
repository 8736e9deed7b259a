package brinkopt.io.data.formats;

import java.util.AbstractList;
import java.util.BitSet;
import java.util.List;
import java.util.RandomAccess;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * A table's lines, where a quoted field with line breaks stands whole on its first line. The lines that it came from
 * are empty, so all keep their numbers.
 */
final class JoinedLines extends AbstractList<String> implements RandomAccess {
    private static final Pattern OPENS_FIELD = Pattern.compile("(^|[,;|\\s])\"");

    private final List<String> lines;
    private final BitSet continues = new BitSet();

    /** A line that is a row by itself is never joined, so inch and ditto marks swallow no data. */
    JoinedLines(List<String> lines, Predicate<String> isRow) {
        this.lines = lines;
        for (int i = 0; i < lines.size(); i = continues.nextClearBit(i + 1)) {
            String line = lines.get(i);
            if (hasOddQuotes(line) && OPENS_FIELD.matcher(line).find() && !TableReader.isComment(line)) {
                continues.set(i + 1, closingLine(i, isRow) + 1);
            }
        }
    }

    /** The opening line itself if its quote is stray: not closed before the next row, or in a line's length. */
    private int closingLine(int opening, Predicate<String> isRow) {
        int length = 0;
        for (int i = opening + 1; i < lines.size() && length < Lines.MAX_LENGTH; i++) {
            String line = lines.get(i);
            if (isRow.test(line)) {
                break;
            }
            if (hasOddQuotes(line)) {
                return i;
            }
            length += line.length() + 1;
        }
        return opening;
    }

    private static boolean hasOddQuotes(String line) {
        boolean odd = false;
        for (int at = line.indexOf('"'); at >= 0; at = line.indexOf('"', at + 1)) {
            odd = !odd;
        }
        return odd;
    }

    @Override
    public int size() {
        return lines.size();
    }

    @Override
    public String get(int line) {
        if (continues.get(line)) {
            return "";
        }
        int end = continues.nextClearBit(line + 1);
        return end == line + 1 ? lines.get(line) : String.join(" ", lines.subList(line, end));
    }
}
