package brinkopt.linalg.petsc;

import brinkopt.error.ResourceException;
import brinkopt.runtime.Background;
import brinkopt.runtime.Launch;
import brinkopt.runtime.LoadFailure;
import brinkopt.sparse.Csr;
import com.sun.jna.Function;
import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.IntByReference;
import com.sun.jna.ptr.LongByReference;
import com.sun.jna.ptr.PointerByReference;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The system's PETSc, through JNA. MPI can start only once in a process, so there is one of these. It passes MPI no
 * handle but PETSc's own, and so does not depend on which MPI that is.
 */
public final class Petsc {
    /** The cause in the message of a PETSc that is absent, and not broken. */
    public static final String NOT_FOUND = "its library was not found";

    /** From petscsystypes.h and petscvec.h. */
    static final int INSERT = 1;

    static final int ADD = 2;
    static final int MAX = 3;
    static final int FORWARD = 0;
    static final int REVERSE = 1;
    static final int DECIDE = -1;
    private static final int EUCLIDEAN = 1;

    /** RTLD_GLOBAL | RTLD_NOW: MPI's plug-ins look for its symbols. */
    private static final int LOAD_FLAGS = 0x102;

    /** Debian puts the minor version in the library's name. The range reaches past the releases that exist. */
    private static final int NEWEST = 35;

    private static final int OLDEST = 15;

    private static final String NEEDS = "solver.backend = \"petsc\" needs PETSc, but ";

    private static final String INSTALL =
            "on Debian or Ubuntu install libpetsc-real3.18, or the version that there is, and openmpi-bin."
                    + " BRINKOPT_JAVA_OPTIONS=-Dbrinkopt.petsc=PATH names a library elsewhere";

    /** MPI_THREAD_SERIALIZED, in Open MPI and in MPICH: any thread may call, one at a time. */
    private static final int SERIALIZED = 2;

    /** MPI must be finalised by the thread that began it, which a caller's own may not outlive. */
    private static final ExecutorService MAIN_THREAD = Executors.newSingleThreadExecutor(task -> {
        Thread thread = new Thread(task, "brinkopt-mpi");
        thread.setDaemon(true);
        return thread;
    });

    private static @Nullable Petsc started;

    /** A pointer in Open MPI, and in MPICH an int, of which a call reads only its half. */
    final long world;

    private final NativeLibrary library;

    /** Backends that are open, or were left by a failure. The others may then be waiting in any call. */
    private volatile int busy;

    private Petsc(NativeLibrary library) {
        this.library = library;
        String[] arguments = {"brinkopt", "-no_signal_handler"};
        library.getGlobalVariableAddress("PETSC_MPI_THREAD_REQUIRED").setInt(0, SERIALIZED);
        onMainThread(() -> call("PetscInitializeNoPointers", arguments.length, lasting(arguments), null, null));
        call("PetscPushErrorHandler", library.getFunction("PetscReturnErrorHandler"), null);
        world = library.getGlobalVariableAddress("PETSC_COMM_WORLD").getLong(0);
    }

    /** PETSc keeps its arguments, so they are never freed. */
    private static Pointer lasting(String[] words) {
        Pointer list = new Pointer(Native.malloc((long) Native.POINTER_SIZE * (words.length + 1)));
        for (int k = 0; k <= words.length; k++) {
            Pointer word = k < words.length ? new Pointer(Native.malloc(words[k].length() + 1L)) : null;
            if (word != null) {
                word.setString(0, words[k]);
            }
            list.setPointer((long) Native.POINTER_SIZE * k, word);
        }
        return list;
    }

    /** Starts MPI and PETSc, if that has not been done. */
    static synchronized Petsc start() {
        if (started == null) {
            prepareEnvironment();
            Petsc petsc = new Petsc(load());
            petsc.requireUsable();
            Runtime.getRuntime().addShutdownHook(new Thread(() -> onMainThread(petsc::finish)));
            started = petsc;
        }
        return started;
    }

    private static void onMainThread(Runnable task) {
        Background.await(CompletableFuture.runAsync(task, MAIN_THREAD));
    }

    /** Before an exit with an error. Other processes may wait for this one, and not every launcher ends them. */
    public static synchronized void abandon(int exitCode) {
        if (started != null) {
            started.use(1);
            if (Launch.size().orElse(1) > 1) {
                started.call("MPI_Abort", started.world, exitCode);
            }
        }
    }

    /** The first words of what MPI says of itself, if it has been started. */
    public static synchronized Optional<String> mpiVersion() {
        // More than MPI_MAX_LIBRARY_VERSION_STRING of any MPI.
        byte[] text = new byte[1 << 16];
        if (started != null) {
            started.call("MPI_Get_library_version", text, new IntByReference());
        }
        return Native.toString(text).lines().findFirst().map(line -> line.split(",", 2)[0].replaceAll("\\s+", " "));
    }

    synchronized void use(int change) {
        int users = busy;
        busy = users + change;
    }

    private void finish() {
        if (busy == 0) {
            call("PetscFinalize");
            IntByReference finalized = new IntByReference();
            call("MPI_Finalized", finalized);
            if (finalized.getValue() == 0) {
                call("MPI_Finalize");
            }
        }
    }

    /** Some libraries read these as they are loaded. What the user has set stays. */
    private static void prepareEnvironment() {
        Function setenv = NativeLibrary.getInstance("c").getFunction("setenv");
        // The JVM needs its own handler of SIGSEGV, and each process has its share of the cores already.
        Stream.of(
                        "UCX_ERROR_SIGNALS=",
                        "IPATH_NO_BACKTRACE=1",
                        "HFI_NO_BACKTRACE=1",
                        "OPENBLAS_NUM_THREADS=1",
                        "OMPI_MCA_ess_singleton_isolated=1")
                .map(pair -> pair.split("=", 2))
                .forEach(pair -> setenv.invokeInt(new Object[] {pair[0], pair[1], 0}));
    }

    private static NativeLibrary load() {
        String given = System.getProperty("brinkopt.petsc");
        List<String> names = new ArrayList<>();
        Optional.ofNullable(System.getenv("PETSC_DIR"))
                .ifPresent(home ->
                        names.add(home + "/" + System.getenv().getOrDefault("PETSC_ARCH", "") + "/lib/libpetsc.so"));
        Optional.ofNullable(System.getenv("CONDA_PREFIX")).ifPresent(home -> names.add(home + "/lib/libpetsc.so"));
        IntStream.iterate(NEWEST, minor -> minor >= OLDEST, minor -> minor - 1)
                .forEach(minor -> names.add("libpetsc_real.so.3." + minor));
        names.add("libpetsc.so");
        for (String name : given == null ? names : List.of(given)) {
            try {
                NativeLibrary library =
                        NativeLibrary.getInstance(name, Map.of(com.sun.jna.Library.OPTION_OPEN_FLAGS, LOAD_FLAGS));
                library.getFunction("PetscInitializeNoPointers");
                return library;
            } catch (UnsatisfiedLinkError e) {
                // Another build would not go with the mpirun of the one that the user has chosen.
                Optional<String> broken = LoadFailure.of(name, e);
                if (broken.isPresent()) {
                    throw new ResourceException(NEEDS + broken.get(), e);
                }
            }
        }
        throw missing(NOT_FOUND);
    }

    static ResourceException missing(String cause) {
        return new ResourceException(NEEDS + cause + "; " + INSTALL);
    }

    /** The probes pass 64-bit integers, of which a build with 32-bit ones reads the lower half. */
    private void requireUsable() {
        try (Memory entries = new Memory(4L * Double.BYTES)) {
            entries.write(0, new double[] {3, 4, 0, 0}, 0, 4);
            Pointer probe = create("VecCreateMPIWithArray", world, 1L, 1L, (long) DECIDE, entries);
            LongByReference size = new LongByReference(-1);
            call("VecGetSize", probe, size);
            double[] norm = new double[2];
            call("VecNorm", probe, EUCLIDEAN, norm);
            destroy("Vec", probe);
            if (size.getValue() >= 0) {
                throw missing("this build has 64-bit indices, and one with 32-bit ones is needed");
            }
            int processes = (int) size.getValue();
            if (Math.abs(norm[0] / Math.sqrt(processes) - 3) > 1e-9) {
                throw missing("the scalars of this build are not real numbers in double precision");
            }
            if (processes != Launch.size().orElse(processes)) {
                throw missing("its MPI is not the launcher's: it sees " + processes + " of "
                        + Launch.size().orElse(0) + " processes");
            }
        }
        if (!has("hypre")) {
            throw missing("this build lacks hypre");
        }
    }

    boolean has(String externalPackage) {
        return integer("PetscHasExternalPackage", externalPackage) != 0;
    }

    String version() {
        byte[] text = new byte[200];
        call("PetscGetVersion", text, (long) text.length);
        return "PETSc " + Native.toString(text).replaceFirst("(?s)\\D*([\\d.]+).*", "$1");
    }

    /** Sets an option, unless the user has in PETSC_OPTIONS. */
    void setDefault(String name, String value) {
        if (integer("PetscOptionsHasName", null, null, name) == 0) {
            call("PetscOptionsSetValue", null, name, value);
        }
    }

    void call(String name, @Nullable Object... arguments) {
        int code;
        try {
            code = library.getFunction(name).invokeInt(arguments);
        } catch (UnsatisfiedLinkError e) {
            throw missing("this build lacks " + name);
        }
        if (code != 0) {
            PointerByReference text = new PointerByReference();
            PointerByReference specific = new PointerByReference();
            library.getFunction("PetscErrorMessage").invokeInt(new Object[] {code, text, specific});
            throw new ResourceException(Stream.of(text, specific)
                    .flatMap(words -> Stream.ofNullable(words.getValue()))
                    .map(words -> words.getString(0).strip())
                    .filter(words -> !words.isEmpty())
                    .reduce("PETSc's " + name + " failed with error " + code, (all, words) -> all + ": " + words));
        }
    }

    /** Calls a function whose last argument takes a new object. */
    Pointer create(String name, @Nullable Object... arguments) {
        PointerByReference result = new PointerByReference();
        call(name, appended(arguments, result));
        return result.getValue();
    }

    /** The same for an integer. */
    int integer(String name, @Nullable Object... arguments) {
        IntByReference result = new IntByReference();
        call(name, appended(arguments, result));
        return result.getValue();
    }

    private static @Nullable Object[] appended(@Nullable Object[] arguments, Object last) {
        @Nullable Object[] all = Arrays.copyOf(arguments, arguments.length + 1, Object[].class);
        all[arguments.length] = last;
        return all;
    }

    void destroy(String type, Pointer object) {
        call(type + "Destroy", new PointerByReference(object));
    }

    /** The entries that this process has of a vector. They stay where they are for as long as the vector lives. */
    DoubleBuffer entries(Pointer vector) {
        int size = integer("VecGetLocalSize", vector);
        PointerByReference array = new PointerByReference();
        call("VecGetArray", vector, array);
        Pointer first = array.getValue();
        call("VecRestoreArray", vector, array);
        return size == 0
                ? DoubleBuffer.allocate(0)
                : first.getByteBuffer(0, (long) Double.BYTES * size)
                        .order(ByteOrder.nativeOrder())
                        .asDoubleBuffer();
    }

    /** A matrix from this process's rows, whose columns are numbered over all processes. */
    Pointer matrix(Csr rows, int blockSize) {
        Pointer matrix = create("MatCreate", world);
        call("MatSetSizes", matrix, rows.rows(), rows.rows(), DECIDE, DECIDE);
        call("MatSetBlockSize", matrix, blockSize);
        call("MatSetType", matrix, "mpiaij");
        // JNA takes no empty arrays.
        int length = Math.max(1, rows.entries());
        call(
                "MatMPIAIJSetPreallocationCSR",
                matrix,
                rows.starts(),
                rows.entries() > 0 ? rows.indices() : new int[length],
                rows.entries() > 0 ? rows.values() : new double[length]);
        return matrix;
    }
}
