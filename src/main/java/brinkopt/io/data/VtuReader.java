package brinkopt.io.data;

import brinkopt.error.InputException;
import brinkopt.mesh.Box;
import brinkopt.runtime.Text;
import brinkopt.sparse.Kernels;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** Reads a velocity from the point data of a VTK unstructured grid. */
final class VtuReader {
    /** The VTK types of the linear and the quadratic simplex, by dimension. */
    private static final int[][] SIMPLICES = {{5, 22}, {10, 24}};

    private static final String VELOCITY = "(?i)velocity|u";
    private static final String OTHER_VECTORS = "(?is).*(vorticity|normal|grad|force|displacement|stress|adjoint).*";

    /** A mesh this thin is a plane that was stored in single precision. */
    static final double FLAT = 1e-6;

    private VtuReader() {}

    static Samples read(byte[] bytes, DataOptions options, Consumer<String> notes) {
        String text = new String(bytes, StandardCharsets.ISO_8859_1);
        int appended = text.indexOf("<AppendedData");
        int data = appended < 0 ? -1 : text.indexOf('_', appended);
        // Appended data need not be valid XML, so the document is closed before them.
        Element root = parse(
                data < 0
                        ? bytes
                        : (text.substring(0, data) + "</AppendedData></VTKFile>")
                                .getBytes(StandardCharsets.ISO_8859_1));
        List<Element> pieces = below(root, "Piece");
        if (!root.getAttribute("type").equals("UnstructuredGrid") || pieces.size() != 1) {
            throw new InputException(
                    "is not an unstructured grid in one piece; in ParaView apply Merge Blocks and save as .vtu");
        }
        boolean raw = below(root, "AppendedData").stream()
                .anyMatch(section -> section.getAttribute("encoding").equals("raw"));
        VtuArrays arrays = new VtuArrays(root, bytes, data + 1, raw);
        Element piece = pieces.get(0);
        int d = options.dimension();
        double[] points = arrays.read(named(piece, "Points", name -> true, "points"));
        Element velocity = velocity(piece, options.array());
        if (options.array() == null && !velocity.getAttribute("Name").matches(VELOCITY)) {
            notes.accept(
                    "its only vector, " + Text.quote(velocity.getAttribute("Name")) + ", is taken as the velocity");
        }
        int components = velocity.getAttribute("NumberOfComponents").equals("2") ? 2 : 3;
        double[] velocities = arrays.read(velocity);
        int count = points.length / 3;
        if (components < d
                || velocities.length != count * components
                || !(Kernels.PLAIN.largest(points, 0, points.length) <= Double.MAX_VALUE)) {
            throw new InputException("the array " + Text.quote(velocity.getAttribute("Name")) + " does not give " + d
                    + " components at each of " + count + " finite points");
        }
        Box box = Box.around(3, Arrays.copyOf(points, 3 * count));
        if (d == 2 && box.side(2) > FLAT * box.longestSide()) {
            throw new InputException("its points do not lie in a plane z = constant, and the mesh is 2D; take a slice");
        }
        for (int k = 0; k < velocities.length; k++) {
            velocities[k] = options.components().contains(k % components) ? velocities[k] : 0;
        }
        Samples samples =
                withCells(piece, arrays, new Samples(d, leading(points, 3, d), leading(velocities, components, d)));
        List<Element> scalars = arraysIn(piece, "PointData").stream()
                .filter(array -> array.getAttribute("NumberOfComponents").matches("1?"))
                .toList();
        Header names = new Header(
                scalars.stream().map(array -> array.getAttribute("Name")).toList());
        samples.dropUnless(
                Flags.of(names, scalars.size(), options).test(k -> Arrays.copyOf(arrays.read(scalars.get(k)), count)));
        return samples;
    }

    private static Element parse(byte[] xml) {
        try {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            factory.setAttribute("jdk.xml.maxElementDepth", "100");
            DocumentBuilder builder = factory.newDocumentBuilder();
            builder.setErrorHandler(new DefaultHandler());
            return builder.parse(new ByteArrayInputStream(xml)).getDocumentElement();
        } catch (SAXException | IOException | ParserConfigurationException e) {
            String line = e instanceof SAXParseException at ? "line " + at.getLineNumber() + ": " : "";
            throw new InputException(line + "is not valid XML: " + e.getMessage(), e);
        }
    }

    /** The array that was asked for, or the one named like a velocity, or the only vector. */
    private static Element velocity(Element piece, @Nullable String wanted) {
        List<Element> vectors = arraysIn(piece, "PointData").stream()
                .filter(array -> array.getAttribute("NumberOfComponents").matches("[23]"))
                .toList();
        List<Element> found = vectors.stream()
                .filter(array -> wanted == null
                        ? (vectors.size() == 1 && !array.getAttribute("Name").matches(OTHER_VECTORS))
                                || array.getAttribute("Name").matches(VELOCITY)
                        : array.getAttribute("Name").equals(wanted))
                .toList();
        if (found.size() != 1) {
            throw new InputException("set target.array to one of the vectors in its point data, which are: "
                    + (vectors.isEmpty()
                            ? "none; in ParaView apply Cell Data to Point Data"
                            : vectors.stream()
                                    .limit(20)
                                    .map(array -> Text.quote(array.getAttribute("Name")))
                                    .collect(Collectors.joining(", "))));
        }
        return found.get(0);
    }

    /** The samples with the file's cells, if those are all simplices of one kind. Otherwise they stay bare points. */
    private static Samples withCells(Element piece, VtuArrays arrays, Samples points) {
        int d = points.dimension();
        double[] types = arraysIn(piece, "Cells").isEmpty()
                ? new double[0]
                : arrays.read(named(piece, "Cells", "types"::equals, "cell types"));
        for (int order = 0; order < 2 && types.length > 0; order++) {
            int type = SIMPLICES[d - 2][order];
            if (Arrays.stream(types).allMatch(one -> one == type)) {
                int nodes = order == 0 ? d + 1 : (d + 1) * (d + 2) / 2;
                int[] cells = Arrays.stream(arrays.read(named(piece, "Cells", "connectivity"::equals, "connectivity")))
                        .mapToInt(k -> (int) k)
                        .toArray();
                if (cells.length != (long) nodes * types.length
                        || Arrays.stream(cells).anyMatch(k -> k < 0 || k >= points.count())) {
                    throw new InputException("its connectivity does not fit its cells and points");
                }
                return new Samples(d, points.positions(), points.velocities(), cells, nodes);
            }
        }
        return points;
    }

    private static double[] leading(double[] tuples, int components, int kept) {
        return IntStream.range(0, tuples.length / components * kept)
                .mapToDouble(k -> tuples[k / kept * components + k % kept])
                .toArray();
    }

    private static Element named(Element piece, String section, Predicate<String> name, String what) {
        return arraysIn(piece, section).stream()
                .filter(array -> name.test(array.getAttribute("Name")))
                .findFirst()
                .orElseThrow(() -> new InputException("has no " + what));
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
