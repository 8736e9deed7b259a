package brinkopt.report;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.function.IntUnaryOperator;
import java.util.zip.CRC32;
import java.util.zip.Deflater;

/** Images with a palette. ImageIO would not filter their rows, which halves the size of a smooth field. */
final class Png {
    private static final byte[] SIGNATURE = {(byte) 0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};
    /** Eight bits a pixel, a palette, and the only compression, filtering and order that there are. */
    private static final byte[] FORMAT = {8, 3, 0, 0, 0};
    /** The filter that stores a row less the row above. */
    private static final byte UP = 2;
    /** Higher levels take several times as long, and save a tenth. */
    private static final int COMPRESSION = 4;

    private Png() {}

    /** A data URL. The function gives each pixel's place in the palette, row by row from the top. */
    static String link(int columns, int rows, int[] palette, IntUnaryOperator shade) {
        byte[] lines = new byte[(columns + 1) * rows];
        int[] above = new int[columns];
        for (int row = 0, at = 0; row < rows; row++) {
            lines[at++] = UP;
            for (int column = 0; column < columns; column++) {
                int here = shade.applyAsInt(row * columns + column);
                lines[at++] = (byte) (here - above[column]);
                above[column] = here;
            }
        }
        ByteBuffer colours = ByteBuffer.allocate(3 * palette.length);
        for (int colour : palette) {
            colours.put((byte) (colour >> 16)).putShort((short) colour);
        }
        ByteBuffer header = ByteBuffer.allocate(2 * Integer.BYTES + FORMAT.length);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.writeBytes(SIGNATURE);
        out.writeBytes(
                chunk("IHDR", header.putInt(columns).putInt(rows).put(FORMAT).array()));
        out.writeBytes(chunk("PLTE", colours.array()));
        out.writeBytes(chunk("IDAT", deflate(lines)));
        out.writeBytes(chunk("IEND", new byte[0]));
        return "data:image/png;base64," + Base64.getEncoder().encodeToString(out.toByteArray());
    }

    private static byte[] chunk(String type, byte[] content) {
        ByteBuffer chunk = ByteBuffer.allocate(content.length + 3 * Integer.BYTES);
        chunk.putInt(content.length)
                .put(type.getBytes(StandardCharsets.US_ASCII))
                .put(content);
        CRC32 sum = new CRC32();
        sum.update(chunk.array(), Integer.BYTES, chunk.position() - Integer.BYTES);
        return chunk.putInt((int) sum.getValue()).array();
    }

    private static byte[] deflate(byte[] bytes) {
        Deflater deflater = new Deflater(COMPRESSION);
        deflater.setInput(bytes);
        deflater.finish();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        byte[] buffer = new byte[1 << 13];
        while (!deflater.finished()) {
            out.write(buffer, 0, deflater.deflate(buffer));
        }
        deflater.end();
        return out.toByteArray();
    }
}
