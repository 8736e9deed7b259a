package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Samples;
import brinkopt.sparse.Kernels;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A file of NIfTI 1 or 2: volumes whose first index runs fastest, by frame and then by component.
 *
 * @param sizes along the three indices, and then the frames and the components
 * @param affine three rows of four numbers, from the indices to the position
 */
record NiftiImage(
        Path file,
        ByteInput in,
        ByteOrder order,
        NumberType type,
        long start,
        double slope,
        double intercept,
        int[] sizes,
        double[][] affine) {
    private static final Map<Integer, NumberType> TYPES = Map.of(
            2,
            NumberType.UINT8,
            4,
            NumberType.INT16,
            8,
            NumberType.INT32,
            16,
            NumberType.FLOAT32,
            64,
            NumberType.FLOAT64,
            256,
            NumberType.INT8,
            512,
            NumberType.UINT16,
            768,
            NumberType.UINT32,
            1024,
            NumberType.INT64,
            1280,
            NumberType.UINT64);

    /** Where a version has the fields of its header, and their types. */
    private record Fields(
            int size,
            int datatype,
            int dim,
            int pixdim,
            int offset,
            int slope,
            int codes,
            int quaternion,
            int rows,
            NumberType count,
            NumberType code,
            NumberType place,
            NumberType real) {}

    private static final Fields FIRST = new Fields(
            348,
            70,
            40,
            76,
            108,
            112,
            252,
            256,
            280,
            NumberType.INT16,
            NumberType.INT16,
            NumberType.FLOAT32,
            NumberType.FLOAT32);
    private static final Fields SECOND = new Fields(
            540,
            12,
            16,
            104,
            168,
            176,
            344,
            352,
            400,
            NumberType.INT64,
            NumberType.INT32,
            NumberType.INT64,
            NumberType.FLOAT64);

    static boolean isOne(String start) {
        return start.startsWith("n+1\0", 344) || start.startsWith("n+2\0", 4);
    }

    static NiftiImage of(Path file, ByteInput in) {
        ByteBuffer header = ByteBuffer.wrap(in.take(SECOND.size));
        Fields at = header.get(4) == 'n' && header.get(6) == '2' ? SECOND : FIRST;
        header.order(header.getInt(0) == at.size ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        if (header.limit() < at.size || header.getInt(0) != at.size) {
            throw damaged();
        }
        double[] dim = numbers(header, at.dim, at.count, 8);
        int[] sizes = IntStream.rangeClosed(1, 7)
                .map(k -> k <= dim[0] ? (int) dim[k] : 1)
                .toArray();
        NumberType type = TYPES.get((int) header.getShort(at.datatype));
        if (type == null) {
            throw new InputException(
                    "has voxels of NIfTI's type " + header.getShort(at.datatype) + "; save them as integers or floats");
        }
        if (dim[0] < 1 || dim[0] > 7 || Arrays.stream(sizes).anyMatch(size -> size < 1)) {
            throw damaged();
        }
        if (sizes[5] > 1 || sizes[6] > 1) {
            throw new InputException("has more than the five dimensions of space, time and component");
        }
        Samples.limited(NamedArray.product(Arrays.copyOf(sizes, 3)));
        double start = numbers(header, at.offset, at.place, 1)[0];
        double[][] affine = affine(header, at);
        if (!(start >= at.size
                        && start + NamedArray.product(sizes) * type.bytes
                                <= in.seek(0).remaining())
                || !Arrays.stream(affine).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)) {
            throw damaged();
        }
        double[] scaling = numbers(header, at.slope, at.real, 2);
        boolean scaled = scaling[0] != 0 && Double.isFinite(scaling[0]);
        return new NiftiImage(
                file,
                in,
                header.order(),
                type,
                (long) start,
                scaled ? scaling[0] : 1,
                scaled && Double.isFinite(scaling[1]) ? scaling[1] : 0,
                Arrays.copyOf(sizes, 5),
                affine);
    }

    private static InputException damaged() {
        return new InputException("is a NIfTI file that is damaged or cut short");
    }

    private static double[] numbers(ByteBuffer header, int at, NumberType type, int count) {
        header.position(at);
        return DoubleStream.generate(() -> type.get(header)).limit(count).toArray();
    }

    /** The general one if the file has it, else that of its quaternion, else the voxel's sides. */
    private static double[][] affine(ByteBuffer header, Fields at) {
        double[] codes = numbers(header, at.codes, at.code, 2);
        if (codes[1] > 0) {
            return IntStream.range(0, 3)
                    .mapToObj(row -> numbers(header, at.rows + 4 * row * at.real.bytes, at.real, 4))
                    .toArray(double[][]::new);
        }
        double[] sides = numbers(header, at.pixdim, at.real, 4);
        double[] q = codes[0] > 0 ? numbers(header, at.quaternion, at.real, 6) : new double[6];
        double a = Math.sqrt(Math.max(0, 1 - Kernels.PLAIN.dot(q, 0, q, 0, 3)));
        double[][] affine = new double[3][4];
        for (int i = 0; i < 3; i++) {
            for (int j = 0; j < 3; j++) {
                double turn =
                        2 * q[i] * q[j] + (i == j ? 2 * a * a - 1 : 2 * a * q[3 - i - j] * ((j + 1) % 3 == i ? 1 : -1));
                affine[i][j] = turn
                        * (sides[j + 1] > 0 ? sides[j + 1] : 1)
                        * (j == 2 && codes[0] > 0 && sides[0] < 0 ? -1 : 1);
            }
            affine[i][3] = q[3 + i];
        }
        return affine;
    }

    int voxels() {
        return sizes[0] * sizes[1] * sizes[2];
    }

    int volumes() {
        return sizes[3] * sizes[4];
    }

    void read(int volume, NamedArray.Sink sink) {
        Numbers numbers =
                Numbers.ofBytes("image", in.seek(start + (long) volume * voxels() * type.bytes), type, order, voxels());
        for (int voxel = 0, count = voxels(); voxel < count; voxel++) {
            sink.put(voxel, slope * numbers.next() + intercept);
        }
    }

    /** The step from a voxel to the next along an index. */
    double[] step(int index) {
        return Arrays.stream(affine).mapToDouble(row -> row[index]).toArray();
    }

    boolean hasGridOf(NiftiImage other) {
        // Single precision keeps a position to this share of a step.
        double tolerance = 1e-3 * Kernels.PLAIN.largest(step(0), 0, 3);
        return Arrays.equals(sizes, 0, 3, other.sizes, 0, 3)
                && IntStream.range(0, 12)
                        .allMatch(k -> Math.abs(affine[k / 4][k % 4] - other.affine[k / 4][k % 4]) <= tolerance);
    }
}
