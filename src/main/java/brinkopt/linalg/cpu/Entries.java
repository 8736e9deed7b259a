package brinkopt.linalg.cpu;

import brinkopt.linalg.Vector;
import java.nio.DoubleBuffer;
import org.jspecify.annotations.Nullable;

/** Moves some rows of interleaved vectors, in either precision, to and from native memory. */
public final class Entries {
    private Entries() {}

    /** Row rows[k] of the vector goes to row places[k] of the buffer. */
    public static void pack(Vector x, int width, int[] rows, int[] places, DoubleBuffer buffer) {
        for (int k = 0; k < rows.length; k++) {
            for (int c = 0; c < width; c++) {
                int at = rows[k] * width + c;
                buffer.put(
                        places[k] * width + c,
                        x instanceof SingleVector single
                                ? single.values().data()[single.values().offset() + at]
                                : HostVector.of(x).data()[HostVector.of(x).offset() + at]);
            }
        }
    }

    /** The reverse. Without a buffer the rows become zero. */
    public static void unpack(@Nullable DoubleBuffer buffer, int[] places, Vector x, int width, int[] rows) {
        for (int k = 0; k < rows.length; k++) {
            for (int c = 0; c < width; c++) {
                int at = rows[k] * width + c;
                double value = buffer == null ? 0 : buffer.get(places[k] * width + c);
                if (x instanceof SingleVector single) {
                    single.values().data()[single.values().offset() + at] = (float) value;
                } else {
                    HostVector.of(x).data()[HostVector.of(x).offset() + at] = value;
                }
            }
        }
    }
}
