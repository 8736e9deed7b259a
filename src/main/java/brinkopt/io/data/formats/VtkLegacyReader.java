package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.InputFiles;
import brinkopt.runtime.IntList;
import brinkopt.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads VTK's legacy files up to version 5.1, as text or binary. One pass finds the arrays and reads none. */
final class VtkLegacyReader {
    static final Pattern SIGNATURE = Pattern.compile("(?i)\\A\\W*+.{0,20}vtk\\W++DataFile");

    /** The bytes of a name that are no plain letters, in hexadecimal. */
    private static final Pattern ESCAPES = Pattern.compile("(?:%\\p{XDigit}{2})++");

    /** Far more than any program writes. */
    private static final int MAX_ARRAYS = 100_000;

    /** The keywords that list cells, in the order of the cell data. */
    private static final List<String> CELL_LISTS = List.of("CELLS", "VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS");

    /** The components of the attributes that have only a name and a type. */
    private static final Map<String, Integer> ATTRIBUTES = Map.of(
            "VECTORS",
            3,
            "NORMALS",
            3,
            "TENSORS",
            9,
            "TENSORS6",
            6,
            "GLOBAL_IDS",
            1,
            "PEDIGREE_IDS",
            1,
            "EDGE_FLAGS",
            1);

    /** VTK's polyhedron, which lists faces and not points. */
    private static final int POLYHEDRON = 42;

    private final VtkLegacyInput in;
    private final Map<String, Supplier<Numbers>> coordinates = new HashMap<>();
    private final Map<String, Supplier<Unstructured.Cells>> cells = new HashMap<>();
    private final List<VtkDataset.Array> arrays = new ArrayList<>();
    private final int[] sizes = new int[3];
    private final double[] first = new double[3];
    private final double[] origin = new double[3];
    private final double[] spacing = {1, 1, 1};
    private final double[] direction = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    private Supplier<int[]> types = () -> new int[0];
    private String dataset = "";
    private boolean ofCells;
    /** Of the point data or the cell data that are being read; negative before those. */
    private long tuples = -1;

    private VtkLegacyReader(VtkLegacyInput in) {
        this.in = in;
    }

    static VtkDataset read(ByteInput bytes) {
        VtkLegacyInput in = new VtkLegacyInput(bytes);
        VtkLegacyReader reader = new VtkLegacyReader(in);
        while (in.hasMore()) {
            reader.readSection(in.keyword());
        }
        return new VtkDataset(reader.geometry(), reader.arrays);
    }

    private void readSection(String keyword) {
        switch (keyword) {
            case "DATASET" -> dataset = in.keyword();
            case "DIMENSIONS" -> Arrays.setAll(sizes, axis -> in.count());
            case "EXTENT" ->
                Arrays.setAll(sizes, axis -> {
                    first[axis] = in.number();
                    return (int) (in.number() - first[axis] + 1);
                });
            case "ORIGIN" -> Arrays.setAll(origin, axis -> in.number());
            case "SPACING", "ASPECT_RATIO" -> Arrays.setAll(spacing, axis -> in.number());
            case "DIRECTION" -> Arrays.setAll(direction, k -> in.number());
            case "POINTS" -> coordinates.put(keyword, in.values(keyword, 3, in.count(), in.name()));
            case "X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES" ->
                coordinates.put(keyword, in.values(keyword, 1, in.count(), in.name()));
            case "CELL_TYPES" -> {
                Supplier<Numbers> listed = in.values(keyword, 1, in.count(), "int");
                types = () -> listed.get().toIntegers();
            }
            case "POINT_DATA", "CELL_DATA" -> {
                ofCells = keyword.equals("CELL_DATA");
                tuples = in.count();
            }
            case "FIELD" -> readField();
            default -> {
                if (CELL_LISTS.contains(keyword)) {
                    readCells(keyword);
                } else {
                    readAttribute(keyword);
                }
            }
        }
    }

    private void readAttribute(String keyword) {
        String colour = in.isBinary() ? "unsigned_char" : "float";
        switch (tuples < 0 ? "" : keyword) {
            case "SCALARS" -> {
                String name = in.name();
                String type = in.name();
                int components = in.endsLine() ? 1 : in.count();
                if (in.nextIs("LOOKUP_TABLE")) {
                    in.name();
                    in.name();
                }
                add(name, components, tuples, type);
            }
            case "COLOR_SCALARS" -> add(in.name(), in.count(), tuples, colour);
            case "TEXTURE_COORDINATES" -> in.values(in.name(), in.count(), tuples, in.name());
            case "LOOKUP_TABLE" -> in.values(in.name(), 4, in.count(), colour);
            default -> {
                Integer components = ATTRIBUTES.get(keyword);
                if (components == null || tuples < 0) {
                    throw in.error(
                            "expected a keyword but found " + Text.quote(keyword) + "; a count above may be wrong");
                }
                add(in.name(), components, tuples, in.name());
            }
        }
    }

    private void readField() {
        in.name();
        for (int left = in.count(); left > 0; left--) {
            String name = in.name();
            if (!name.equals("NULL_ARRAY")) {
                add(name, in.count(), in.count(), in.name());
            }
        }
    }

    /** Up to version 4.2 each cell is its count and its points. Since then there are offsets, from zero, and points. */
    private void readCells(String keyword) {
        int count = in.count();
        int size = in.count();
        if (in.nextIs("OFFSETS")) {
            Supplier<Numbers> offsets = in.values(in.keyword(), 1, count, in.name());
            Supplier<Numbers> nodes = in.values(in.keyword(), 1, size, in.name());
            cells.put(
                    keyword,
                    () -> new Unstructured.Cells(
                            nodes.get().toIntegers(),
                            Arrays.stream(offsets.get().toIntegers()).skip(1).toArray()));
        } else {
            Supplier<Numbers> counted = in.values(keyword, 1, size, "int");
            cells.put(keyword, () -> counted(counted.get().toIntegers()));
        }
    }

    private static Unstructured.Cells counted(int[] list) {
        IntList nodes = new IntList(list.length);
        IntList ends = new IntList();
        for (int at = 0; at < list.length; at += 1 + list[at]) {
            if (list[at] < 0 || list[at] >= list.length - at) {
                throw Unstructured.misfit();
            }
            nodes.addAll(Arrays.copyOfRange(list, at + 1, at + 1 + list[at]));
            ends.add(nodes.size());
        }
        return new Unstructured.Cells(nodes.toArray(), ends.toArray());
    }

    private void add(String encoded, int components, long count, String type) {
        String name = ESCAPES.matcher(encoded)
                .replaceAll(bytes -> Matcher.quoteReplacement(
                        InputFiles.decode(HexFormat.of().withPrefix("%").parseHex(bytes.group()))));
        Supplier<Numbers> numbers = in.values(name, components, count, type);
        if (arrays.size() == MAX_ARRAYS) {
            throw in.error("there are more than the limit of " + MAX_ARRAYS + " arrays");
        }
        if (tuples >= 0) {
            arrays.add(new VtkDataset.Array(name, components, ofCells, numbers));
        }
    }

    private Geometry geometry() {
        return switch (dataset) {
            case "STRUCTURED_POINTS" -> Lattice.image(sizes, first, origin, spacing, direction);
            case "STRUCTURED_GRID" -> Lattice.curvilinear(sizes, listed("POINTS"));
            case "RECTILINEAR_GRID" ->
                Lattice.rectilinear(
                        sizes,
                        Stream.of("X", "Y", "Z")
                                .map(axis -> listed(axis + "_COORDINATES"))
                                .toList());
            case "UNSTRUCTURED_GRID", "POLYDATA" -> new Unstructured(listed("POINTS"), this::cellLists, types);
            default ->
                throw new InputException(
                        "its DATASET is " + Text.quote(dataset) + ", which is no grid or polygonal data");
        };
    }

    private List<Unstructured.Cells> cellLists() {
        if (Arrays.stream(types.get()).anyMatch(type -> type == POLYHEDRON)) {
            throw new InputException("has cell data on polyhedra; save it as .vtu");
        }
        return CELL_LISTS.stream()
                .flatMap(keyword -> Stream.ofNullable(cells.get(keyword)))
                .map(Supplier::get)
                .toList();
    }

    private Supplier<Numbers> listed(String keyword) {
        Supplier<Numbers> numbers = coordinates.get(keyword);
        if (numbers == null) {
            throw new InputException("has no " + keyword);
        }
        return numbers;
    }
}
