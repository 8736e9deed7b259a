package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.runtime.Text;
import java.nio.ByteOrder;
import java.util.Locale;
import java.util.function.Supplier;

/** The words, numbers and blocks of values in a legacy VTK file, as text or binary. */
final class VtkLegacyInput {
    private final ByteInput in;
    private boolean binary;

    /** Moves past the header. */
    VtkLegacyInput(ByteInput in) {
        this.in = in;
        readFormat();
    }

    boolean isBinary() {
        return binary;
    }

    boolean hasMore() {
        return in.skipBlanks() >= 0;
    }

    String name() {
        return in.name();
    }

    private void readFormat() {
        in.skipBlanks();
        skipLine();
        // The title may be empty, or left out.
        int title = in.position();
        String format = keyword();
        if (!format.matches("ASCII|BINARY") || !nextIs("DATASET")) {
            in.seek(title).skipBlanks();
            skipLine();
            format = keyword();
        }
        if (!format.matches("ASCII|BINARY")) {
            throw error("expected ASCII or BINARY but found " + Text.quote(format));
        }
        binary = format.equals("BINARY");
    }

    /** Moves past the values that start here, and gives the means to read them later. */
    Supplier<Numbers> values(String name, int components, long length, String typeName) {
        long count = components * length;
        boolean strings = typeName.matches("(?i)(utf8_)?string");
        if (binary || strings) {
            skipLine();
        }
        int start = in.position();
        Supplier<NumberType> type = () -> NumberType.of(name, typeName);
        boolean whole = true;
        if (binary && !strings) {
            double bytes = typeName.equals("bit") ? Math.ceil((double) count / 8) : (double) count * type.get().bytes;
            whole = bytes <= in.remaining();
            in.seek(start + (long) bytes);
        }
        for (long k = 0; (strings || !binary) && whole && k < count; k++) {
            whole = strings ? skipString() : !in.name().isEmpty();
        }
        if (!whole) {
            in.seek(start);
            throw error("the file ends before the " + count + " values that are promised for " + Text.quote(name));
        }
        skipMetadata(components);
        return () -> binary || strings
                ? Numbers.ofBytes(name, in.seek(start), type.get(), ByteOrder.BIG_ENDIAN, count)
                : Numbers.ofText(name, in.seek(start), count);
    }

    /** As text a string is a line. In binary its first two bits say whether its length takes 8, 4, 2 or 1 bytes. */
    private boolean skipString() {
        if (in.remaining() == 0) {
            return false;
        }
        if (binary) {
            int head = in.read();
            long length = head & 0x3F;
            for (int k = 1; k < 8 >> (head >> 6); k++) {
                length = (length << 8) + Math.max(0, in.read());
            }
            in.seek(in.position() + length);
        } else {
            skipLine();
        }
        return true;
    }

    /** It ends at an empty line, but the name of a component may be empty too. */
    private void skipMetadata(int components) {
        if (nextIs("METADATA")) {
            keyword();
            skipLine();
            for (int k = nextIs("COMPONENT_NAMES") ? components : -1; k >= 0 && in.remaining() > 0; k--) {
                skipLine();
            }
            while (!endsLine()) {
                skipLine();
            }
        }
    }

    String keyword() {
        return in.name().toUpperCase(Locale.ROOT);
    }

    boolean nextIs(String keyword) {
        int here = in.position();
        boolean found = keyword().equals(keyword);
        in.seek(here);
        return found;
    }

    /** Moves past blanks, and says whether the line ends there. */
    boolean endsLine() {
        while (in.peek() == ' ' || in.peek() == '\t') {
            in.seek(in.position() + 1L);
        }
        return in.peek() < ' ';
    }

    private void skipLine() {
        in.skipLine(in.remaining());
    }

    double number() {
        String word = in.name();
        double value = Decimals.parse(word);
        if (!Double.isFinite(value)) {
            throw error("expected a number but found " + Text.quote(word));
        }
        return value;
    }

    int count() {
        double value = number();
        if (value < 0 || value != (int) value) {
            throw error("expected a count but found " + Text.number(value));
        }
        return (int) value;
    }

    InputException error(String cause) {
        return new InputException((binary ? "byte " + in.position() : "line " + in.line()) + ": " + cause);
    }
}
