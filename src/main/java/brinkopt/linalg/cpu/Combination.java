package brinkopt.linalg.cpu;

import brinkopt.linalg.Vector;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;

/** Linear combinations of vectors in either precision. They are summed in double precision. */
final class Combination {
    /** Entries a chunk: it stays in the first-level cache while many vectors pass by. */
    static final int GRAIN = 2048;

    /** Each thread's room for a chunk. */
    static final ThreadLocal<double[]> BUFFERS = ThreadLocal.withInitial(() -> new double[GRAIN]);

    /** Copying them is several times as fast as a loop that is not unrolled. */
    private static final double[] ZEROS = new double[GRAIN];

    private Combination() {}

    static void combine(double[] coefficients, Vector[] terms, int count, Vector y) {
        if (count == 0) {
            zero(y);
        } else if (count == 1) {
            scale(coefficients[0], terms[0], y);
        } else {
            sum(coefficients, terms, count, y);
        }
    }

    /** Copies and conversions need no sum. Each kind has a loop of its own, which the JIT then compiles once. */
    static void scale(double factor, Vector x, Vector y) {
        if (x instanceof HostVector in && y instanceof SingleVector out) {
            Slice source = in.values();
            forChunks(y, (from, to) -> out.round(factor, source.data(), source.offset() + from, from, to - from));
        } else if (x instanceof SingleVector in && y instanceof HostVector out) {
            Slice target = out.values();
            forChunks(y, (from, to) -> in.widen(factor, from, target.data(), target.offset() + from, to - from));
        } else if (factor != 1) {
            sum(new double[] {factor}, new Vector[] {x}, 1, y);
        } else if (x instanceof SingleVector in) {
            copy(
                    in.values().data(),
                    in.values().offset(),
                    SingleVector.of(y).data(),
                    SingleVector.of(y).offset(),
                    y.size());
        } else {
            copy(
                    HostVector.of(x).data(),
                    HostVector.of(x).offset(),
                    HostVector.of(y).data(),
                    HostVector.of(y).offset(),
                    y.size());
        }
    }

    static void zero(Vector y) {
        if (y instanceof HostVector out) {
            Slice target = out.values();
            forChunks(y, (from, to) -> System.arraycopy(ZEROS, 0, target.data(), target.offset() + from, to - from));
        } else {
            sum(new double[0], new Vector[0], 0, y);
        }
    }

    /** Between two arrays of one precision. */
    private static void copy(Object source, int at, Object target, int place, int size) {
        Parallel.ranges(
                size, GRAIN, (from, to) -> System.arraycopy(source, at + from, target, place + from, to - from));
    }

    private static void forChunks(Vector y, Parallel.Range body) {
        Parallel.ranges(y.size(), GRAIN, body);
    }

    private static void sum(double[] coefficients, Vector[] terms, int count, Vector y) {
        // Terms in double precision fill this from the front, and those in single from the back.
        int[] order = new int[count];
        int doubles = 0;
        for (int k = 0; k < count; k++) {
            order[terms[k] instanceof HostVector ? doubles++ : count - 1 - k + doubles] = k;
        }
        Slice[] slices = new Slice[doubles];
        double[] factors = new double[doubles];
        for (int k = 0; k < doubles; k++) {
            slices[k] = HostVector.of(terms[order[k]]);
            factors[k] = coefficients[order[k]];
        }
        forChunks(y, (from, to) -> {
            double[] sum = BUFFERS.get();
            System.arraycopy(ZEROS, 0, sum, 0, to - from);
            Kernels.FASTEST.addAll(factors, slices, from, to - from, sum);
            for (int k = slices.length; k < count; k += 2) {
                int next = order[Math.min(k + 1, count - 1)];
                ((SingleVector) terms[order[k]])
                        .addTo(
                                coefficients[order[k]],
                                (SingleVector) terms[next],
                                k + 1 < count ? coefficients[next] : 0,
                                from,
                                sum,
                                to - from);
            }
            if (y instanceof SingleVector single) {
                single.round(1, sum, 0, from, to - from);
            } else {
                System.arraycopy(
                        sum, 0, HostVector.of(y).data(), HostVector.of(y).offset() + from, to - from);
            }
        });
    }
}
