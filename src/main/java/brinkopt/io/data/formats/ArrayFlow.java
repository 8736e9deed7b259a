package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Samples;
import brinkopt.mesh.Box;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds the position, the velocity and the flags among a file's arrays, by their names and shapes. */
final class ArrayFlow {
    /** Each array's header is read, and a flow needs only a few. */
    static final int MAX_ARRAYS = 1000;

    private static final String VELOCITY = "velocity|velocities|vel|u|v|uv|uvw|flow|vectors?";
    private static final String POSITION = "points?|pts|pos|positions?|coords?|coordinates|x|xy|xyz|grid|nodes";
    private static final String UNNAMED = "arr_\\d+";

    private final List<NamedArray> arrays;
    private final DataOptions options;
    private final Notes notes;
    private final Header header;
    private final int d;

    static void requireFew(int arrays) {
        if (arrays > MAX_ARRAYS) {
            throw new InputException("has more than the limit of " + MAX_ARRAYS + " arrays");
        }
    }

    static Recording read(List<NamedArray> arrays, DataOptions options, Notes notes) {
        if (arrays.isEmpty()) {
            throw new InputException("has no array of real numbers");
        }
        return new ArrayFlow(arrays, options, notes).recording();
    }

    private ArrayFlow(List<NamedArray> given, DataOptions options, Notes notes) {
        this.options = options;
        this.notes = notes;
        d = options.dimension();
        NamedArray first = given.get(0);
        int[] shape = first.shape();
        // A single array with two indices is a table, whose columns are its shorter side.
        int across = shape.length == 2 && shape[0] < shape[1] ? 0 : 1;
        boolean table = given.size() == 1 && shape.length == 2 && shape[across] <= MAX_ARRAYS;
        arrays = table
                ? IntStream.range(0, shape[across])
                        .mapToObj(k -> first.slice(across, k))
                        .toList()
                : given;
        header = new Header(
                table ? List.of() : arrays.stream().map(NamedArray::name).toList());
    }

    /** A velocity that has one index more than its positions has frames. */
    private Recording recording() {
        List<NamedArray> chosen = chosen();
        NamedArray first = StoredArray.of(chosen.isEmpty() ? velocity().get(0) : chosen.get(d));
        int axis = frameAxis(first, chosen);
        if (axis < 0) {
            return Recording.of(samples());
        }
        int[] shape = first.shape();
        List<NamedArray> stored = arrays.stream().map(StoredArray::of).toList();
        return new Recording(
                shape[axis],
                k -> new ArrayFlow(
                                stored.stream()
                                        .map(array -> frame(array, shape, axis, k))
                                        .toList(),
                                options,
                                notes)
                        .samples(),
                options.venc().length > 0 ? Recording.Kind.CYCLE : Recording.Kind.REPEATS,
                new double[0][],
                null);
    }

    /** An array may have the components as one more axis, or be the same in all frames. */
    private static NamedArray frame(NamedArray array, int[] shape, int axis, int k) {
        int[] own = array.shape();
        if (array.hasFrames()) {
            return own[0] == shape[axis] ? array.slice(0, k) : array;
        }
        boolean vectors = own.length == shape.length + 1;
        if (Arrays.equals(own, shape) || (vectors && Arrays.equals(NamedArray.without(shape.length, own), shape))) {
            return array.slice(axis, k);
        }
        return vectors && Arrays.equals(NamedArray.without(0, own), shape) ? array.slice(axis + 1, k) : array;
    }

    /** The first or the last axis, or -1 if there are no frames. */
    private int frameAxis(NamedArray component, List<NamedArray> chosen) {
        int[] shape = component.shape();
        if (component.hasFrames()) {
            return 0;
        }
        boolean deep = d == 2
                && header.positions(2).stream().anyMatch(z -> arrays.get(z).squeezed().length > 0);
        if (deep || component.squeezed().length < 2) {
            return -1;
        }
        Function<NamedArray, List<NamedArray>> positions =
                one -> chosen.isEmpty() ? position(one) : chosen.subList(0, d);
        List<NamedArray> whole = positions.apply(component);
        boolean spare = component.squeezed().length == d + 1;
        IntPredicate test;
        if (!whole.isEmpty() && ArrayAxes.fit(component, whole)) {
            test = axis -> spare
                    && whole.stream()
                            .map(StoredArray::of)
                            .allMatch(one -> Arrays.equals(one.shape(), shape)
                                    && Arrays.equals(
                                            one.slice(axis, 0).toArray(),
                                            one.slice(axis, 1).toArray()));
        } else {
            test = axis -> {
                List<NamedArray> own = positions.apply(component.slice(axis, 0));
                return own.isEmpty()
                        ? spare && (d == 3 || header.velocities(2).isEmpty())
                        : ArrayAxes.fit(component.slice(axis, 0), own);
            };
        }
        IntStream ends = shape[0] <= shape[shape.length - 1]
                ? IntStream.of(0, shape.length - 1)
                : IntStream.of(shape.length - 1, 0);
        return ends.filter(axis -> shape[axis] > 1).filter(test).findFirst().orElse(-1);
    }

    /** The position and the velocity, unless those go by their names. */
    private List<NamedArray> chosen() {
        if (!options.columns().isEmpty()) {
            return at(header.columns(options, arrays.size()));
        }
        return header.names().stream().allMatch(name -> name.matches(UNNAMED)) && options.array() == null
                ? inOrder()
                : List.of();
    }

    private Samples samples() {
        List<NamedArray> chosen = chosen();
        List<NamedArray> velocity = chosen.isEmpty() ? velocity() : chosen.subList(d, chosen.size());
        NamedArray first = velocity.get(0);
        int count = first.count();
        if (count == 0) {
            throw new InputException("the array " + first.describe() + " is empty");
        }
        Flags flags = Flags.of(header, arrays.size(), List.of(), options);
        header.notePressure(notes);
        List<NamedArray> values = new ArrayList<>(velocity);
        flags.columns().forEach(column -> values.add(arrays.get(column)));
        for (NamedArray array : values) {
            if (array.count() != count || !Arrays.equals(array.squeezed(), first.squeezed())) {
                throw new InputException(
                        "the arrays " + array.describe() + " and " + first.describe() + " differ in shape");
            }
        }
        List<NamedArray> position = chosen.isEmpty() ? position(first) : chosen.subList(0, d);
        if (position.isEmpty() && header.namesPositions()) {
            throw new InputException(
                    "has no z among " + describe() + ", and the mesh is 3D; add it, as one number for a plane");
        }
        ArrayAxes axes =
                position.isEmpty() ? ArrayAxes.even(first, origin(), spacing()) : ArrayAxes.of(first, position);
        Columns columns = new Columns(options, flags, count);
        for (int k = 0; k < values.size(); k++) {
            int column = d + k;
            values.get(k).read((row, value) -> columns.put(column, row, value));
        }
        axes.place(columns, options.components().size() == d, notes);
        if (position.isEmpty()) {
            notes.accept("has a spacing and no positions, so its indices are taken to run along x, y and then z");
        }
        Samples samples = columns.samples(Samples::numbered, notes);
        return Columns.inPlane(
                samples,
                Columns.depth(header, options).stream()
                        .flatMapToDouble(z -> Arrays.stream(arrays.get(z).toArray())),
                notes);
    }

    private List<NamedArray> at(int[] columns) {
        return Arrays.stream(columns).mapToObj(arrays::get).toList();
    }

    /** Like the columns of a table without a header. */
    private List<NamedArray> inOrder() {
        if (arrays.size() != options.numbers() && arrays.size() != 2 * d) {
            throw new InputException(
                    "has " + arrays.size() + " arrays or columns without names, so their meaning is not"
                            + " clear; number those of the position and the velocity in target.columns");
        }
        return at(options.measured(IntStream.range(0, arrays.size()).toArray()));
    }

    /** The measured components: arrays of their own, or slices of one. */
    private List<NamedArray> velocity() {
        if (options.scalar() != null) {
            return List.of(arrays.get(header.scalar(
                    options.scalar(),
                    IntStream.range(0, arrays.size())
                            .filter(k -> NamedArray.product(arrays.get(k).shape()) > d + 1
                                    && !header.matching(POSITION).contains(k)
                                    && IntStream.range(0, 3)
                                            .noneMatch(axis ->
                                                    header.positions(axis).contains(k)))
                            .boxed()
                            .toList())));
        }
        String wanted = options.array();
        List<List<Integer>> named =
                options.components().stream().map(header::velocities).toList();
        // With only u measured, an array of that name may still be the whole vector.
        boolean scalars = wanted == null && named.stream().allMatch(found -> found.size() == 1);
        List<Integer> whole = wanted == null
                ? header.matching(VELOCITY)
                : List.of(header.column("target.array", wanted, arrays.size()));
        List<NamedArray> own =
                scalars ? named.stream().map(found -> arrays.get(found.get(0))).toList() : List.of();
        if (scalars
                && (own.size() > 1
                        || whole.size() != 1
                        || fits(own.get(0))
                        || componentAxes(own.get(0), 1).isEmpty())) {
            return own;
        }
        if (whole.size() != 1) {
            throw new InputException("has no single velocity among " + describe() + "; name its arrays u, v and w, or"
                    + " list those of the position and the velocity in target.columns, or name one in target.array");
        }
        NamedArray vector = arrays.get(whole.get(0));
        int last = options.components().stream().max(Integer::compare).orElseThrow();
        List<Integer> axes = componentAxes(vector, last + 1);
        int axis = axes.stream()
                .filter(one -> fits(vector.slice(one, 0)))
                .findFirst()
                .or(() -> axes.stream().findFirst())
                .orElseThrow(() -> new InputException("the array " + vector.describe() + " has no first or last axis"
                        + " with the components of a velocity in " + d + "D; the arrays are " + describe()));
        return options.components().stream().map(c -> vector.slice(axis, c)).toList();
    }

    /** Of the last axis and the first, those that could hold a vector of so many components. */
    private static List<Integer> componentAxes(NamedArray array, int least) {
        int[] shape = array.shape();
        return IntStream.of(shape.length - 1, 0)
                .filter(axis -> shape.length > 1 && shape[axis] >= Math.max(2, least) && shape[axis] <= 3)
                .boxed()
                .toList();
    }

    /** Whether the positions could be those of a component of this shape. */
    private boolean fits(NamedArray component) {
        List<NamedArray> position = position(component);
        return position.isEmpty() ? component.squeezed().length == d : ArrayAxes.fit(component, position);
    }

    /** An array for each coordinate, or slices of one; or none. Of x and X, the one with the velocity's shape. */
    private List<NamedArray> position(NamedArray component) {
        List<NamedArray> named = IntStream.range(0, d)
                .mapToObj(axis -> header.positions(axis).stream()
                        .map(arrays::get)
                        .reduce((a, b) -> Arrays.equals(b.squeezed(), component.squeezed()) ? b : a))
                .flatMap(Optional::stream)
                .toList();
        if (named.size() == d) {
            return named;
        }
        for (int column : header.matching(POSITION)) {
            NamedArray points = arrays.get(column);
            for (int axis : componentAxes(points, d)) {
                if (Arrays.equals(points.slice(axis, 0).squeezed(), component.squeezed())) {
                    requirePlane(points, axis);
                    return IntStream.range(0, d)
                            .mapToObj(k -> points.slice(axis, k))
                            .toList();
                }
            }
        }
        return List.of();
    }

    private void requirePlane(NamedArray points, int axis) {
        if (points.shape()[axis] > d) {
            double[] ranges = IntStream.range(0, 3)
                    .mapToObj(
                            k -> Arrays.stream(points.slice(axis, k).toArray()).summaryStatistics())
                    .mapToDouble(values -> values.getMax() - values.getMin())
                    .toArray();
            Samples.requirePlane(new Box(new double[3], ranges));
        }
    }

    private double[] origin() {
        return perAxis("origin", "%s0").orElse(new double[d]);
    }

    private double[] spacing() {
        return perAxis("spacing|voxelsize|pixelsize", "d%s")
                .orElseThrow(() -> new InputException("has no positions that fit its velocity in " + d + "D among "
                        + describe() + "; add the arrays " + (d == 2 ? "x and y" : "x, y and z")
                        + ", or list those of the position and the velocity in target.columns"));
    }

    /** From one array with a number for each axis or for all, or from a number for each whose name has its letter. */
    private Optional<double[]> perAxis(String together, String each) {
        double[] given = header.matching(together).stream()
                .findFirst()
                .map(column -> arrays.get(column).toArray())
                .orElseGet(() -> IntStream.range(0, d)
                        .boxed()
                        .flatMap(axis -> header.matching(Text.format(each, "xyz".charAt(axis))).stream())
                        .flatMapToDouble(
                                column -> Arrays.stream(arrays.get(column).toArray()))
                        .toArray());
        if (given.length == 0 || (given.length > 1 && given.length < d) || given.length > 3) {
            return Optional.empty();
        }
        return Optional.of(IntStream.range(0, d)
                .mapToDouble(axis -> given[axis % given.length])
                .toArray());
    }

    private String describe() {
        return arrays.stream().limit(40).map(NamedArray::describe).collect(Collectors.joining(", "));
    }
}
