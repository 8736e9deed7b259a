package brinkopt.linalg.cpu;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Rounded;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.SingleKernels;
import brinkopt.sparse.SingleSlice;
import brinkopt.sparse.Slice;
import org.jspecify.annotations.Nullable;

/** A matrix with values in single precision, on the pattern of its original or on a part of that. */
final class SingleMatrix implements Rounded, HostProduct {
    private static final SingleKernels KERNELS = Kernels.FASTEST.single();

    /** Stands in for a missing b, with more than any row's width. */
    private static final SingleSlice ZEROS = SingleSlice.zeros(16);

    /** A thinned copy has a pattern of its own, which pays if it has no more than this share of the entries. */
    private static final double THIN = 0.75;

    private final Csr original;
    private final @Nullable Thinning thinning;
    private Csr pattern;
    private float[] values = new float[0];

    SingleMatrix(Csr original) {
        this(original, null);
    }

    /** Without the entries that this thinning drops, if those are many now. */
    SingleMatrix(Csr original, @Nullable Thinning offered) {
        this.original = original;
        pattern = original;
        int[] starts = offered == null ? original.starts() : offered.starts();
        thinning = starts[original.rows()] < THIN * original.entries() ? offered : null;
        if (thinning == null) {
            values = new float[original.entries()];
            refresh();
        } else {
            keep(thinning, starts);
        }
    }

    @Override
    public void refresh() {
        if (thinning == null) {
            Combination.scale(
                    1,
                    new HostVector(Slice.of(original.values())),
                    new SingleVector(new SingleSlice(values, 0, values.length)));
        } else {
            keep(thinning, thinning.starts());
        }
    }

    private void keep(Thinning by, int[] starts) {
        int count = starts[original.rows()];
        int[] indices = pattern.indices();
        if (count > values.length) {
            // What grows once will grow again, as an obstacle forms.
            values = new float[values.length == 0 ? count : count + (original.entries() - count) / 4];
            indices = new int[values.length];
        }
        pattern = new Csr(original.rows(), original.columns(), starts, indices, new double[0]);
        by.store(pattern, values);
    }

    private SingleKernels.Rows rows(Vector y) {
        return new SingleKernels.Rows(pattern, values, y.size() / pattern.rows());
    }

    @Override
    public void multiply(double factor, Vector x, @Nullable Vector b, Vector y) {
        SingleKernels.Rows rows = rows(y);
        SingleKernels.Product product = new SingleKernels.Product(
                (float) factor, b == null ? ZEROS : SingleVector.of(b), b == null ? 0 : rows.width());
        HostMatrix.forRows(
                pattern,
                (from, to) -> KERNELS.multiply(rows, product, SingleVector.of(x), SingleVector.of(y), from, to));
    }

    /** A missing previous iterate is x with the weight zero. */
    void relax(Backend.Sweep sweep, Vector b, Vector x, @Nullable Vector previous, Vector y) {
        SingleKernels.Rows rows = rows(y);
        SingleKernels.Sweep step = new SingleKernels.Sweep(
                (float) (1 + sweep.momentum()),
                previous == null ? 0 : (float) -sweep.momentum(),
                (float) sweep.step(),
                SingleVector.of(sweep.inverseDiagonal()),
                SingleVector.of(b),
                SingleVector.of(previous == null ? x : previous));
        HostMatrix.forRows(
                pattern, (from, to) -> KERNELS.relax(rows, step, SingleVector.of(x), SingleVector.of(y), from, to));
    }
}
