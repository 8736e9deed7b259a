package brinkopt.runtime;

import brinkopt.error.ResourceException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The heap's limits, and sizes in words for messages. */
public final class Memory {
    private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 16;

    /** Bytes that a thread takes at a time. A collection waits until they are cleared. */
    private static final int PIECE = 1 << 22;

    /** Growing the heap ahead of time clears all of it, which a smaller step does not repay. */
    private static final double WORTH_GROWING = 1.3;

    private Memory() {}

    public static long limit() {
        return Runtime.getRuntime().maxMemory();
    }

    /** Whether so many more bytes fit. Collects garbage only when that decides the answer. */
    public static boolean fits(long bytes) {
        if (bytes > free() && bytes <= limit()) {
            System.gc();
        }
        return bytes <= free();
    }

    /**
     * Makes room for a solve of so many bytes, and grows the heap on all threads. Otherwise one thread touches each new
     * page first, which in a virtual machine takes a quarter of a large solve. The launchers ask for it, since their
     * heap keeps its pages.
     *
     * @param later the bytes that later solves are sure to need. Growing for them now saves collections on the way
     */
    public static void reserve(long bytes, long later) {
        Runtime runtime = Runtime.getRuntime();
        long ahead = Math.min(later, limit() / 2);
        long wanted = ahead > WORTH_GROWING * runtime.totalMemory() ? Math.max(bytes, ahead) : bytes;
        if (!Boolean.getBoolean("brinkopt.reserve")
                || wanted < runtime.freeMemory()
                || 2 * wanted < runtime.totalMemory()) {
            return;
        }
        // Between two solves little is alive, and so a collection has little to move.
        System.gc();
        if (Parallel.threads() > 1 && wanted > runtime.totalMemory()) {
            touch((int) ((wanted - used()) / PIECE));
            System.gc();
        }
    }

    private static void touch(int count) {
        byte[][] pieces = new byte[count][];
        Parallel.ranges(count, 1, (k, end) -> pieces[k] = new byte[PIECE]);
        // An idle thread may still hold the loop, and with it the array.
        Arrays.fill(pieces, null);
    }

    public static long free() {
        return limit() - used();
    }

    /** What the system can still give to native code, or the heap's share where it does not say. */
    public static long freeOutsideHeap() {
        OptionalLong available = kilobytes("/proc/meminfo", "MemAvailable");
        return available.isPresent() ? Math.min(1024 * available.getAsLong(), limit()) : free();
    }

    /** The most resident memory that this process has had, in units of 2²⁰ bytes, where the system says. */
    public static OptionalDouble peakMegabytes() {
        return kilobytes("/proc/self/status", "VmHWM").stream()
                .mapToDouble(peak -> peak / 1024.0)
                .findFirst();
    }

    private static OptionalLong kilobytes(String file, String key) {
        try {
            Matcher line = Pattern.compile(key + ":\\s*(\\d+) kB").matcher(Files.readString(Path.of(file)));
            return line.find() ? OptionalLong.of(Long.parseLong(line.group(1))) : OptionalLong.empty();
        } catch (IOException e) {
            return OptionalLong.empty();
        }
    }

    /** The bytes in use after a collection. */
    public static long live() {
        System.gc();
        return used();
    }

    private static long used() {
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    /** Runs a task, and reports a full heap as a missing resource. */
    public static <T> T guarded(Supplier<T> task) {
        try {
            return task.get();
        } catch (OutOfMemoryError e) {
            throw new ResourceException(
                    "out of memory: this needs more than the " + describe((double) limit())
                            + " that Java may use. Take a smaller mesh, or set refinement.max_ndof",
                    e);
        }
    }

    /** The length as an int, if Java can index an array that long. */
    public static int arrayLength(long length) {
        if (length > LONGEST_ARRAY) {
            throw new ResourceException("the mesh is too large: it needs an array of " + length
                    + " entries, and Java's limit is " + LONGEST_ARRAY);
        }
        return (int) length;
    }

    static int grown(int length) {
        return arrayLength(Math.max(length + 16L, Math.min(LONGEST_ARRAY, length + (long) length / 2)));
    }

    public static String describe(double bytes) {
        return bytes < 1e9 ? Text.format("%.0f MB", Math.ceil(bytes / 1e6)) : Text.format("%.1f GB", bytes / 1e9);
    }
}
