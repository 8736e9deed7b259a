package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.runtime.Text;
import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import java.io.Closeable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Reads the arrays of numbers in an HDF5 file, and so in NetCDF-4 and in MATLAB's version 7.3. Links are not followed.
 */
final class HdfReader {
    private static final String MAGIC = "\u0089HDF\r\n";

    /** The class of a type whose values are the addresses of other objects. */
    private static final int REFERENCE = 7;

    /** NetCDF's value for what was never written is 9.97e36. */
    private static final double UNWRITTEN = 9e36;

    private static final int MAX_OBJECTS = 100_000;

    private final boolean matlab;
    private final List<Dataset> datasets = new ArrayList<>();
    private final Map<Long, Dataset> atAddress = new HashMap<>();
    private int objects;

    private HdfReader(boolean matlab) {
        this.matlab = matlab;
    }

    /** A block of the user's own may come first. */
    static boolean isOne(String start) {
        return IntStream.of(0, 512, 1024).anyMatch(at -> start.startsWith(MAGIC, at));
    }

    /** The consumer is given what must be closed once the arrays have been read. */
    static List<NamedArray> arrays(Path file, boolean matlab, Consumer<Closeable> open) {
        return guarded("is an HDF5 file that", () -> {
            HdfFile root = new HdfFile(file);
            open.accept(root::close);
            HdfReader reader = new HdfReader(matlab);
            reader.visit(root, 0);
            return reader.datasets.stream()
                    .<NamedArray>flatMap(each -> reader.array(each).stream())
                    .toList();
        });
    }

    private static <T> T guarded(String subject, Supplier<T> work) {
        try {
            return work.get();
        } catch (InputException e) {
            throw e;
        } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
            throw new InputException(
                    subject
                            + " is damaged or cut short, or uses a filter or a type that is not read; h5repack"
                            + " -f GZIP=4 mends the last",
                    e);
        }
    }

    private void visit(Group group, int depth) {
        for (Node node : group) {
            if (++objects > MAX_OBJECTS) {
                throw new InputException("has more than the limit of " + MAX_OBJECTS + " objects");
            }
            if (node instanceof Group inner && depth < MatReader.MAX_DEPTH) {
                visit(inner, depth + 1);
            } else if (node instanceof Dataset dataset
                    && matlab
                    && dataset.getPath().startsWith("/#")) {
                atAddress.put(dataset.getAddress(), dataset);
            } else if (node instanceof Dataset dataset) {
                datasets.add(dataset);
                ArrayFlow.requireFew(datasets.size());
            }
        }
    }

    /** It goes by its own name, or by its path if others have that name too. */
    private Optional<StoredArray> array(Dataset dataset) {
        boolean alone = datasets.stream()
                        .filter(other -> other.getName().equals(dataset.getName()))
                        .count()
                == 1;
        String name = alone ? dataset.getName() : dataset.getPath().substring(1);
        if (matlab
                && dataset.getDataType().getDataClass() == REFERENCE
                && dataset.getSize() <= MAX_OBJECTS
                && dataset.getDataFlat() instanceof long[] addresses) {
            return StoredArray.ofFrames(
                    name,
                    Arrays.stream(addresses)
                            .mapToObj(atAddress::get)
                            .filter(Objects::nonNull)
                            .flatMap(item -> numbers(name, item).stream())
                            .toList());
        }
        return numbers(name, dataset);
    }

    private Optional<StoredArray> numbers(String name, Dataset dataset) {
        // Integers have the class 0, and floats 1. NetCDF keeps an empty array for each dimension without coordinates.
        if (dataset.getDataType().getDataClass() > 1
                || dataset.isEmpty()
                || dataset.getAttribute("MATLAB_empty") != null
                || text(dataset, "MATLAB_class").equals("char")) {
            return Optional.empty();
        }
        int[] sizes = dataset.getDimensions();
        int[] shape = IntStream.range(0, sizes.length)
                .map(k -> sizes[matlab ? sizes.length - 1 - k : k])
                .toArray();
        return Optional.of(StoredArray.of(
                name, shape, matlab, () -> guarded("the array " + Text.quote(name), () -> values(dataset))));
    }

    /** With NetCDF's conventions for packed and missing values. */
    private static IntToDoubleFunction values(Dataset dataset) {
        IntToDoubleFunction stored = elements(dataset.isScalar() ? dataset.getData() : dataset.getDataFlat());
        double scale = number(dataset, "scale_factor", 1);
        double offset = number(dataset, "add_offset", 0);
        double fill = number(dataset, "_FillValue", Double.NaN);
        double missing = number(dataset, "missing_value", Double.NaN);
        return k -> {
            double value = stored.applyAsDouble(k);
            return value == fill || value == missing || value > UNWRITTEN ? Double.NaN : scale * value + offset;
        };
    }

    private static IntToDoubleFunction elements(Object data) {
        if (data instanceof double[] doubles) {
            return k -> doubles[k];
        }
        if (data instanceof float[] floats) {
            return k -> floats[k];
        }
        return data instanceof Number one
                ? k -> one.doubleValue()
                : k -> ((Number) java.lang.reflect.Array.get(data, k)).doubleValue();
    }

    private static double number(Dataset dataset, String key, double absent) {
        Attribute attribute = dataset.getAttribute(key);
        return attribute == null
                        || attribute.isEmpty()
                        || attribute.getDataType().getDataClass() > 1
                ? absent
                : elements(attribute.getData()).applyAsDouble(0);
    }

    private static String text(Dataset dataset, String key) {
        Attribute attribute = dataset.getAttribute(key);
        return attribute != null && attribute.getData() instanceof String text ? text : "";
    }
}
