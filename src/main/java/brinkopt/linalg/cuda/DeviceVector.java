package brinkopt.linalg.cuda;

import brinkopt.linalg.Vector;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A vector on the card. */
record DeviceVector(Buffer buffer, int size) implements Vector {
    /** A missing vector is the null pointer. */
    static Buffer of(@Nullable Vector vector) {
        return vector == null ? Buffer.NULL : ((DeviceVector) vector).buffer;
    }

    static boolean same(@Nullable Vector a, Vector b) {
        return of(a).address == of(b).address;
    }

    @Override
    public Vector slice(int from, int length) {
        Objects.checkFromIndexSize(from, length, size);
        return new DeviceVector(buffer.plusDoubles(from), length);
    }

    @Override
    public void upload(double[] values) {
        buffer.upload(values, Objects.checkIndex(size, values.length + 1));
    }

    @Override
    public void download(double[] values) {
        buffer.download(values, Objects.checkIndex(size, values.length + 1));
    }
}
