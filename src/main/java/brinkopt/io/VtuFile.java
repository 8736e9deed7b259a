package brinkopt.io;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.function.IntToDoubleFunction;

/** The frame and the arrays of a VTK unstructured grid. */
record VtuFile(OutputStream out) {
    void begin(int points, int cells) throws IOException {
        line("<?xml version=\"1.0\"?>");
        line("<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">");
        line("<UnstructuredGrid>\n<Piece NumberOfPoints=\"" + points + "\" NumberOfCells=\"" + cells + "\">");
    }

    /** All are of one of VTK's types. */
    void cells(int count, int perCell, int type, IntToDoubleFunction points) throws IOException {
        line("<Cells>");
        array("Int32", "connectivity", 1, count * perCell, points);
        array("Int32", "offsets", 1, count, cell -> (cell + 1) * perCell);
        array("UInt8", "types", 1, count, cell -> type);
        line("</Cells>");
    }

    void end() throws IOException {
        line("</Piece>\n</UnstructuredGrid>\n</VTKFile>");
    }

    /** The count of bytes and then the values, as one stream of Base64. */
    void array(String type, String name, int components, int tuples, IntToDoubleFunction values) throws IOException {
        line("<DataArray type=\"" + type + "\" Name=\"" + name + "\""
                + (components > 1 ? " NumberOfComponents=\"" + components + "\"" : "") + " format=\"binary\">");
        int size = type.equals("Float64") ? Double.BYTES : type.equals("Int32") ? Integer.BYTES : 1;
        // A multiple of three, so that a full buffer encodes without padding.
        ByteBuffer buffer = ByteBuffer.allocate(3 << 14).order(ByteOrder.LITTLE_ENDIAN);
        buffer.putLong((long) size * components * tuples);
        for (int k = 0; k < components * tuples; k++) {
            switch (size) {
                case Double.BYTES -> buffer.putDouble(values.applyAsDouble(k));
                case Integer.BYTES -> buffer.putInt((int) values.applyAsDouble(k));
                default -> buffer.put((byte) values.applyAsDouble(k));
            }
            if (!buffer.hasRemaining() || k == components * tuples - 1) {
                ByteBuffer encoded = Base64.getEncoder().encode(buffer.flip());
                Channels.newChannel(out).write(encoded);
                buffer.clear();
            }
        }
        line("\n</DataArray>");
    }

    void line(String text) throws IOException {
        out.write((text + "\n").getBytes(StandardCharsets.US_ASCII));
    }
}
