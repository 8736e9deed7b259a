package brinkopt.linalg.cuda;

import static java.util.Objects.requireNonNull;

import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A struct for a kernel, filled by the names that its source declares. Each member takes eight bytes: a long long, a
 * double or a pointer. A member that is misspelt, left out or of another type is an error here, not on the card.
 */
public final class Struct {
    private static final Pattern MEMBER = Pattern.compile("^\\s*(.+?)\\s+(\\w+);", Pattern.MULTILINE);

    private final Map<String, String> types = new LinkedHashMap<>();
    private final Map<String, Long> values = new HashMap<>();

    Struct(String source, String name) {
        int start = source.indexOf("struct " + name + " {");
        MEMBER.matcher(source.substring(source.indexOf('\n', start), source.indexOf("};", start))
                        .replaceAll("//.*", ""))
                .results()
                .forEach(member -> types.put(member.group(2), member.group(1).replace("const ", "")));
    }

    public Struct count(String member, long value) {
        return set(member, "long long", value);
    }

    public Struct number(String member, double value) {
        return set(member, "double", Double.doubleToRawLongBits(value));
    }

    /** A missing vector is the null pointer. */
    public Struct vector(String member, @Nullable Vector value) {
        DeviceVector.require(Precision.DOUBLE, value);
        return set(member, "double*", DeviceVector.of(value).address);
    }

    public Struct table(String member, Buffer value) {
        return set(member, "int*", value.address);
    }

    private Struct set(String member, String type, long bits) {
        if (!type.equals(types.get(member))) {
            throw new IllegalArgumentException("the struct has no member " + type + " " + member);
        }
        values.put(member, bits);
        return this;
    }

    long[] bytes() {
        return types.keySet().stream()
                .mapToLong(member -> requireNonNull(values.get(member), member))
                .toArray();
    }
}
