package brinkopt.linalg.direct;

import brinkopt.error.ResourceException;
import brinkopt.runtime.LoadFailure;
import brinkopt.runtime.LoadedFile;
import com.sun.jna.Function;
import com.sun.jna.Library;
import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One instance of the system's sequential MUMPS: its struct DMUMPS_STRUC_C, whose layout differs by version. */
final class MumpsInstance implements AutoCloseable {
    // Offsets that all supported versions share, on 64-bit systems.
    static final int N = 5416;
    static final int NNZ = 5432;
    static final int IRN = 5440;
    static final int JCN = 5448;
    static final int A = 5456;
    private static final int ICNTL = 16;

    /** The offsets of the members that move, by offsetof on dmumps_c.h. */
    private record Layout(List<String> versions, int rhs, int infog, int versionNumber) {}

    /** The newest first. */
    private static final List<Layout> LAYOUTS = List.of(
            new Layout(List.of("5.9", "5.8", "5.7"), 5640, 6120, 7144),
            new Layout(List.of("5.6", "5.5", "5.4"), 5600, 6048, 7072));

    /** Far more than any version needs, so that an unknown one can be asked for its number safely. */
    private static final int ROOM = 1 << 16;

    private static final int VERSION_LENGTH = 30;
    private static final int COMM_WORLD = -987_654;
    private static final String ADVICE = "; install libmumps-seq-dev (Debian, Ubuntu) or mumps-seq (conda) in a version"
            + " from 5.4 to 5.9, or use solver.method = \"direct\"";

    /**
     * RTLD_LAZY | RTLD_DEEPBIND, and not global. This MUMPS brings a mock MPI with the real one's names, so neither may
     * see the other's.
     */
    private static final Map<String, Integer> APART =
            Platform.isLinux() ? Map.of(Library.OPTION_OPEN_FLAGS, 0x9) : Map.of();

    final Memory struct = new Memory(ROOM);
    private final Function entry;
    private final Layout layout;

    /** The property brinkopt.mumps may name the library's file. */
    MumpsInstance(boolean symmetric) {
        this(
                Optional.ofNullable(System.getProperty("brinkopt.mumps"))
                        .map(List::of)
                        .orElseGet(() -> names(System.getenv("CONDA_PREFIX"))),
                symmetric);
    }

    /** With the first of these libraries that loads. */
    MumpsInstance(List<String> names, boolean symmetric) {
        entry = load(names);
        struct.clear();
        // sym (2 for indefinite), par = 1 and the communicator lead the struct in every version, before ICNTL.
        struct.setInt(0, symmetric ? 2 : 0);
        struct.setInt(4, 1);
        struct.setInt(12, COMM_WORLD);
        call(-1);
        for (int stream = 1; stream <= 3; stream++) {
            setControl(stream, -1);
        }
        setControl(4, 0);
        layout = LAYOUTS.stream().filter(this::isInUse).findFirst().orElseThrow(this::unsupported);
    }

    /**
     * That of an active conda environment alone, if there is one. Debian and Ubuntu put the version in the name,
     * and their development package has a name without it.
     */
    static List<String> names(@Nullable String condaPrefix) {
        Path own = condaPrefix == null ? null : Path.of(condaPrefix, "lib", System.mapLibraryName("dmumps_seq"));
        if (own != null && Files.exists(own)) {
            return List.of(own.toString());
        }
        List<String> names = new ArrayList<>();
        LAYOUTS.forEach(one -> one.versions.forEach(version -> names.add("libdmumps_seq-" + version + ".so")));
        names.add("dmumps_seq");
        return names;
    }

    private static Function load(List<String> names) {
        LinkageError cause = new LinkageError();
        String complaint = "the sequential MUMPS library was not found" + ADVICE;
        for (String name : names) {
            try {
                return NativeLibrary.getInstance(name, APART).getFunction("dmumps_c");
            } catch (LinkageError e) {
                cause = e;
                complaint = LoadFailure.of(name, e).orElse(complaint);
            }
        }
        throw new ResourceException(complaint, cause);
    }

    /** The version stands behind all other members in use, so its place vouches for theirs. */
    private boolean isInUse(Layout candidate) {
        String found = textAt(candidate.versionNumber);
        return Native.POINTER_SIZE == Long.BYTES
                && candidate.versions.stream().anyMatch(version -> found.startsWith(version + "."));
    }

    private ResourceException unsupported() {
        Matcher found = Pattern.compile("\\d\\.\\d+\\.\\d+")
                .matcher(new String(struct.getByteArray(0, ROOM), StandardCharsets.ISO_8859_1));
        close();
        return new ResourceException("the installed MUMPS has "
                + (found.find() ? "version " + found.group() : "an unknown version")
                + ", with a layout that is not supported" + ADVICE);
    }

    String version() {
        return textAt(layout.versionNumber);
    }

    String describe() {
        return "MUMPS " + version()
                + LoadedFile.of(entry).map(file -> ", " + file).orElse("");
    }

    private String textAt(int offset) {
        return new String(struct.getByteArray(offset, VERSION_LENGTH), StandardCharsets.ISO_8859_1)
                .split("[\0 ]", 2)[0];
    }

    /** The offset of the pointer to the right-hand side. */
    int rhs() {
        return layout.rhs;
    }

    /** Runs a job, and returns INFOG(1): negative for an error. */
    int run(int job) {
        call(job);
        return info(1);
    }

    /** MUMPS keeps global state, so one job runs at a time. */
    private void call(int job) {
        synchronized (MumpsInstance.class) {
            struct.setInt(8, job);
            entry.invokeVoid(new Object[] {struct});
        }
    }

    int control(int index) {
        return struct.getInt(ICNTL + 4L * (index - 1));
    }

    void setControl(int index, int value) {
        struct.setInt(ICNTL + 4L * (index - 1), value);
    }

    int info(int index) {
        return struct.getInt(layout.infog + 4L * (index - 1));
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
        call(-2);
    }
}
