package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Samples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * An array that is read whole when it is first needed, or a view of one.
 *
 * @param strides from one element to the next along each axis, among the values
 */
record StoredArray(
        String name,
        String describe,
        int[] shape,
        int[] strides,
        int offset,
        Supplier<IntToDoubleFunction> values,
        boolean hasFrames)
        implements NamedArray {
    /** Of all frames and components of one array. */
    static final int MAX_NUMBERS = 3 * Samples.MAX_COUNT;

    /** In MATLAB's order the first index runs fastest, and else the last. */
    static StoredArray of(String name, int[] shape, boolean firstFastest, Supplier<IntToDoubleFunction> reader) {
        int[] strides = new int[shape.length];
        for (int k = 0, stride = 1; k < shape.length; k++) {
            int axis = firstFastest ? k : shape.length - 1 - k;
            strides[axis] = stride;
            stride *= shape[axis];
        }
        return new StoredArray(
                name, NamedArray.describe(name, shape), shape, strides, 0, once(name, shape, reader), false);
    }

    static NamedArray of(NamedArray array) {
        if (array instanceof StoredArray) {
            return array;
        }
        StoredArray stored = of(array.name(), array.shape(), false, () -> {
            double[] all = array.toArray();
            return k -> all[k];
        });
        return new StoredArray(stored.name, array.describe(), stored.shape, stored.strides, 0, stored.values, false);
    }

    /** Whole arrays of one shape as the frames of one array. Nothing if there is none, or if they differ. */
    static Optional<StoredArray> ofFrames(String name, List<StoredArray> frames) {
        if (frames.isEmpty() || frames.stream().anyMatch(frame -> !Arrays.equals(frame.shape, frames.get(0).shape))) {
            return Optional.empty();
        }
        StoredArray first = frames.get(0);
        int size = (int) NamedArray.product(first.shape);
        int[] shape = prefixed(frames.size(), first.shape);
        Supplier<IntToDoubleFunction> values =
                once(name, shape, () -> k -> frames.get(k / size).values.get().applyAsDouble(k % size));
        return Optional.of(new StoredArray(
                name, NamedArray.describe(name, shape), shape, prefixed(size, first.strides), 0, values, true));
    }

    private static int[] prefixed(int first, int[] rest) {
        return IntStream.concat(IntStream.of(first), Arrays.stream(rest)).toArray();
    }

    private static Supplier<IntToDoubleFunction> once(String name, int[] shape, Supplier<IntToDoubleFunction> reader) {
        List<IntToDoubleFunction> read = new ArrayList<>();
        return () -> {
            if (read.isEmpty()) {
                requireRoom(name, shape);
                read.add(reader.get());
            }
            return read.get(0);
        };
    }

    static void requireRoom(String name, int[] shape) {
        if (NamedArray.product(shape) > MAX_NUMBERS) {
            throw new InputException("the array " + NamedArray.describe(name, shape) + " has more than the limit of "
                    + MAX_NUMBERS + " numbers");
        }
    }

    @Override
    public int count() {
        return Samples.limited(NamedArray.product(shape));
    }

    @Override
    public NamedArray slice(int axis, int index) {
        return new StoredArray(
                name,
                describe,
                NamedArray.without(axis, shape),
                NamedArray.without(axis, strides),
                offset + index * strides[axis],
                values,
                hasFrames && axis > 0);
    }

    @Override
    public void read(Sink sink) {
        int count = count();
        IntToDoubleFunction all = values.get();
        int[] at = new int[shape.length];
        for (int index = 0, place = offset; index < count; index++) {
            sink.put(index, all.applyAsDouble(place));
            for (int axis = shape.length - 1; axis >= 0; axis--) {
                place += strides[axis];
                if (++at[axis] < shape[axis]) {
                    break;
                }
                place -= shape[axis] * strides[axis];
                at[axis] = 0;
            }
        }
    }
}
