package brinkopt.linalg.direct;

import brinkopt.error.ResourceException;
import com.sun.jna.Function;
import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One instance of the system's sequential MUMPS: its struct DMUMPS_STRUC_C, whose layout differs by version. */
final class MumpsInstance implements AutoCloseable {
    // Offsets in version 5.5 on 64-bit systems.
    static final int N = 5416;
    static final int NNZ = 5432;
    static final int IRN = 5440;
    static final int JCN = 5448;
    static final int A = 5456;
    static final int RHS = 5600;
    private static final int ICNTL = 16;
    private static final int INFOG = 6048;
    private static final int VERSION = 7072;
    private static final String KNOWN = "5.5.";

    /** Far more than any version needs, so that an unknown one can be asked for its number safely. */
    private static final int ROOM = 1 << 16;

    private static final int COMM_WORLD = -987_654;
    private static final List<String> NAMES = List.of("libdmumps_seq-5.5.so", "dmumps_seq");
    private static final String ADVICE =
            "; install the package libmumps-seq-5.5 (Debian 12), or use solver.method = \"direct\"";

    final Memory struct = new Memory(ROOM);
    private final Function entry;

    /** The property brinkopt.mumps may name the library's file. */
    MumpsInstance() {
        entry = load(Optional.ofNullable(System.getProperty("brinkopt.mumps"))
                .map(List::of)
                .orElse(NAMES));
        struct.clear();
        // sym = 2 (indefinite), par = 1 and the communicator lead the struct in every version, as ICNTL follows them.
        struct.setInt(0, 2);
        struct.setInt(4, 1);
        struct.setInt(12, COMM_WORLD);
        run(-1);
        for (int stream = 1; stream <= 3; stream++) {
            setControl(stream, -1);
        }
        setControl(4, 0);
        if (Native.POINTER_SIZE != 8 || !version().startsWith(KNOWN)) {
            Matcher found = Pattern.compile("\\d\\.\\d+\\.\\d+")
                    .matcher(new String(struct.getByteArray(0, ROOM), StandardCharsets.ISO_8859_1));
            close();
            throw new ResourceException(
                    "the installed MUMPS has " + (found.find() ? "version " + found.group() : "an unknown version")
                            + ", and only " + KNOWN + "x is supported" + ADVICE);
        }
    }

    private static Function load(List<String> names) {
        LinkageError cause = new LinkageError();
        for (String name : names) {
            try {
                return NativeLibrary.getInstance(name).getFunction("dmumps_c");
            } catch (LinkageError e) {
                cause = e;
            }
        }
        throw new ResourceException("the sequential MUMPS library was not found" + ADVICE, cause);
    }

    String version() {
        return new String(struct.getByteArray(VERSION, 16), StandardCharsets.ISO_8859_1).split("[\0 ]", 2)[0];
    }

    /** Runs a job, and returns INFOG(1): negative for an error. MUMPS keeps global state, so one job runs at a time. */
    int run(int job) {
        synchronized (MumpsInstance.class) {
            struct.setInt(8, job);
            entry.invokeVoid(new Object[] {struct});
        }
        return info(1);
    }

    int control(int index) {
        return struct.getInt(ICNTL + 4L * (index - 1));
    }

    void setControl(int index, int value) {
        struct.setInt(ICNTL + 4L * (index - 1), value);
    }

    int info(int index) {
        return struct.getInt(INFOG + 4L * (index - 1));
    }

    /** A count in INFOG, which is in millions if it is negative. */
    long count(int index) {
        return info(index) < 0 ? -1_000_000L * info(index) : info(index);
    }

    void setArray(int offset, Pointer array) {
        struct.setPointer(offset, array);
    }

    @Override
    public void close() {
        run(-2);
    }
}
