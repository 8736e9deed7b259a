package brinkopt.io.data.formats;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Base64;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/** Decodes the arrays of a VTK XML file: as text, in Base64 or raw, inline or appended, plain or compressed. */
final class VtkXmlArrays {
    /** Base64 is decoded in pieces of this many characters, a multiple of four. */
    private static final int PIECE = 1 << 12;

    private final ByteInput in;
    private final int appended;
    private final boolean raw;
    private final ByteOrder order;
    private final NumberType headerType;
    private final String compressor;

    VtkXmlArrays(Element root, @Nullable Element appendedData, ByteInput in) {
        this.in = in;
        appended = appendedData == null ? -1 : XmlOutline.textOf(appendedData);
        raw = appendedData != null && appendedData.getAttribute("encoding").equals("raw");
        order = root.getAttribute("byte_order").equals("BigEndian") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        headerType = root.getAttribute("header_type").equals("UInt64") ? NumberType.UINT64 : NumberType.UINT32;
        compressor = root.getAttribute("compressor");
    }

    Numbers open(Element array) {
        String name = array.getAttribute("Name");
        String format = array.getAttribute("format");
        boolean inline = !format.equals("appended");
        in.seek(inline ? XmlOutline.textOf(array) : appended < 0 ? -1 : appended + offset(array));
        if (format.equals("ascii")) {
            int start = in.position();
            long count = 0;
            while (!in.word().isEmpty()) {
                count++;
            }
            return Numbers.ofText(name, in.seek(start), count);
        }
        NumberType type = NumberType.of(name, array.getAttribute("type"));
        long available = in.remaining();
        InputStream bytes = raw && !inline ? in : new Pieces(this::nextBase64);
        if (!compressor.isEmpty()) {
            return decompressed(name, bytes, available, type);
        }
        double length = header(name, bytes, 1).next();
        if (length > (double) available) {
            throw Numbers.damaged(name);
        }
        return Numbers.ofBytes(name, bytes, type, order, (long) length / type.bytes);
    }

    private static long offset(Element array) {
        double offset = VtkXmlReader.numbers(array, "offset", 0)[0];
        return offset < 0 ? Integer.MAX_VALUE : (int) offset;
    }

    private Numbers header(String name, InputStream bytes, long count) {
        return Numbers.ofBytes(name, bytes, headerType, order, count);
    }

    /** The header has the number of blocks, their plain size, that of a shorter last one, and each packed size. */
    private Numbers decompressed(String name, InputStream bytes, long available, NumberType type) {
        Compressor method = Compressor.named(compressor);
        double[] counts = header(name, bytes, 3).toArray();
        if (counts[0] * headerType.bytes > (double) available) {
            throw Numbers.damaged(name);
        }
        int[] packed = header(name, bytes, (long) counts[0]).toIntegers();
        int[] plain = new int[packed.length];
        Arrays.setAll(plain, k -> (int) counts[k == packed.length - 1 && counts[2] > 0 ? 2 : 1]);
        for (int k = 0; k < packed.length; k++) {
            if (plain[k] > Math.min(Compressor.MAX_BLOCK, (long) method.bestRatio * packed[k])) {
                throw Numbers.damaged(name);
            }
        }
        if (Arrays.stream(packed).asLongStream().sum() > available) {
            throw Numbers.damaged(name);
        }
        int[] next = {0};
        InputStream blocks = new Pieces(() -> {
            int block = next[0]++;
            if (block >= packed.length) {
                throw new EOFException();
            }
            return method.decompress(bytes.readNBytes(packed[block]), plain[block]);
        });
        return Numbers.ofBytes(
                name, blocks, type, order, Arrays.stream(plain).asLongStream().sum() / type.bytes);
    }

    /** A piece ends at padding, since writers differ on whether the header and the data are encoded together. */
    private byte[] nextBase64() throws IOException {
        byte[] characters = new byte[PIECE];
        int count = 0;
        while (count < PIECE && (count % 4 > 0 || count == 0 || characters[count - 1] != '=')) {
            int next = in.read();
            if (next < 0 || next == '<') {
                in.seek(-1);
                break;
            }
            characters[count] = (byte) next;
            count += next > ' ' ? 1 : 0;
        }
        if (count == 0) {
            throw new EOFException();
        }
        try {
            return Base64.getDecoder().decode(Arrays.copyOf(characters, count));
        } catch (IllegalArgumentException e) {
            throw new IOException(e);
        }
    }

    /** Gives the next piece of a stream, and fails at its end. */
    private interface Source {
        byte[] next() throws IOException;
    }

    /** The pieces of a source, one after the other. */
    private static final class Pieces extends InputStream {
        private final Source source;
        private byte[] piece = new byte[0];
        private int taken;

        Pieces(Source source) {
            this.source = source;
        }

        @Override
        public int read() throws IOException {
            return readNBytes(1)[0] & 0xFF;
        }

        @Override
        public int read(byte[] into, int at, int length) throws IOException {
            while (length > 0 && taken == piece.length) {
                piece = source.next();
                taken = 0;
            }
            int count = Math.min(length, piece.length - taken);
            System.arraycopy(piece, taken, into, at, count);
            taken += count;
            return count;
        }
    }
}
