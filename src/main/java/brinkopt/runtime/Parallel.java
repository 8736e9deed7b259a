package brinkopt.runtime;

import static java.util.Objects.requireNonNull;

import brinkopt.error.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A team of threads that serves the loops of the thread that opened it. Chunks depend on a loop's grain alone, so sums
 * over them do not depend on the team's size. Without a team, and inside another loop, a loop runs on its caller.
 */
public final class Parallel implements AutoCloseable {
    /** The body of a loop over the indices from {@code from} up to, not including, {@code to}. */
    @FunctionalInterface
    public interface Range {
        void run(int from, int to);
    }

    /** Kernels follow each other within microseconds, which is less than waking a thread takes. */
    private static final long SPIN_NANOS = 100_000;

    private static final int MAX_THREADS = 1024;
    private static final ThreadLocal<@Nullable Parallel> CURRENT = new ThreadLocal<>();

    private final @Nullable Parallel outer = CURRENT.get();
    private final Thread[] workers;
    private final AtomicInteger sleepers = new AtomicInteger();
    private volatile @Nullable Loop loop;
    private volatile boolean closed;
    private BooleanSupplier expired = () -> false;

    private Parallel(int threads) {
        workers = new Thread[threads - 1];
    }

    /** Starts a team that counts the calling thread as one of its {@code threads}. */
    private static Parallel open(int threads) {
        if (threads < 1 || threads > MAX_THREADS) {
            throw new InputException("threads: must be from 1 to " + MAX_THREADS + ", not " + threads);
        }
        Parallel team = new Parallel(threads);
        for (int i = 0; i < team.workers.length; i++) {
            int seat = i + 1;
            team.workers[i] = new Thread(() -> team.serve(seat), "brinkopt-worker-" + i);
            team.workers[i].setDaemon(true);
            team.workers[i].start();
        }
        CURRENT.set(team);
        return team;
    }

    /** Runs a task with a team of its own. */
    public static <T> T with(int threads, Supplier<T> task) {
        Parallel team = open(threads);
        try (team) {
            return task.get();
        }
    }

    /** Runs a task whose loops throw a {@link TimeLimitException} once so many seconds have passed. */
    public static <T> T within(double seconds, Supplier<T> task) {
        Stopwatch watch = Stopwatch.start();
        return with(threads(), () -> {
            requireNonNull(CURRENT.get()).expired = () -> watch.seconds() > seconds;
            return task.get();
        });
    }

    /** The threads that a loop started here would use. */
    public static int threads() {
        Parallel team = CURRENT.get();
        return team == null || team.loop != null ? 1 : team.workers.length + 1;
    }

    /** Runs the body over [0, count) in chunks of {@code grain} indices. */
    public static void ranges(int count, int grain, Range body) {
        if (count > grain) {
            ranges(count, grain, () -> body);
        } else if (count > 0) {
            body.run(0, count);
        }
    }

    /** The same for a body with scratch space: each thread that takes part asks for its own, once. */
    public static void ranges(int count, int grain, Supplier<Range> bodies) {
        Parallel team = CURRENT.get();
        if (team != null && team.expired.getAsBoolean()) {
            throw new TimeLimitException();
        }
        Loop next = new Loop(count, grain, threads(), bodies);
        if (team == null || next.seats < 2) {
            next.work(0);
        } else {
            team.share(next);
        }
        next.rethrow();
    }

    /** Runs independent tasks side by side. */
    public static void all(Runnable... tasks) {
        ranges(tasks.length, 1, (from, to) -> tasks[from].run());
    }

    /** The results of two tasks. */
    public record Both<A, B>(A first, B second) {}

    /** The same for two tasks with results. */
    public static <A, B> Both<A, B> both(Supplier<A> first, Supplier<B> second) {
        List<A> firsts = new ArrayList<>();
        List<B> seconds = new ArrayList<>();
        all(() -> firsts.add(first.get()), () -> seconds.add(second.get()));
        return new Both<>(firsts.get(0), seconds.get(0));
    }

    public static int chunks(int count, int grain) {
        return (int) ((count + (long) grain - 1) / grain);
    }

    private void share(Loop next) {
        loop = next;
        if (sleepers.get() > 0) {
            wakeWorkers();
        }
        next.work(0);
        long start = System.nanoTime();
        while (next.finished.get() < next.chunks) {
            if (System.nanoTime() - start < SPIN_NANOS) {
                Thread.onSpinWait();
            } else {
                LockSupport.parkNanos(SPIN_NANOS / 4);
            }
        }
        loop = null;
    }

    @SuppressWarnings("ThreadPriorityCheck") // Only speed depends on the yield.
    private void serve(int seat) {
        long idleSince = System.nanoTime();
        while (!closed) {
            Loop current = loop;
            if (current != null && current.hasWork()) {
                current.work(seat);
                idleSince = System.nanoTime();
            } else if (System.nanoTime() - idleSince < SPIN_NANOS) {
                // In a new JVM the compilers wait for a core, and the kernels for them.
                Thread.yield();
            } else {
                sleepers.incrementAndGet();
                current = loop;
                if ((current == null || !current.hasWork()) && !closed) {
                    LockSupport.park();
                }
                sleepers.decrementAndGet();
                idleSince = System.nanoTime();
            }
        }
    }

    private void wakeWorkers() {
        for (Thread worker : workers) {
            LockSupport.unpark(worker);
        }
    }

    @Override
    public void close() {
        closed = true;
        wakeWorkers();
        CURRENT.set(outer);
    }

    /**
     * Each thread has a seat, with a stretch of the chunks. So one loop after another finds a thread's data in that
     * thread's cache. A thread that is done helps with the other stretches.
     */
    private static final class Loop {
        /** Counters this far apart share no cache line. */
        private static final int SPACING = 16;

        private final int count;
        private final int grain;
        private final int chunks;
        private final Supplier<Range> bodies;
        private final int seats;
        private final AtomicIntegerArray claimed;
        private final AtomicInteger finished = new AtomicInteger();
        private volatile boolean allClaimed;
        private volatile @Nullable Throwable failure;

        Loop(int count, int grain, int threads, Supplier<Range> bodies) {
            this.count = count;
            this.grain = grain;
            this.chunks = chunks(count, grain);
            this.bodies = bodies;
            seats = Math.min(threads, chunks);
            claimed = new AtomicIntegerArray(seats * SPACING);
        }

        boolean hasWork() {
            return !allClaimed;
        }

        void work(int seat) {
            Range body = null;
            int done = 0;
            for (int turn = 0; turn < seats && !allClaimed; turn++) {
                int stretch = (seat + turn) % seats;
                for (int chunk = claim(stretch); chunk >= 0; chunk = claim(stretch)) {
                    done++;
                    try {
                        if (failure == null) {
                            body = body == null ? bodies.get() : body;
                            body.run(chunk * grain, (int) Math.min(count, (chunk + 1L) * grain));
                        }
                    } catch (RuntimeException | Error e) {
                        failure = e;
                    }
                }
            }
            allClaimed = true;
            finished.addAndGet(done);
        }

        /** The next chunk of a stretch, or -1. */
        private int claim(int stretch) {
            long chunk = (long) chunks * stretch / seats + claimed.getAndIncrement(stretch * SPACING);
            return chunk < chunks * (stretch + 1L) / seats ? (int) chunk : -1;
        }

        void rethrow() {
            if (failure instanceof RuntimeException e) {
                throw e;
            }
            if (failure instanceof Error e) {
                throw e;
            }
        }
    }
}
