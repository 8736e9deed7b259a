package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Samples;
import brinkopt.runtime.Text;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.DoubleSupplier;

/**
 * The numbers of one array, which are read once and in order. A file has one of these open at a time.
 *
 * @param count how many there are. Whoever makes this has checked that the file is long enough for them
 */
record Numbers(String name, long count, DoubleSupplier values) {
    /** The corners of ten cells for each of the most points. */
    private static final int MAX_KEPT = 10 * Samples.MAX_COUNT;

    /** Binary data are fetched in pieces that stay in the cache. */
    private static final int PIECE = 1 << 13;

    /** The words from the input's position on. */
    static Numbers ofText(String name, ByteInput in, long count) {
        return new Numbers(name, count, () -> {
            String word = in.word();
            double value = Decimals.parse(word);
            if (Double.isNaN(value) && !word.matches("(?i)[-+]?(nan(\\(\\w*\\))?|inf|infinity)")) {
                throw new InputException("line " + in.line() + ": the array " + Text.quote(name) + " has "
                        + Text.quote(word) + ", which is no number");
            }
            return value;
        });
    }

    static Numbers ofBytes(String name, InputStream in, NumberType type, ByteOrder order, long count) {
        ByteBuffer piece = ByteBuffer.allocate(PIECE).order(order).limit(0);
        long[] left = {count * type.bytes};
        return new Numbers(name, count, () -> {
            if (!piece.hasRemaining()) {
                int length = (int) Math.min(PIECE, left[0]);
                left[0] -= length;
                try {
                    if (length == 0 || in.readNBytes(piece.array(), 0, length) < length) {
                        throw damaged(name);
                    }
                } catch (IOException e) {
                    throw damaged(name, e);
                }
                piece.clear().limit(length);
            }
            return type.get(piece);
        });
    }

    static InputException damaged(String name) {
        return damaged(name, new EOFException());
    }

    static InputException damaged(String name, IOException cause) {
        return new InputException("the array " + Text.quote(name) + " is damaged or cut short", cause);
    }

    double next() {
        return values.getAsDouble();
    }

    /** Itself, if it has so many numbers. */
    Numbers expecting(long expected) {
        if (count != expected) {
            throw new InputException("the array " + Text.quote(name) + " has " + count
                    + " numbers, but the header promises " + expected);
        }
        return this;
    }

    double[] toArray() {
        double[] all = new double[length()];
        Arrays.setAll(all, k -> next());
        return all;
    }

    int[] toIntegers() {
        int[] all = new int[length()];
        Arrays.setAll(all, k -> (int) next());
        return all;
    }

    private int length() {
        if (count > MAX_KEPT) {
            throw new InputException(
                    "the array " + Text.quote(name) + " has more than the limit of " + MAX_KEPT + " numbers");
        }
        return (int) count;
    }
}
