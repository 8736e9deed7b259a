package brinkopt.io.data;

import brinkopt.error.InputException;
import brinkopt.runtime.Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.InflaterInputStream;
import org.tukaani.xz.BasicArrayCache;
import org.tukaani.xz.SingleXZInputStream;

/** The compressors of VTK's XML files. */
enum Compressor {
    ZLIB(1100),
    LZ4(256),
    LZMA(7100);

    /** VTK writes blocks of 32 kB, but other programs write an array as one. */
    static final int MAX_BLOCK = 1_000_000_000;

    /** In kB. The strongest preset has a dictionary of 64 MB. */
    private static final int LZMA_MEMORY = 70_000;

    /** The method shrinks nothing by more than this, so a larger claim is damage. */
    final int bestRatio;

    Compressor(int bestRatio) {
        this.bestRatio = bestRatio;
    }

    static Compressor named(String name) {
        return Arrays.stream(values())
                .filter(method -> name.equalsIgnoreCase("vtk" + method + "DataCompressor"))
                .findFirst()
                .orElseThrow(() -> new InputException(
                        "is compressed with " + Text.quote(name) + "; save it with ZLib or without compression"));
    }

    /** Fails unless the block gives exactly so many bytes. */
    byte[] decompress(byte[] packed, int length) throws IOException {
        byte[] plain = new byte[length];
        if (this == LZ4) {
            try {
                expandLz4(ByteBuffer.wrap(packed).order(ByteOrder.LITTLE_ENDIAN), plain);
            } catch (BufferUnderflowException | IndexOutOfBoundsException e) {
                throw new IOException(e);
            }
            return plain;
        }
        InputStream source = new ByteArrayInputStream(packed);
        try (InputStream in = this == ZLIB
                ? new InflaterInputStream(source)
                : new SingleXZInputStream(source, LZMA_MEMORY, BasicArrayCache.getInstance())) {
            if (in.readNBytes(plain, 0, length) < length || in.read() >= 0) {
                throw new IOException("a block of another length");
            }
        }
        return plain;
    }

    /** Each sequence is a token, literal bytes and, but for the last, a copy of at least four earlier bytes. */
    private static void expandLz4(ByteBuffer in, byte[] out) throws IOException {
        int at = 0;
        while (true) {
            int token = in.get() & 0xFF;
            int literals = lz4Length(token >> 4, in);
            in.get(out, at, literals);
            at += literals;
            if (at == out.length && !in.hasRemaining()) {
                return;
            }
            int distance = in.getShort() & 0xFFFF;
            long end = 4L + at + lz4Length(token & 0xF, in);
            if (distance == 0) {
                throw new IOException("a copy from nowhere");
            }
            for (; at < end; at++) {
                out[at] = out[at - distance];
            }
        }
    }

    /** A full half byte, and each full byte after it, says that another follows. */
    private static int lz4Length(int half, ByteBuffer in) {
        int length = half;
        for (int more = half == 0xF ? 0xFF : 0; more == 0xFF && length <= MAX_BLOCK; length += more) {
            more = in.get() & 0xFF;
        }
        return length;
    }
}
