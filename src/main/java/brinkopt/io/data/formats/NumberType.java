package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.runtime.Text;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;

/** The types of the numbers in binary files. */
enum NumberType {
    INT8(1, "i1|Int8|char|signed_char"),
    UINT8(1, "u1|b1|UInt8|unsigned_char"),
    INT16(2, "i2|Int16|short"),
    UINT16(2, "u2|UInt16|unsigned_short"),
    INT32(4, "i4|Int32|int|vtkIdType"),
    UINT32(4, "u4|UInt32|unsigned_int"),
    INT64(8, "i8|Int64|long"),
    UINT64(8, "u8|UInt64|unsigned_long"),
    FLOAT16(2, "f2"),
    FLOAT32(4, "f4|Float32|float"),
    FLOAT64(8, "f8|Float64|double");

    final int bytes;
    private final String names;

    NumberType(int bytes, String names) {
        this.bytes = bytes;
        this.names = names;
    }

    /** By its name in NumPy, in VTK's XML files or in its legacy files. */
    static Optional<NumberType> named(String name) {
        return Arrays.stream(values())
                .filter(type -> name.matches("(?i)(vtktype)?(" + type.names + ")"))
                .findFirst();
    }

    /** The same for the type of an array that is needed. */
    static NumberType of(String array, String name) {
        return named(name)
                .orElseThrow(() -> new InputException("the array " + Text.quote(array) + " has the type "
                        + Text.quote(name) + "; save it as integers or floats"));
    }

    double get(ByteBuffer in) {
        return switch (this) {
            case INT8 -> in.get();
            case UINT8 -> Byte.toUnsignedInt(in.get());
            case INT16 -> in.getShort();
            case UINT16 -> Short.toUnsignedInt(in.getShort());
            case INT32 -> in.getInt();
            case UINT32 -> (double) Integer.toUnsignedLong(in.getInt());
            case INT64 -> (double) in.getLong();
            case UINT64 -> unsigned(in.getLong());
            case FLOAT16 -> half(in.getShort());
            case FLOAT32 -> in.getFloat();
            case FLOAT64 -> in.getDouble();
        };
    }

    private static double unsigned(long bits) {
        return (double) bits + (bits < 0 ? 0x1p64 : 0);
    }

    /** IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction. Infinities become NaN. */
    private static double half(short bits) {
        int exponent = (bits >> 10) & 0x1F;
        double significand = (bits & 0x3FF) + (exponent == 0 ? 0 : 0x400);
        return exponent == 0x1F
                ? Double.NaN
                : Math.scalb(bits < 0 ? -significand : significand, Math.max(exponent, 1) - 25);
    }
}
