package brinkopt.io;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;

/** Writes images as NIfTI 1 in single precision, with gzip. */
public final class NiftiWriter {
    private static final int HEADER = 348;
    private static final short FLOAT32 = 16;
    private static final short VECTOR = 1007;

    private NiftiWriter() {}

    /** The values go voxel by voxel, one component after the other. The affine has three rows of four numbers. */
    public static void write(Path file, int[] sizes, int components, double[][] affine, IntToDoubleFunction values) {
        ByteBuffer header = ByteBuffer.allocate(HEADER + Integer.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(HEADER);
        header.position(40);
        IntStream.of(components > 1 ? 5 : 3, sizes[0], sizes[1], sizes[2], 1, components, 1, 1)
                .forEach(size -> header.putShort((short) size));
        header.position(68)
                .putShort(components > 1 ? VECTOR : 0)
                .putShort(FLOAT32)
                .putShort((short) Float.SIZE)
                .position(76)
                .putFloat(1);
        IntStream.range(0, 3)
                .forEach(index -> header.putFloat((float)
                        Arrays.stream(affine).mapToDouble(row -> row[index]).reduce(0, Math::hypot)));
        header.putFloat(108, header.capacity())
                .putFloat(112, 1)
                .putShort(254, (short) 1)
                .position(280);
        Arrays.stream(affine).flatMapToDouble(Arrays::stream).forEach(entry -> header.putFloat((float) entry));
        header.put(344, "n+1".getBytes(StandardCharsets.US_ASCII));
        OutputFiles.write(file, false, out -> {
            GZIPOutputStream packed = new GZIPOutputStream(out, 1 << 16);
            packed.write(header.array());
            ByteBuffer line = ByteBuffer.allocate(Float.BYTES * sizes[0]).order(ByteOrder.LITTLE_ENDIAN);
            for (int k = 0; k < sizes[0] * sizes[1] * sizes[2] * components; k++) {
                if (!line.putFloat((float) values.applyAsDouble(k)).hasRemaining()) {
                    packed.write(line.clear().array());
                }
            }
            packed.finish();
        });
    }
}
