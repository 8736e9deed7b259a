package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.runtime.Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.zip.InflaterInputStream;
import net.jpountz.lz4.LZ4Exception;
import net.jpountz.lz4.LZ4Factory;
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
                // The decoder in plain Java checks every bound, and loads no native code.
                requireWhole(LZ4Factory.safeInstance().safeDecompressor().decompress(packed, plain) == length);
            } catch (LZ4Exception | IndexOutOfBoundsException e) {
                throw new IOException(e);
            }
            return plain;
        }
        InputStream source = new ByteArrayInputStream(packed);
        try (InputStream in = this == ZLIB
                ? new InflaterInputStream(source)
                : new SingleXZInputStream(source, LZMA_MEMORY, BasicArrayCache.getInstance())) {
            requireWhole(in.readNBytes(plain, 0, length) == length && in.read() < 0);
        }
        return plain;
    }

    private static void requireWhole(boolean whole) throws IOException {
        if (!whole) {
            throw new IOException("a block of another length");
        }
    }
}
