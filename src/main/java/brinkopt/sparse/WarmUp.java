package brinkopt.sparse;

import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * Has the SIMD kernels compiled while a problem is still being read and assembled. Until then they run a hundred times
 * slower, so a solve that meets them cold waits for the compiler, one kernel after the other.
 */
public final class WarmUp {
    private static final int ROWS = 40;

    /** Enough turns of each loop that the JIT takes it for hot. */
    private static final int ROUNDS = 160;

    private static final Set<Integer> STARTED = ConcurrentHashMap.newKeySet();

    private WarmUp() {}

    /** The kernels that every problem needs. */
    public static void common() {
        start(0, () -> {
            Kernels kernels = Kernels.FASTEST;
            double[] x = new double[8 * ROWS];
            repeat(round -> {
                int n = 4 * ROWS + round % 4;
                kernels.axpy(kernels.dot(x, 1, x, 2, n), x, 0, x, 0, n);
                kernels.product(x, 0, x, 0, x, n);
                kernels.addProduct(x, 1, x, x, x, n);
                Slice[] vectors = new Slice[1 + round % 6];
                Arrays.fill(vectors, Slice.of(x));
                kernels.dots(x, vectors, 0, n, x, 0);
                kernels.addAll(x, vectors, 0, n, x);
            });
            SingleKernels single = kernels.single();
            Csr a = matrix();
            SingleSlice v = SingleSlice.zeros(4 * ROWS);
            SingleKernels.Rows rows = new SingleKernels.Rows(a, new float[a.entries()], 4);
            repeat(round -> {
                single.multiply(rows, new SingleKernels.Product(1, v, 4), v, v, 0, ROWS);
                single.relax(rows, new SingleKernels.Sweep(1, 1, 1, v, v, v), v, v, 0, ROWS);
            });
        });
    }

    /** Those for so many interleaved vectors. */
    public static void ofWidth(int width) {
        start(width, () -> {
            Csr a = matrix();
            double[] x = new double[width * ROWS + 2];
            Slice v = new Slice(x, 0, width * ROWS);
            int[] places =
                    IntStream.range(0, ROWS).map(k -> k % 8 == 0 ? -1 : 1).toArray();
            Kernels.RankOne terms = new Kernels.RankOne(new int[3 * ROWS], 3, width, places, x, x, x);
            repeat(round -> {
                Kernels.FASTEST.multiply(a, 1, v, round % 2 == 0 ? null : v, v, 0, ROWS);
                Kernels.FASTEST.multiplyCoupled(a, a.values(), x, v, v, 0, ROWS);
                Kernels.FASTEST.addRankOne(terms, x, x, 0, ROWS);
            });
        });
    }

    /** Rows of none to six entries, so that the compiled loops expect any length. */
    private static Csr matrix() {
        int[] starts = new int[ROWS + 1];
        Arrays.setAll(starts, i -> i == 0 ? 0 : starts[i - 1] + i % 7);
        return new Csr(ROWS, ROWS, starts, new int[starts[ROWS]], new double[starts[ROWS]]);
    }

    private static void repeat(IntConsumer round) {
        IntStream.range(0, ROUNDS).forEach(round);
    }

    private static void start(int key, Runnable work) {
        if (Runtime.getRuntime().availableProcessors() > 1 && STARTED.add(key)) {
            Thread thread = new Thread(work, "brinkopt-warm-up");
            thread.setDaemon(true);
            thread.start();
        }
    }
}
