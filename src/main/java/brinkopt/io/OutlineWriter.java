package brinkopt.io;

import brinkopt.mesh.Outline;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;

/** Writes an outline: closed lines as a table in 2D, and triangles as binary STL in 3D. */
public final class OutlineWriter {
    /** It must not start with "solid", which marks the textual form. */
    private static final String STL_TITLE = "brinkopt: an outline";

    private static final int STL_TITLE_BYTES = 80;
    /** A normal, three corners, and two bytes that are not used. */
    private static final int STL_TRIANGLE_BYTES = 12 * Float.BYTES + 2;

    private OutlineWriter() {}

    public static void write(Path file, Outline outline) {
        if (outline.dimension() == 2) {
            OutputFiles.writeText(file, out -> writeLines(out, outline));
        } else {
            OutputFiles.write(file, false, out -> writeTriangles(out, outline));
        }
    }

    private static void writeLines(Writer out, Outline outline) throws IOException {
        out.write("line,x,y\n");
        double[] coordinates = outline.coordinates();
        int line = 0;
        for (int[] loop : outline.loops()) {
            for (int point : loop) {
                out.write(line + "," + coordinates[2 * point] + "," + coordinates[2 * point + 1] + "\n");
            }
            line++;
        }
    }

    private static void writeTriangles(OutputStream out, Outline outline) throws IOException {
        out.write(Arrays.copyOf(STL_TITLE.getBytes(StandardCharsets.US_ASCII), STL_TITLE_BYTES));
        ByteBuffer bytes = ByteBuffer.allocate(STL_TRIANGLE_BYTES).order(ByteOrder.LITTLE_ENDIAN);
        out.write(bytes.putInt(outline.facetCount()).array(), 0, Integer.BYTES);
        for (int facet = 0; facet < outline.facetCount(); facet++) {
            Vector3D a = corner(outline, facet, 0);
            Vector3D b = corner(outline, facet, 1);
            Vector3D c = corner(outline, facet, 2);
            Vector3D normal = b.subtract(a).crossProduct(c.subtract(a));
            bytes.clear();
            for (Vector3D v : new Vector3D[] {normal.getNorm() > 0 ? normal.normalize() : normal, a, b, c}) {
                bytes.putFloat((float) v.getX()).putFloat((float) v.getY()).putFloat((float) v.getZ());
            }
            out.write(bytes.array());
        }
    }

    private static Vector3D corner(Outline outline, int facet, int corner) {
        return new Vector3D(IntStream.range(0, 3)
                .mapToDouble(axis -> outline.coordinate(facet, corner, axis))
                .toArray());
    }
}
