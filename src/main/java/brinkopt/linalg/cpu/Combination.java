package brinkopt.linalg.cpu;

import brinkopt.linalg.Vector;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.SingleSlice;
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
        Parallel.ranges(y.size(), GRAIN, (from, to) -> {
            if (count == 1 && copies(coefficients[0], terms[0], y, from, to - from)) {
                return;
            }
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

    static void scale(double factor, Vector x, Vector y) {
        combine(new double[] {factor}, new Vector[] {x}, 1, y);
    }

    /** Copies and conversions need no sum. Says whether this was one. */
    private static boolean copies(double factor, Vector x, Vector y, int from, int n) {
        if (x instanceof HostVector in && y instanceof SingleVector out) {
            out.round(factor, in.values().data(), in.values().offset() + from, from, n);
        } else if (x instanceof SingleVector in && y instanceof HostVector out) {
            in.widen(factor, from, out.values().data(), out.values().offset() + from, n);
        } else if (factor != 1) {
            return false;
        } else if (x instanceof SingleVector in) {
            SingleSlice out = SingleVector.of(y);
            System.arraycopy(in.values().data(), in.values().offset() + from, out.data(), out.offset() + from, n);
        } else {
            Slice out = HostVector.of(y);
            System.arraycopy(
                    HostVector.of(x).data(), HostVector.of(x).offset() + from, out.data(), out.offset() + from, n);
        }
        return true;
    }
}
