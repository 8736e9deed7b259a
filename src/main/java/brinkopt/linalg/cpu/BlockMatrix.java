package brinkopt.linalg.cpu;

import brinkopt.linalg.FixedMatrix;
import brinkopt.linalg.Rounded;
import brinkopt.linalg.Vector;
import brinkopt.sparse.BlockCsr;
import brinkopt.sparse.BlockKernels;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.SingleSlice;
import brinkopt.sparse.Slice;
import org.jspecify.annotations.Nullable;

/** A matrix of blocks in Java arrays, for two interleaved vectors. */
final class BlockMatrix implements FixedMatrix, HostProduct {
    private static final BlockKernels KERNELS = Kernels.FASTEST.blocks();

    private final BlockCsr entries;

    /** For blocks that stand: a copy of x between margins. */
    private final double[] padded;

    BlockMatrix(BlockCsr entries) {
        this.entries = entries;
        padded = new double[entries.standing() ? 2 * (entries.blocks().columns() + BlockKernels.MARGIN) : 0];
    }

    @Override
    public FixedMatrix withWidth(int width) {
        return width == 2 ? this : new HostMatrix(entries.expanded(), width);
    }

    @Override
    public void multiply(double factor, Vector x, @Nullable Vector b, Vector y) {
        Slice in = HostVector.of(x);
        Slice out = HostVector.of(y);
        if (entries.standing()) {
            System.arraycopy(in.data(), in.offset(), padded, BlockKernels.MARGIN, in.size());
            Slice added = HostVector.of(b == null ? set(null, y) : b);
            HostMatrix.forRows(
                    entries.blocks(), (from, to) -> KERNELS.standing(entries, factor, padded, added, out, from, to));
        } else {
            set(b, y);
            HostMatrix.forRows(entries.blocks(), (from, to) -> KERNELS.addLying(entries, factor, in, out, from, to));
        }
    }

    /** y becomes b, or zero. */
    private static Vector set(@Nullable Vector b, Vector y) {
        if (b == null) {
            Combination.zero(y);
        } else {
            Combination.scale(1, b, y);
        }
        return y;
    }

    /** Preconditioners multiply by a gradient alone, so only blocks that stand have a loop in single precision. */
    Rounded rounded() {
        return entries.standing() ? new Single() : new SingleMatrix(new HostMatrix(entries.expanded(), 2), null);
    }

    private final class Single implements Rounded, HostProduct {
        private final SingleVector values =
                new SingleVector(SingleSlice.zeros(entries.blocks().entries() * entries.length()));
        private final float[] copy = new float[padded.length];

        Single() {
            refresh();
        }

        @Override
        public void refresh() {
            Combination.scale(1, new HostVector(new Slice(entries.blocks().values(), 0, values.size())), values);
        }

        @Override
        public void multiply(double factor, Vector x, @Nullable Vector b, Vector y) {
            SingleSlice in = SingleVector.of(x);
            System.arraycopy(in.data(), in.offset(), copy, BlockKernels.MARGIN, in.size());
            float[] rounded = SingleVector.whole(values);
            SingleSlice added = SingleVector.of(b == null ? set(null, y) : b);
            SingleSlice out = SingleVector.of(y);
            HostMatrix.forRows(
                    entries.blocks(),
                    (from, to) -> KERNELS.standing(entries, rounded, (float) factor, copy, added, out, from, to));
        }
    }
}
