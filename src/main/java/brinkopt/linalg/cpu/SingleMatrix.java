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

/** A matrix with the pattern of its original, and values in single precision. */
final class SingleMatrix implements Rounded, HostProduct {
    private static final SingleKernels KERNELS = Kernels.FASTEST.single();

    /** Stands in for a missing b, with more than any row's width. */
    private static final SingleSlice ZEROS = SingleSlice.zeros(16);

    private final Csr original;
    private final SingleVector values;

    SingleMatrix(Csr original) {
        this.original = original;
        values = new SingleVector(SingleSlice.zeros(original.entries()));
        refresh();
    }

    @Override
    public void refresh() {
        Combination.scale(1, new HostVector(Slice.of(original.values())), values);
    }

    private SingleKernels.Rows rows(Vector y) {
        return new SingleKernels.Rows(original, values.values().data(), y.size() / original.rows());
    }

    @Override
    public void multiply(double factor, Vector x, @Nullable Vector b, Vector y) {
        SingleKernels.Rows rows = rows(y);
        SingleKernels.Product product = new SingleKernels.Product(
                (float) factor, b == null ? ZEROS : SingleVector.of(b), b == null ? 0 : rows.width());
        HostMatrix.forRows(
                original,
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
                original, (from, to) -> KERNELS.relax(rows, step, SingleVector.of(x), SingleVector.of(y), from, to));
    }
}
