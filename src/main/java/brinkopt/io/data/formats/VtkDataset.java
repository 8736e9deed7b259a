package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Samples;
import brinkopt.mesh.Box;
import brinkopt.model.statistics.Rows;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** What a VTK file of any format holds, and the velocity in it. Cell data lie at the centres of the cells. */
record VtkDataset(Geometry geometry, List<Array> arrays) {
    private static final String VELOCITY = "(?i)velocity|u";
    private static final String OTHER_VECTORS = "(?is).*(vorticity|normal|grad|force|displacement|stress|adjoint).*";

    /** The bits of vtkGhostType that blank a point and a cell. */
    private static final int HIDDEN_POINT = 2;

    private static final int HIDDEN_CELL = 32;

    /** Point data or cell data, which are read only if they are needed. */
    record Array(String name, int components, boolean ofCells, Supplier<Numbers> numbers) {
        boolean isVector() {
            return components == 2 || components == 3;
        }
    }

    Samples samples(DataOptions options, Notes notes) {
        List<Array> velocity = velocity(options, notes);
        boolean ofCells = velocity.get(0).ofCells;
        int d = options.dimension();
        int count = geometry.count(ofCells);
        double[] velocities = velocities(velocity, count, options);
        double[] positions = geometry.positions(ofCells);
        Box box = Box.around(3, positions);
        if (count > 0 && !Double.isFinite(box.longestSide())) {
            throw new InputException("some of its points have coordinates that are not finite");
        }
        if (count > 0 && d == 2) {
            Samples.requirePlane(box);
        }
        Samples bare = new Samples(d, d == 3 ? positions : withoutZ(positions), velocities, Samples::numbered);
        dropFlagged(bare, ofCells, options, notes);
        return !ofCells ? geometry.withSimplices(bare) : options.scalar() != null ? onCells(bare) : bare;
    }

    /** Where the cells are simplices, each gets corners of its own, which all have its value. */
    private Samples onCells(Samples centres) {
        int d = centres.dimension();
        double[] points = d == 3 ? geometry.positions(false) : withoutZ(geometry.positions(false));
        Samples mesh = geometry.withSimplices(new Samples(d, points, points, Samples::numbered));
        int[] corners = IntStream.range(0, mesh.cells().length)
                .filter(k -> k % mesh.nodesPerCell() <= d)
                .map(k -> mesh.cells()[k])
                .toArray();
        int[] own = IntStream.range(0, corners.length).toArray();
        return corners.length == 0
                ? centres
                : new Samples(
                        d,
                        Rows.select(points, d, corners),
                        Rows.select(
                                centres.velocities(),
                                d,
                                Arrays.stream(own).map(k -> k / (d + 1)).toArray()),
                        Samples::numbered,
                        own,
                        d + 1);
    }

    /** From one vector, or from a scalar for each measured component. */
    private static double[] velocities(List<Array> sources, int count, DataOptions options) {
        int d = options.dimension();
        double[] velocities = new double[0];
        for (int k = 0; k < sources.size(); k++) {
            Array source = sources.get(k);
            if (source.isVector() && options.components().contains(source.components)) {
                throw new InputException("the array " + Text.quote(source.name)
                        + " has 2 components, and the mesh is 3D; list them in target.components");
            }
            Numbers numbers = source.numbers.get().expecting((long) count * source.components);
            velocities = k == 0 ? new double[count * d] : velocities;
            int[] into = source.isVector()
                    ? IntStream.range(0, source.components)
                            .map(c -> options.components().contains(c) ? c : -1)
                            .toArray()
                    : new int[] {options.components().get(k)};
            for (int at = 0; at < velocities.length; at += d) {
                for (int c : into) {
                    double value = numbers.next();
                    if (c >= 0) {
                        velocities[at + c] = value;
                    }
                }
            }
        }
        return velocities;
    }

    private static double[] withoutZ(double[] positions) {
        double[] plane = new double[positions.length / 3 * 2];
        Arrays.setAll(plane, k -> positions[k / 2 * 3 + k % 2]);
        return plane;
    }

    /** The vector that was asked for, or the one named like a velocity, or the only one, or else scalars by name. */
    private List<Array> velocity(DataOptions options, Notes notes) {
        if (options.scalar() != null) {
            List<Array> scalars =
                    arrays.stream().filter(array -> array.components == 1).toList();
            return List.of(scalars.get(
                    options.columns().isEmpty()
                            ? names(scalars)
                                    .scalar(
                                            options.scalar(),
                                            IntStream.range(0, scalars.size())
                                                    .boxed()
                                                    .toList())
                            : names(scalars)
                                    .column(
                                            "the pressure",
                                            options.columns().get(options.dimension()),
                                            scalars.size())));
        }
        String wanted = options.array();
        Predicate<String> named = name -> wanted == null ? name.matches(VELOCITY) : name.equals(wanted);
        for (boolean ofCells : new boolean[] {false, true}) {
            List<Array> found = select(ofCells, array -> array.isVector() && named.test(array.name));
            if (found.size() == 1) {
                return found;
            }
        }
        for (boolean ofCells : wanted == null ? new boolean[] {false, true} : new boolean[0]) {
            List<Array> vectors = select(ofCells, Array::isVector);
            if (vectors.size() == 1 && !vectors.get(0).name.matches(OTHER_VECTORS)) {
                notes.accept("its only vector, " + Text.quote(vectors.get(0).name) + ", is taken as the velocity");
                return vectors;
            }
            Optional<List<Array>> components = components(scalars(ofCells), options);
            if (components.isPresent()) {
                return components.get();
            }
        }
        List<Array> vectors = arrays.stream().filter(Array::isVector).toList();
        throw new InputException(
                vectors.isEmpty()
                        ? "has no vector, and no scalars named like u and v, among its point and cell data"
                                + (arrays.isEmpty()
                                        ? ""
                                        : ", which are: " + names(arrays).describe())
                        : "set target.array to one of the vectors in its point or cell data, which are: "
                                + names(vectors).describe());
    }

    private static Optional<List<Array>> components(List<Array> scalars, DataOptions options) {
        List<List<Integer>> found =
                options.components().stream().map(names(scalars)::velocities).toList();
        return found.stream().allMatch(one -> one.size() == 1)
                ? Optional.of(found.stream().map(one -> scalars.get(one.get(0))).toList())
                : Optional.empty();
    }

    private void dropFlagged(Samples samples, boolean ofCells, DataOptions options, Notes notes) {
        List<Array> scalars = scalars(ofCells);
        Header names = names(scalars);
        names.notePressure(notes);
        samples.dropUnless(i -> true);
        for (int k : names.matching("vtkghosttype")) {
            double[] ghost = flag(scalars.get(k), samples.count());
            samples.dropUnless(i -> ((int) ghost[i] & (ofCells ? HIDDEN_CELL : HIDDEN_POINT)) == 0);
        }
        Flags.of(names, scalars.size(), List.of(), options)
                .apply(k -> flag(scalars.get(k), samples.count()), samples, notes);
    }

    /** As VTK does, this passes over values beyond the last point. */
    private static double[] flag(Array array, int count) {
        Numbers all = array.numbers.get();
        return new Numbers(array.name, Math.min(all.count(), count), all.values())
                .expecting(count)
                .toArray();
    }

    private List<Array> scalars(boolean ofCells) {
        return select(ofCells, array -> array.components == 1);
    }

    private List<Array> select(boolean ofCells, Predicate<Array> test) {
        return arrays.stream()
                .filter(array -> array.ofCells == ofCells && test.test(array))
                .toList();
    }

    private static Header names(List<Array> arrays) {
        return new Header(arrays.stream().map(Array::name).toList());
    }
}
