package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.InputFiles;
import brinkopt.io.data.rows.Samples;
import brinkopt.runtime.IntList;
import java.nio.charset.StandardCharsets;
import java.util.AbstractList;
import java.util.RandomAccess;

/** The lines of a text file, each read and decoded when it is asked for. */
final class Lines extends AbstractList<String> implements RandomAccess {
    static final int MAX_LENGTH = 100_000;

    /** Some programs leave an empty line after each row. */
    private static final int MAX_COUNT = 2 * Samples.MAX_COUNT;

    /** Old Windows programs end a file with this. */
    private static final byte CTRL_Z = 0x1a;

    private final ByteInput in;
    /** Of each line and then of the end. */
    private final IntList starts = new IntList();

    Lines(ByteInput in) {
        this.in = in;
        starts.add(0);
        for (in.seek(0); in.remaining() > 0; starts.add(in.position())) {
            if (in.skipLine(MAX_LENGTH) > MAX_LENGTH) {
                throw error(size(), "is longer than the limit of " + MAX_LENGTH + " characters");
            }
            if (size() == MAX_COUNT) {
                throw new InputException("has more than the limit of " + MAX_COUNT + " lines");
            }
        }
    }

    @Override
    public int size() {
        return starts.size() - 1;
    }

    @Override
    public String get(int line) {
        byte[] bytes = in.seek(starts.get(line)).take(starts.get(line + 1) - starts.get(line));
        int length = bytes.length;
        while (length > 0 && (bytes[length - 1] == '\n' || bytes[length - 1] == '\r' || bytes[length - 1] == CTRL_Z)) {
            length--;
        }
        for (byte one : bytes) {
            if (one < 0) {
                return InputFiles.decode(bytes).replace("\n", "");
            }
        }
        return new String(bytes, 0, length, StandardCharsets.ISO_8859_1);
    }

    /** A line, numbered from zero, in a user's words. */
    static String place(int line) {
        return "line " + (line + 1);
    }

    static InputException error(int line, String cause) {
        return new InputException(place(line) + ": " + cause);
    }
}
