package brinkopt.linalg;

/** Numbers on a device. They cross to and from the host only through these methods. */
public interface Vector {
    int size();

    /** A view of a stretch of this vector. */
    Vector slice(int from, int length);

    void upload(double[] values);

    void download(double[] values);

    default double[] toArray() {
        double[] values = new double[size()];
        download(values);
        return values;
    }

    /** The values for reading only, until this vector next changes. A backend on the host need not copy them. */
    default double[] read() {
        return toArray();
    }
}
