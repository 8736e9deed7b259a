package brinkopt.linalg.cpu;

import brinkopt.linalg.Vector;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.SingleSlice;

/** A vector in a Java array of single precision. */
record SingleVector(SingleSlice values) implements Vector {
    static SingleSlice of(Vector vector) {
        return ((SingleVector) vector).values;
    }

    /** The array of a vector that starts where that does. */
    static float[] whole(Vector vector) {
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
        return new SingleVector(values.slice(from, length));
    }

    @Override
    public void upload(double[] source) {
        round(1, source, 0, 0, size());
    }

    @Override
    public void download(double[] target) {
        widen(1, 0, target, 0, size());
    }

    /** n entries from {@code to} on become factor times those of the source from {@code at} on. */
    void round(double factor, double[] source, int at, int to, int n) {
        float[] data = values.data();
        int first = values.offset() + to;
        for (int i = 0; i < n; i++) {
            data[first + i] = (float) (factor * source[at + i]);
        }
    }

    /** The reverse. */
    void widen(double factor, int from, double[] target, int at, int n) {
        float[] data = values.data();
        int first = values.offset() + from;
        for (int i = 0; i < n; i++) {
            target[at + i] = factor * data[first + i];
        }
    }

    /** Adds multiples of n entries of this and another vector to the first of a sum. Two halve its loads and stores. */
    void addTo(double factor, SingleVector other, double otherFactor, int from, double[] sum, int n) {
        float[] data = values.data();
        float[] more = other.values.data();
        int first = values.offset() + from;
        int otherFirst = other.values.offset() + from;
        for (int i = 0; i < n; i++) {
            sum[i] += factor * data[first + i] + otherFactor * more[otherFirst + i];
        }
    }

    /** This becomes factor D x, on some rows. */
    void scaleRows(float factor, SingleSlice diagonal, SingleSlice x, int from, int to) {
        int width = size() / diagonal.size();
        if (width == 1) {
            float[] scales = diagonal.data();
            float[] in = x.data();
            float[] out = values.data();
            for (int i = from; i < to; i++) {
                out[values.offset() + i] = factor * scales[diagonal.offset() + i] * in[x.offset() + i];
            }
            return;
        }
        for (int c = 0; c < width; c += 2) {
            int next = Kernels.partner(c, width);
            for (int i = from; i < to; i++) {
                float scale = factor * diagonal.data()[diagonal.offset() + i];
                int at = i * width + c;
                float first = scale * x.data()[x.offset() + at];
                values.data()[values.offset() + at + next] = scale * x.data()[x.offset() + at + next];
                values.data()[values.offset() + at] = first;
            }
        }
    }
}
