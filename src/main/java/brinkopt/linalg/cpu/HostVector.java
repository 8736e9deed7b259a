package brinkopt.linalg.cpu;

import brinkopt.linalg.Vector;
import brinkopt.sparse.Slice;
import org.jspecify.annotations.Nullable;

/** A vector in a Java array. */
public record HostVector(Slice values) implements Vector {
    public static Slice of(Vector vector) {
        return ((HostVector) vector).values;
    }

    static @Nullable Slice ofNullable(@Nullable Vector vector) {
        return vector == null ? null : of(vector);
    }

    /** The array of a vector that is no view. */
    public static double[] whole(Vector vector) {
        if (of(vector).offset() != 0) {
            throw new IllegalArgumentException("a view is not allowed here");
        }
        return of(vector).data();
    }

    @Override
    public int size() {
        return values.size();
    }

    @Override
    public Vector slice(int from, int length) {
        return new HostVector(values.slice(from, length));
    }

    @Override
    public void upload(double[] source) {
        if (source != values.data()) {
            System.arraycopy(source, 0, values.data(), values.offset(), size());
        }
    }

    @Override
    public void download(double[] target) {
        if (target != values.data()) {
            System.arraycopy(values.data(), values.offset(), target, 0, size());
        }
    }

    @Override
    public double[] read() {
        return size() == values.data().length ? values.data() : toArray();
    }
}
