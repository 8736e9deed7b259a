package brinkopt.linalg.cpu;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.FixedMatrix;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Rounded;
import brinkopt.linalg.Sparse;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.BlockCsr;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.SingleSlice;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The backend on the calling thread's team. The garbage collector frees its memory, so a scope holds nothing. */
public class CpuBackend implements Backend {
    private static final Kernels KERNELS = Kernels.FASTEST;
    private static final int GRAIN = Combination.GRAIN;

    private double[] partialSums = new double[0];

    @Override
    public String name() {
        return "cpu";
    }

    @Override
    public String hardware() {
        return Parallel.threads() + (Parallel.threads() == 1 ? " thread, " : " threads, ") + KERNELS.description();
    }

    @Override
    public Backend scope() {
        return this;
    }

    @Override
    public Vector vector(int size, Precision precision) {
        return precision == Precision.SINGLE ? new SingleVector(SingleSlice.zeros(size)) : vector(new double[size]);
    }

    @Override
    public Vector vector(double[] values) {
        return new HostVector(Slice.of(values));
    }

    @Override
    public Matrix matrix(Csr entries, int width) {
        return new HostMatrix(entries, width);
    }

    @Override
    public FixedMatrix matrix(BlockCsr entries, int width) {
        return new BlockMatrix(entries).withWidth(width);
    }

    @Override
    public void multiply(Sparse a, double factor, Vector x, @Nullable Vector b, Vector y) {
        ((HostProduct) a).multiply(factor, x, b, y);
    }

    @Override
    public void multiplyCoupled(Matrix a, Matrix mass, Vector free, Vector x, Vector y) {
        Csr matrix = HostMatrix.of(a);
        double[] massValues = HostMatrix.of(mass).values();
        HostMatrix.forRows(
                matrix,
                (from, to) -> KERNELS.multiplyCoupled(
                        matrix, massValues, HostVector.whole(free), HostVector.of(x), HostVector.of(y), from, to));
    }

    @Override
    public void relax(Sweep sweep, Vector b, Vector x, @Nullable Vector previous, Vector y) {
        if (sweep.matrix() instanceof SingleMatrix single) {
            single.relax(sweep, b, x, previous, y);
            return;
        }
        Kernels.Relaxation step = new Kernels.Relaxation(
                HostMatrix.of(sweep.matrix()),
                HostVector.whole(sweep.inverseDiagonal()),
                sweep.momentum(),
                sweep.step());
        HostMatrix.forRows(
                step.matrix(),
                (from, to) -> KERNELS.relax(
                        step,
                        HostVector.of(b),
                        HostVector.of(x),
                        HostVector.ofNullable(previous),
                        HostVector.of(y),
                        from,
                        to));
    }

    @Override
    public void relaxRows(RowSweep sweep, @Nullable Vector r, Vector x, @Nullable Vector z, Vector y) {
        Parallel.ranges(sweep.count(), GRAIN / 2, RowRelaxation.of(sweep, r, x, z, y));
    }

    @Override
    public void scaleRows(double factor, Vector diagonal, Vector x, Vector y) {
        if (y instanceof SingleVector single) {
            Parallel.ranges(
                    diagonal.size(),
                    GRAIN,
                    (from, to) ->
                            single.scaleRows((float) factor, SingleVector.of(diagonal), SingleVector.of(x), from, to));
            return;
        }
        double[] scales = HostVector.whole(diagonal);
        Slice in = HostVector.of(x);
        Slice out = HostVector.of(y);
        Parallel.ranges(diagonal.size(), GRAIN, (from, to) -> {
            int width = in.size() / diagonal.size();
            for (int c = 0; c < width; c += 2) {
                int next = Kernels.partner(c, width);
                for (int i = from; i < to; i++) {
                    int at = i * width + c;
                    double first = factor * scales[i] * in.data()[in.offset() + at];
                    out.data()[out.offset() + at + next] = factor * scales[i] * in.data()[in.offset() + at + next];
                    out.data()[out.offset() + at] = first;
                }
            }
        });
    }

    @Override
    public void addBlock(double a, Block from, Vector x, double b, Block to, Vector y) {
        Slice in = HostVector.of(from.span(x));
        Slice out = HostVector.of(to.span(y));
        Parallel.ranges(to.size(), GRAIN, (first, end) -> {
            double[] target = out.data();
            for (int i = first; i < end; i++) {
                int at = out.offset() + i * to.stride();
                target[at] = a * in.data()[in.offset() + i * from.stride()] + (b == 0 ? 0 : b * target[at]);
            }
        });
    }

    @Override
    public void combine(double[] coefficients, Vector[] terms, int count, Vector y) {
        Combination.combine(coefficients, terms, count, y);
    }

    @Override
    public void dots(Vector[] vectors, int count, @Nullable Vector weights, Vector x, double[] sums) {
        Slice in = HostVector.of(x);
        Slice[] others = new Slice[count];
        Arrays.setAll(others, k -> HostVector.of(vectors[k]));
        double[] partial = roomForSums(in.size(), count);
        Parallel.ranges(in.size(), GRAIN, (from, to) -> {
            double[] weighted = Combination.BUFFERS.get();
            if (weights == null) {
                System.arraycopy(in.data(), in.offset() + from, weighted, 0, to - from);
            } else {
                Slice by = HostVector.of(weights);
                KERNELS.product(in.data(), in.offset() + from, by.data(), by.offset() + from, weighted, to - from);
            }
            KERNELS.dots(weighted, others, from, to - from, partial, from / GRAIN * count);
        });
        addChunks(in.size(), count, sums);
    }

    @Override
    public double dot(Block block, Vector x, Vector y) {
        Slice left = HostVector.of(block.span(x));
        Slice right = HostVector.of(block.span(y));
        double[] partial = roomForSums(block.size(), 1);
        Parallel.ranges(block.size(), GRAIN, (from, to) -> {
            partial[from / GRAIN] = dot(left, right, block.stride(), from, to);
        });
        double[] sum = new double[1];
        addChunks(block.size(), 1, sum);
        return sum[0];
    }

    /** Two sums, so that each addition need not wait for the one before. */
    private static double dot(Slice left, Slice right, int stride, int from, int to) {
        double[] x = left.data();
        double[] y = right.data();
        int i = left.offset() + from * stride;
        int j = right.offset() + from * stride;
        double even = 0;
        double odd = 0;
        for (int pairs = (to - from) / 2; pairs > 0; pairs--, i += 2 * stride, j += 2 * stride) {
            even += x[i] * y[j];
            odd += x[i + stride] * y[j + stride];
        }
        return even + odd + ((to - from) % 2 == 0 ? 0 : x[i] * y[j]);
    }

    private double[] roomForSums(int size, int count) {
        if (partialSums.length < count * Parallel.chunks(size, GRAIN)) {
            partialSums = new double[MAX_TERMS * Parallel.chunks(size, GRAIN)];
        }
        return partialSums;
    }

    private void addChunks(int size, int count, double[] sums) {
        Arrays.fill(sums, 0, count, 0);
        for (int chunk = 0; chunk < Parallel.chunks(size, GRAIN); chunk++) {
            Kernels.PLAIN.axpy(1, partialSums, count * chunk, sums, 0, count);
        }
    }

    @Override
    public Runnable replayed(Runnable work) {
        return work;
    }

    /** Nothing is recorded, so a result in the right precision needs no copy. */
    @Override
    public Preconditioner replayed(Preconditioner work, Vector in, Vector out) {
        return (r, x) -> {
            scale(1, r, in);
            // The work takes no view from an offset.
            int offset = x instanceof SingleVector single
                    ? single.values().offset()
                    : HostVector.of(x).offset();
            if (x.getClass() == out.getClass() && offset == 0) {
                work.apply(in, x);
            } else {
                work.apply(in, out);
                scale(1, out, x);
            }
        };
    }

    @Override
    public void close() {}

    @Override
    public Rounded rounded(FixedMatrix original) {
        return original instanceof BlockMatrix blocks
                ? blocks.rounded()
                : new SingleMatrix((HostMatrix) original, null);
    }

    @Override
    public Rounded thinned(Matrix original, Vector inverseRowSums) {
        return new SingleMatrix(
                (HostMatrix) original, new Thinning(HostMatrix.of(original), HostVector.whole(inverseRowSums)));
    }

    @Override
    public void inverseRowSums(Matrix a, @Nullable Vector free, Vector inverse) {
        LevelSetUp.inverseRowSums(HostMatrix.of(a), free == null ? null : free.read(), HostVector.of(inverse));
    }

    @Override
    public void galerkin(Matrix restriction, Matrix a, Matrix interpolation, Matrix coarse) {
        LevelSetUp.galerkin(
                HostMatrix.of(restriction), HostMatrix.of(a), HostMatrix.of(interpolation), HostMatrix.of(coarse));
    }

    @Override
    public void shiftRows(int order, @Nullable Vector inverseDiagonal, Vector shift, Blend blend, Vector rows) {
        RowInverses.fill(order, inverseDiagonal == null ? null : inverseDiagonal.read(), shift.read(), blend, rows);
    }

    @Override
    public boolean fits(long bytes) {
        return Memory.fits(bytes);
    }

    @Override
    public void upwind(Matrix symmetric, Matrix skew, double share) {
        LevelSetUp.upwind(HostMatrix.of(symmetric), HostMatrix.of(skew).values(), share);
    }
}
