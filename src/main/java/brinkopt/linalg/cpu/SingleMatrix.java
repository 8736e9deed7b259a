package brinkopt.linalg.cpu;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Rounded;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.SingleKernels;
import brinkopt.sparse.SingleSlice;
import brinkopt.sparse.Sliced;
import org.jspecify.annotations.Nullable;

/** A matrix with values in single precision, with the entries of its original or a part of those. */
final class SingleMatrix implements Rounded, HostProduct {
    private static final SingleKernels KERNELS = Kernels.FASTEST.single();

    /** Thinning takes another pass at each refresh, which pays if it leaves no more than this share of the entries. */
    private static final double THIN = 0.75;

    private final Csr original;
    private final @Nullable Thinning thinning;
    private Sliced entries;
    private SingleSlice leading = SingleSlice.zeros(0);

    /** Without the entries that this thinning drops, if those are many now. */
    SingleMatrix(HostMatrix matrix, @Nullable Thinning offered) {
        original = HostMatrix.of(matrix);
        int[] lengths = offered == null ? new int[0] : offered.lengths();
        thinning = total(lengths) < THIN * original.entries() ? offered : null;
        entries = thinning == null ? Sliced.of(original, matrix.width) : thinning.kept(lengths, matrix.width, null);
    }

    private static long total(int[] lengths) {
        long total = 0;
        for (int length : lengths) {
            total += length;
        }
        return total;
    }

    @Override
    public void refresh() {
        if (thinning == null) {
            entries.copy(original);
        } else {
            entries = thinning.kept(thinning.lengths(), entries.width(), entries);
        }
    }

    @Override
    public void multiply(double factor, Vector x, @Nullable Vector b, Vector y) {
        SingleSlice added = b == null ? null : SingleVector.of(b);
        SingleSlice in = operand(x);
        entries.forWindows(
                (from, to) -> KERNELS.multiply(entries, (float) factor, in, added, SingleVector.of(y), from, to));
    }

    /** A missing previous iterate is x with the weight zero. */
    void relax(Backend.Sweep sweep, Vector b, Vector x, @Nullable Vector previous, Vector y) {
        SingleKernels.Sweep step = new SingleKernels.Sweep(
                (float) (1 + sweep.momentum()),
                previous == null ? 0 : (float) -sweep.momentum(),
                (float) sweep.step(),
                SingleVector.of(sweep.inverseDiagonal()),
                SingleVector.of(b),
                SingleVector.of(previous == null ? x : previous));
        SingleSlice in = operand(x);
        entries.forWindows((from, to) -> KERNELS.relax(entries, step, in, SingleVector.of(y), from, to));
    }

    /** The kernels save the offset, so a view is copied. */
    private SingleSlice operand(Vector x) {
        SingleSlice given = SingleVector.of(x);
        if (x.size() != entries.width() * original.columns()) {
            throw new IllegalArgumentException("the matrix was made for another number of vectors");
        }
        if (given.offset() == 0) {
            return given;
        }
        leading = leading.size() == given.size() ? leading : SingleSlice.zeros(given.size());
        System.arraycopy(given.data(), given.offset(), leading.data(), 0, given.size());
        return leading;
    }
}
