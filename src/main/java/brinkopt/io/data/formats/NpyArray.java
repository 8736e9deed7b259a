package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Samples;
import brinkopt.runtime.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An array in NumPy's format, or a slice of one. Only plain numbers are ever read from it: nothing is unpickled.
 *
 * @param sliceAxis the axis on which one index is fixed, or -1 for the whole array
 */
record NpyArray(String name, Source source, Layout layout, int sliceAxis, int sliceIndex) implements NamedArray {
    static final String MAGIC = "\u0093NUMPY";

    /** NumPy itself refuses a longer header. */
    private static final int MAX_HEADER = 10_000;

    /** NumPy's own limit. */
    private static final int MAX_AXES = 64;

    private static final Pattern TYPE = Pattern.compile("['\"]descr['\"]\\s*+:\\s*+['\"]([<>|=]?)([^'\"]*+)['\"]");
    private static final Pattern FORTRAN = Pattern.compile("['\"]fortran_order['\"]\\s*+:\\s*+(True|False)");
    private static final Pattern SHAPE = Pattern.compile("['\"]shape['\"]\\s*+:\\s*+\\(([\\d\\s,L]*+)\\)");

    /** The bytes of an array, from its start. */
    interface Source {
        InputStream open() throws IOException;

        /** At most so many are there. */
        long size();

        /** Fails if a stream that was read to the array's end was damaged. */
        void verify(InputStream opened) throws IOException;
    }

    /** What the header says. The type is empty for records, and the data start after so many bytes. */
    record Layout(String type, ByteOrder order, boolean fortran, int[] shape, int start) {}

    static NpyArray of(String name, Source source) {
        try (InputStream in = source.open()) {
            String start = new String(in.readNBytes(MAGIC.length() + 2), StandardCharsets.ISO_8859_1);
            if (!start.matches(MAGIC + "[\\x01-\\x03]\\x00")) {
                throw Numbers.damaged(name);
            }
            NumberType count = start.charAt(MAGIC.length()) == 1 ? NumberType.UINT16 : NumberType.UINT32;
            double length =
                    Numbers.ofBytes(name, in, count, ByteOrder.LITTLE_ENDIAN, 1).next();
            String header = new String(in.readNBytes((int) Math.min(length, MAX_HEADER)), StandardCharsets.ISO_8859_1);
            Matcher type = TYPE.matcher(header);
            Matcher fortran = FORTRAN.matcher(header);
            Matcher shape = SHAPE.matcher(header);
            if (header.length() < length || !fortran.find() || !shape.find()) {
                throw Numbers.damaged(name);
            }
            boolean plain = type.find();
            Layout layout = new Layout(
                    plain ? type.group(2) : "",
                    plain && type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN,
                    fortran.group(1).equals("True"),
                    Pattern.compile("\\d++")
                            .matcher(shape.group(1))
                            .results()
                            .limit(MAX_AXES)
                            .mapToInt(size -> (int) Decimals.parse(size.group()))
                            .toArray(),
                    start.length() + count.bytes + header.length());
            return new NpyArray(name, source, layout, -1, 0);
        } catch (IOException e) {
            throw Numbers.damaged(name, e);
        }
    }

    @Override
    public NamedArray slice(int axis, int index) {
        return sliceAxis < 0
                ? new NpyArray(name, source, layout, axis, index)
                : StoredArray.of(this).slice(axis, index);
    }

    @Override
    public int[] shape() {
        return NamedArray.without(sliceAxis, layout.shape);
    }

    /** Once it is sure that the file can hold them. */
    @Override
    public int count() {
        if (NamedArray.product(layout.shape) * type().bytes + layout.start > (double) source.size()) {
            throw new InputException("the array " + describe() + " promises more than the file holds");
        }
        return Samples.limited(NamedArray.product(shape()));
    }

    private NumberType type() {
        return NumberType.named(layout.type)
                .orElseThrow(() -> new InputException("the array " + Text.quote(name) + " holds "
                        + (layout.type.startsWith("O")
                                ? "Python objects, which are never unpickled"
                                : layout.type.isEmpty() ? "records" : "the type " + Text.quote(layout.type))
                        + "; save plain arrays of floats or integers, as in numpy.savez(file, x=x, y=y, u=u, v=v)"));
    }

    @Override
    public void read(Sink sink) {
        int[] sizes = layout.shape;
        int[] strides = new int[sizes.length];
        for (int axis = sizes.length - 1, stride = 1; axis >= 0; axis--) {
            strides[axis] = axis == sliceAxis ? 0 : stride;
            stride *= axis == sliceAxis ? 1 : sizes[axis];
        }
        long total = (long) count() * (sliceAxis < 0 ? 1 : sizes[sliceAxis]);
        try (InputStream in = source.open()) {
            in.skipNBytes(layout.start);
            Numbers numbers = Numbers.ofBytes(name, in, type(), layout.order, total);
            int[] at = new int[sizes.length];
            int index = 0;
            for (long k = 0; k < total; k++) {
                double value = numbers.next();
                if (sliceAxis < 0 || at[sliceAxis] == sliceIndex) {
                    sink.put(index, value);
                }
                // The next element of the file, with a carry from axis to axis.
                for (int step = 0; step < sizes.length; step++) {
                    int axis = layout.fortran ? step : sizes.length - 1 - step;
                    index += strides[axis];
                    if (++at[axis] < sizes[axis]) {
                        break;
                    }
                    index -= sizes[axis] * strides[axis];
                    at[axis] = 0;
                }
            }
            source.verify(in);
        } catch (IOException e) {
            throw Numbers.damaged(name, e);
        }
    }

    @Override
    public String describe() {
        return NamedArray.describe(name, layout.shape);
    }
}
