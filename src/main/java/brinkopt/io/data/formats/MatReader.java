package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.runtime.Memory;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.zip.InflaterInputStream;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.Cell;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Struct;

/** Reads the real arrays of a MATLAB file of version 5, also those in structures and in cells of frames. */
final class MatReader {
    /** Of structures within structures. */
    static final int MAX_DEPTH = 8;

    private static final int HEADER = 128;
    private static final int COMPRESSED = 15;

    private MatReader() {}

    static boolean isOne(String start) {
        return start.startsWith("MATLAB") && (start.startsWith("IM", HEADER - 2) || start.startsWith("MI", HEADER - 2));
    }

    static List<NamedArray> arrays(Path file) throws IOException {
        List<NamedArray> arrays = new ArrayList<>();
        try {
            ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file));
            requireRoom(bytes.duplicate()
                    .order(bytes.get(HEADER - 2) == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN));
            for (MatFile.Entry entry : Mat5.newReader(Sources.wrap(bytes))
                    .disableSubsystemProcessing()
                    .readMat()
                    .getEntries()) {
                add(entry.getName(), entry.getValue(), 0, arrays);
            }
            return arrays;
        } catch (InputException e) {
            throw e;
        } catch (IOException | RuntimeException | OutOfMemoryError | StackOverflowError e) {
            throw new InputException("is a MATLAB file that is damaged, cut short or too large for the memory", e);
        }
    }

    /** The library unpacks every variable, so their sizes are looked at first. */
    private static void requireRoom(ByteBuffer bytes) throws IOException {
        long total = 0;
        for (long at = HEADER; at + 2 * Integer.BYTES <= bytes.limit(); ) {
            int start = (int) at + 2 * Integer.BYTES;
            long size = Integer.toUnsignedLong(bytes.getInt(start - Integer.BYTES));
            if (size > bytes.limit() - start) {
                throw new EOFException();
            }
            long unpacked = size;
            if (bytes.getInt((int) at) == COMPRESSED) {
                try (InputStream in = new InflaterInputStream(
                        new ByteArrayInputStream(bytes.array(), bytes.arrayOffset() + start, (int) size))) {
                    unpacked = Integer.toUnsignedLong(ByteBuffer.wrap(in.readNBytes(2 * Integer.BYTES))
                            .order(bytes.order())
                            .getInt(Integer.BYTES));
                }
            }
            total += unpacked;
            if (total > Formats.MAX_BYTES) {
                throw new InputException(
                        "unpacks to more than the limit of " + Memory.describe((double) Formats.MAX_BYTES));
            }
            at = start + size;
        }
    }

    private static void add(String name, Array value, int depth, List<NamedArray> arrays) {
        if (value instanceof Struct struct && depth < MAX_DEPTH) {
            for (String field : struct.getFieldNames()) {
                if (struct.getNumElements() == 1) {
                    add(field, struct.get(field), depth + 1, arrays);
                } else {
                    frames(field, struct.getNumElements(), k -> struct.get(field, k))
                            .ifPresent(arrays::add);
                }
            }
        } else if (value instanceof Cell cell) {
            frames(name, cell.getNumElements(), cell::get).ifPresent(arrays::add);
        } else {
            numbers(name, value).ifPresent(arrays::add);
        }
        ArrayFlow.requireFew(arrays.size());
    }

    private static Optional<StoredArray> frames(String name, int count, IntFunction<Array> items) {
        return StoredArray.ofFrames(
                name,
                IntStream.range(0, count)
                        .mapToObj(items)
                        .flatMap(item -> numbers(name, item).stream())
                        .toList());
    }

    private static Optional<StoredArray> numbers(String name, Array value) {
        return value instanceof Matrix matrix && !matrix.isComplex() && matrix.getNumElements() > 0
                ? Optional.of(StoredArray.of(name, matrix.getDimensions(), true, () -> matrix::getDouble))
                : Optional.empty();
    }
}
