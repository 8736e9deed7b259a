package brinkopt.sparse;

import java.util.Objects;

/** A stretch of an array in single precision. The array goes on for a register, so that a load may overrun it. */
public record SingleSlice(float[] data, int offset, int size) {
    private static final int PADDING = 8;

    public static SingleSlice zeros(int size) {
        return new SingleSlice(new float[size + PADDING], 0, size);
    }

    public SingleSlice slice(int from, int length) {
        Objects.checkFromIndexSize(from, length, size);
        return new SingleSlice(data, offset + from, length);
    }
}
