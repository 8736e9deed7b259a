package brinkopt.io.data.formats;

import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** An array of numbers in a file of NumPy, MATLAB or HDF5, or a slice of one. Its values are read only on demand. */
interface NamedArray {
    /** Takes an element by its index in C order. */
    interface Sink {
        void put(int index, double value);
    }

    String name();

    int[] shape();

    /** Of the elements, unless that is past a limit. */
    int count();

    /** With one index fixed. */
    NamedArray slice(int axis, int index);

    void read(Sink sink);

    /** Its name and its whole shape. */
    String describe();

    /** Whether its first index is known to number frames. */
    default boolean hasFrames() {
        return false;
    }

    /** The shape without its axes of length one. */
    default int[] squeezed() {
        return Arrays.stream(shape()).filter(size -> size != 1).toArray();
    }

    default double[] toArray() {
        double[] values = new double[count()];
        read((index, value) -> values[index] = value);
        return values;
    }

    static double product(int[] sizes) {
        return Arrays.stream(sizes).asDoubleStream().reduce(1, (a, b) -> a * b);
    }

    static int[] without(int axis, int[] sizes) {
        return IntStream.range(0, sizes.length)
                .filter(k -> k != axis)
                .map(k -> sizes[k])
                .toArray();
    }

    static String describe(String name, int[] shape) {
        return Text.quote(name)
                + Arrays.stream(shape).mapToObj(String::valueOf).collect(Collectors.joining(", ", " (", ")"));
    }
}
