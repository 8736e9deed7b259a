package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Samples;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** Reads VTK's XML files: .vti, .vtr, .vts, .vtu and .vtp. */
final class VtkXmlReader {
    /** The sections that list cells, in the order of the cell data. */
    private static final List<String> CELL_LISTS = List.of("Cells", "Verts", "Lines", "Polys", "Strips");

    private final String type;
    private final Element dataset;
    private final VtkXmlArrays arrays;

    private VtkXmlReader(Element root, ByteInput in) {
        type = root.getAttribute("type");
        dataset = below(root, type).stream().findFirst().orElseThrow(this::unknownType);
        arrays = new VtkXmlArrays(
                root, below(root, "AppendedData").stream().findFirst().orElse(null), in);
    }

    /** One for each piece. */
    static List<VtkDataset> read(ByteInput in) {
        VtkXmlReader reader = new VtkXmlReader(XmlOutline.read(in), in);
        List<VtkDataset> pieces = below(reader.dataset, "Piece").stream()
                .filter(piece -> !piece.getAttribute("NumberOfPoints").strip().equals("0"))
                .map(reader::piece)
                .toList();
        if (pieces.isEmpty()) {
            throw reader.unknownType();
        }
        Samples.limited(
                pieces.size() == 1
                        ? 0
                        : pieces.stream()
                                .mapToDouble(piece -> piece.geometry().count(false))
                                .sum());
        return pieces;
    }

    private InputException unknownType() {
        return new InputException("is a VTK file of the type " + Text.quote(type)
                + " with no points of its own; in ParaView apply Merge Blocks and save as .vtu");
    }

    private VtkDataset piece(Element piece) {
        return new VtkDataset(
                geometry(piece),
                Stream.of("PointData", "CellData")
                        .flatMap(section -> arraysIn(piece, section).stream()
                                .map(array -> new VtkDataset.Array(
                                        array.getAttribute("Name"),
                                        (int) numbers(array, "NumberOfComponents", 1)[0],
                                        section.equals("CellData"),
                                        () -> arrays.open(array))))
                        .toList());
    }

    private Geometry geometry(Element piece) {
        if (type.equals("UnstructuredGrid") || type.equals("PolyData")) {
            return unstructured(piece);
        }
        if (!List.of("ImageData", "RectilinearGrid", "StructuredGrid").contains(type)) {
            throw unknownType();
        }
        double[] extent = numbers(piece, "Extent", numbers(dataset, "WholeExtent", 0, -1, 0, -1, 0, -1));
        int[] sizes = IntStream.range(0, 3)
                .map(axis -> (int) (extent[2 * axis + 1] - extent[2 * axis] + 1))
                .toArray();
        return switch (type) {
            case "ImageData" ->
                Lattice.image(
                        sizes,
                        new double[] {extent[0], extent[2], extent[4]},
                        numbers(dataset, "Origin", 0, 0, 0),
                        numbers(dataset, "Spacing", 1, 1, 1),
                        numbers(dataset, "Direction", 1, 0, 0, 0, 1, 0, 0, 0, 1));
            case "RectilinearGrid" ->
                Lattice.rectilinear(
                        sizes,
                        IntStream.range(0, 3)
                                .mapToObj(axis -> listed(piece, "Coordinates", axis))
                                .toList());
            default -> Lattice.curvilinear(sizes, listed(piece, "Points", 0));
        };
    }

    private Geometry unstructured(Element piece) {
        Supplier<Numbers> points = listed(piece, "Points", 0);
        double promised = numbers(piece, "NumberOfPoints", -1)[0];
        return new Unstructured(
                promised < 0 ? points : () -> points.get().expecting(3L * Samples.limited(promised)),
                () -> CELL_LISTS.stream()
                        .filter(list -> !below(piece, list).isEmpty())
                        .map(list -> new Unstructured.Cells(
                                integers(piece, list, "connectivity"), integers(piece, list, "offsets")))
                        .toList(),
                () -> integers(piece, "Cells", "types"));
    }

    private Supplier<Numbers> listed(Element piece, String section, int index) {
        List<Element> found = arraysIn(piece, section);
        if (index >= found.size()) {
            throw new InputException("lacks an array of its " + section);
        }
        return () -> arrays.open(found.get(index));
    }

    /** Empty if there is no such array. */
    private int[] integers(Element piece, String section, String name) {
        return arraysIn(piece, section).stream()
                .filter(array -> array.getAttribute("Name").equals(name))
                .findFirst()
                .map(array -> arrays.open(array).toIntegers())
                .orElse(new int[0]);
    }

    /** The numbers of an attribute, which has as many as its default. */
    static double[] numbers(Element element, String attribute, double... absent) {
        String text = element.getAttribute(attribute).strip();
        double[] given =
                Arrays.stream(text.split("\\s++")).mapToDouble(Decimals::parse).toArray();
        if (!text.isEmpty()
                && (given.length != absent.length || !Arrays.stream(given).allMatch(Double::isFinite))) {
            throw new InputException("the " + attribute + " of " + Text.quote(element.getTagName()) + " should be "
                    + (absent.length == 1 ? "a number" : absent.length + " numbers") + ", not " + Text.quote(text));
        }
        return text.isEmpty() ? absent : given;
    }

    private static List<Element> arraysIn(Element piece, String section) {
        return below(piece, section).stream()
                .flatMap(element -> below(element, "DataArray").stream())
                .toList();
    }

    private static List<Element> below(Element element, String tag) {
        NodeList nodes = element.getElementsByTagName(tag);
        return IntStream.range(0, nodes.getLength())
                .mapToObj(k -> (Element) nodes.item(k))
                .toList();
    }
}
