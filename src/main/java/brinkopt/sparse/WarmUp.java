package brinkopt.sparse;

import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;

/**
 * Has the SIMD kernels compiled while a problem is still being read and assembled. Until then they run a hundred times
 * slower, so a solve that meets them cold waits for the compiler, one kernel after the other.
 */
public final class WarmUp {
    private static final int ROWS = 40;

    /**
     * Calls a round: about as many turns of each loop as the JIT lets pass before it looks at a method again. The
     * launchers have it look sooner, and say so here.
     */
    private static final int CALLS = Integer.getInteger("brinkopt.warmup", 48);

    /** Turns count only once the first compiler has been, so rounds go on, with ever longer pauses. */
    private static final int ROUNDS = 9;

    private static final long FIRST_PAUSE_NANOS = 2_000_000;

    private static final Set<Integer> STARTED = ConcurrentHashMap.newKeySet();

    private static final Csr MATRIX = matrix(ROWS);
    private static final Sliced SLICED = Sliced.of(matrix(Sliced.WINDOW), 6);

    private WarmUp() {}

    /** The kernels that every problem needs. */
    public static void common() {
        start(0, WarmUp::callCommon);
    }

    /** Those for so many interleaved vectors. */
    public static void ofWidth(int width) {
        start(width, call -> callWide(width, call));
    }

    private static void callCommon(int call) {
        Kernels kernels = Kernels.FASTEST;
        int n = 16 * ROWS + call % 4;
        double[] x = new double[n + 2];
        kernels.axpy(kernels.dot(x, 1, x, 2, n), x, 0, x, 0, n);
        kernels.product(x, 0, x, 0, x, n);
        kernels.addProduct(x, 1, x, x, x, n);
        kernels.gather(Slice.of(x), MATRIX.indices(), 0, 4, new double[12 * ROWS - 24]);
        Slice[] vectors = new Slice[1 + call % 6];
        Arrays.fill(vectors, Slice.of(x));
        kernels.dots(x, vectors, 0, n, x, 0);
        kernels.addAll(x, vectors, 0, n, x);
        kernels.subtractTile(x, 0, x, 0, 3 + call % 2 * ROWS, x, 0, Kernels.TILE_ROWS);
        SingleSlice v = SingleSlice.zeros(6 * Sliced.WINDOW);
        int rows = Sliced.WINDOW - call % 2;
        kernels.single().multiply(SLICED, 1, v, call % 4 < 2 ? null : v, v, 0, rows);
        kernels.single().relax(SLICED, new SingleKernels.Sweep(1, 1, 1, v, v, v), v, v, 0, rows);
    }

    private static void callWide(int width, int call) {
        double[] x = new double[width * ROWS + 2];
        Slice v = new Slice(x, 0, width * ROWS);
        int[] places = new int[ROWS];
        Arrays.setAll(places, k -> k % 8 == 0 ? -1 : 1);
        Kernels.FASTEST.multiply(MATRIX, 1, v, call % 2 == 0 ? null : v, v, 0, ROWS);
        Kernels.FASTEST.multiplyCoupled(MATRIX, MATRIX.values(), x, v, v, 0, ROWS);
        Kernels.FASTEST.addRankOne(new Kernels.RankOne(new int[3 * ROWS], 3, width, places, x, x, x), x, x, 0, ROWS);
        BlockKernels blocks = Kernels.FASTEST.blocks();
        BlockCsr a = new BlockCsr(MATRIX.withValues(new double[3 * MATRIX.entries()]), width / 2, true);
        blocks.addLying(a, 1, v, v, 0, ROWS);
        blocks.standing(a, 1, x, v, v, 0, ROWS);
        SingleSlice single = SingleSlice.zeros(Math.max(v.size(), a.blocks().values().length));
        blocks.standing(a, single.data(), 1, single.data(), single, single, 0, ROWS);
    }

    /** Rows of none to six entries, so that the compiled loops expect any length. */
    private static Csr matrix(int rows) {
        int[] starts = new int[rows + 1];
        Arrays.setAll(starts, i -> i == 0 ? 0 : starts[i - 1] + i % 7);
        return new Csr(rows, rows, starts, new int[starts[rows]], new double[starts[rows]]);
    }

    /** A kernel that is compiled costs the later rounds nothing. */
    private static void repeat(IntConsumer calls) {
        for (int round = 0; round < ROUNDS; round++) {
            for (int call = 0; call < CALLS; call++) {
                calls.accept(call);
            }
            LockSupport.parkNanos(FIRST_PAUSE_NANOS << round);
        }
    }

    private static void start(int key, IntConsumer calls) {
        if (Runtime.getRuntime().availableProcessors() > 1 && STARTED.add(key)) {
            Thread thread = new Thread(() -> repeat(calls), "brinkopt-warm-up");
            thread.setDaemon(true);
            thread.start();
        }
    }
}
