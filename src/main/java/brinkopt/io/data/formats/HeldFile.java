package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.runtime.Digest;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Arrays in memory that are read as a NumPy archive with their names would be. It never changes. */
public record HeldFile(Map<String, Held> arrays) {
    public static final HeldFile EMPTY = new HeldFile(Map.of());

    /** The last index runs fastest. */
    public record Held(double[] values, int[] shape) {}

    public HeldFile with(String name, double[] values, int[] shape) {
        if (Arrays.stream(shape).anyMatch(size -> size < 0) || NamedArray.product(shape) != values.length) {
            throw new InputException("the array " + NamedArray.describe(name, shape) + " has " + values.length
                    + " numbers, which do not fill that shape");
        }
        Map<String, Held> more = new LinkedHashMap<>(arrays);
        more.put(name, new Held(values.clone(), shape.clone()));
        return new HeldFile(more);
    }

    /** What stands for it in messages, and in the identity of a problem. */
    public String name(String key) {
        return key + "-"
                + Digest.hex(arrays.entrySet().stream()
                                .map(each -> each.getKey()
                                        + Arrays.toString(each.getValue().shape)
                                        + Arrays.hashCode(each.getValue().values))
                                .toArray())
                        .substring(0, 8)
                + ".arrays";
    }

    List<NamedArray> named() {
        return arrays.entrySet().stream()
                .<NamedArray>map(each -> StoredArray.of(
                        each.getKey(), each.getValue().shape, false, () -> k -> each.getValue().values[k]))
                .toList();
    }
}
