package brinkopt.linalg.cuda;

import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;
import java.util.Objects;
import jcuda.Pointer;
import org.jspecify.annotations.Nullable;

/** A vector on the card. */
record DeviceVector(Buffer buffer, int size, Precision precision) implements Vector {
    DeviceVector(Buffer buffer, int size) {
        this(buffer, size, Precision.DOUBLE);
    }

    /** A missing vector is the null pointer. */
    static Buffer of(@Nullable Vector vector) {
        return vector == null ? Buffer.NULL : ((DeviceVector) vector).buffer;
    }

    static boolean same(@Nullable Vector a, Vector b) {
        return of(a).address == of(b).address;
    }

    static boolean isSingle(Vector vector) {
        return ((DeviceVector) vector).precision == Precision.SINGLE;
    }

    /** The precision of all these vectors. A kernel would read one of another precision as garbage. */
    static Precision common(Vector first, @Nullable Vector... others) {
        Precision precision = ((DeviceVector) first).precision;
        require(precision, others);
        return precision;
    }

    static void require(Precision precision, @Nullable Vector... vectors) {
        for (Vector vector : vectors) {
            if (vector != null && ((DeviceVector) vector).precision != precision) {
                throw new IllegalArgumentException("an operand is not in " + precision + " precision");
            }
        }
    }

    /** A number on the host, in the precision of a result. */
    static Pointer scalar(double value, Vector result) {
        return isSingle(result) ? Pointer.to(new float[] {(float) value}) : Pointer.to(new double[] {value});
    }

    static long bytes(int count, Precision precision) {
        return (long) count * (precision == Precision.SINGLE ? Float.BYTES : Double.BYTES);
    }

    @Override
    public Vector slice(int from, int length) {
        Objects.checkFromIndexSize(from, length, size);
        return new DeviceVector(buffer.plus(bytes(from, precision)), length, precision);
    }

    @Override
    public void upload(double[] values) {
        Objects.checkFromIndexSize(0, size, values.length);
        if (precision == Precision.DOUBLE) {
            buffer.upload(Pointer.to(values), bytes(size, precision));
            return;
        }
        float[] rounded = new float[size];
        for (int i = 0; i < size; i++) {
            rounded[i] = (float) values[i];
        }
        buffer.upload(Pointer.to(rounded), bytes(size, precision));
    }

    @Override
    public void download(double[] values) {
        Objects.checkFromIndexSize(0, size, values.length);
        if (precision == Precision.DOUBLE) {
            buffer.download(Pointer.to(values), bytes(size, precision));
            return;
        }
        float[] rounded = new float[size];
        buffer.download(Pointer.to(rounded), bytes(size, precision));
        for (int i = 0; i < size; i++) {
            values[i] = rounded[i];
        }
    }
}
