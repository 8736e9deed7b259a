package brinkopt.backend.cpu;

import brinkopt.backend.Backend;
import brinkopt.backend.CellKernels;
import brinkopt.backend.CellProblem;
import brinkopt.backend.LinearOperator;
import brinkopt.backend.Matrix;
import brinkopt.backend.Patch;
import brinkopt.backend.Vector;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The backend on the calling thread's team. The garbage collector frees its memory, so a scope holds nothing. */
public final class CpuBackend implements Backend {
    private static final Kernels KERNELS = Kernels.FASTEST;
    /** Entries a chunk: it stays in the first-level cache while many vectors pass by. */
    private static final int GRAIN = 2048;

    /** Copying them is several times as fast as a loop that is not unrolled. */
    private static final double[] ZEROS = new double[GRAIN];

    private final ThreadLocal<double[]> buffers = ThreadLocal.withInitial(() -> new double[GRAIN]);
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
    public Vector vector(int size) {
        return vector(new double[size]);
    }

    @Override
    public Vector vector(double[] values) {
        return new HostVector(Slice.of(values));
    }

    @Override
    public Matrix matrix(Csr entries, int width) {
        return new HostMatrix(entries);
    }

    @Override
    public CellKernels cellKernels(CellProblem problem) {
        return new CpuCellKernels(problem);
    }

    @Override
    public LinearOperator patchSolver(List<Patch> patches) {
        return new PatchSolver(patches);
    }

    @Override
    public void multiply(Matrix a, double factor, Vector x, @Nullable Vector b, Vector y) {
        Csr matrix = HostMatrix.of(a);
        HostMatrix.forRows(
                matrix,
                (from, to) -> KERNELS.multiply(
                        matrix, factor, HostVector.of(x), HostVector.ofNullable(b), HostVector.of(y), from, to));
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
    public void scaleRows(double factor, Vector diagonal, Vector x, Vector y) {
        double[] scales = HostVector.whole(diagonal);
        Slice in = HostVector.of(x);
        Slice out = HostVector.of(y);
        Parallel.ranges(diagonal.size(), GRAIN, (from, to) -> {
            int width = in.size() / diagonal.size();
            for (int c = 0; c < width; c += 2) {
                for (int i = from; i < to; i++) {
                    int at = i * width + c;
                    out.data()[out.offset() + at] = factor * scales[i] * in.data()[in.offset() + at];
                    out.data()[out.offset() + at + 1] = factor * scales[i] * in.data()[in.offset() + at + 1];
                }
            }
        });
    }

    @Override
    public void swapPairs(double first, double second, Vector x, Vector y) {
        Slice in = HostVector.of(x);
        Slice out = HostVector.of(y);
        Parallel.ranges(in.size(), 4 * GRAIN, (from, to) -> {
            for (int i = from; i < to; i += 2) {
                double state = in.data()[in.offset() + i];
                out.data()[out.offset() + i] = first * in.data()[in.offset() + i + 1];
                out.data()[out.offset() + i + 1] = second * state;
            }
        });
    }

    @Override
    public void combine(double[] coefficients, Vector[] terms, int count, Vector y) {
        Slice out = HostVector.of(y);
        Parallel.ranges(out.size(), GRAIN, (from, to) -> {
            double[] sum = buffers.get();
            System.arraycopy(ZEROS, 0, sum, 0, to - from);
            for (int k = 0; k < count; k++) {
                Slice term = HostVector.of(terms[k]);
                KERNELS.axpy(coefficients[k], term.data(), term.offset() + from, sum, 0, to - from);
            }
            System.arraycopy(sum, 0, out.data(), out.offset() + from, to - from);
        });
    }

    @Override
    public void dots(Vector[] vectors, int count, @Nullable Vector weights, Vector x, double[] sums) {
        Slice in = HostVector.of(x);
        int chunks = Parallel.chunks(in.size(), GRAIN);
        if (partialSums.length < 2 * count * chunks) {
            partialSums = new double[2 * MAX_TERMS * chunks];
        }
        double[] partial = partialSums;
        Parallel.ranges(in.size(), GRAIN, (from, to) -> {
            double[] weighted = buffers.get();
            if (weights == null) {
                System.arraycopy(in.data(), in.offset() + from, weighted, 0, to - from);
            } else {
                Slice by = HostVector.of(weights);
                KERNELS.product(in.data(), in.offset() + from, by.data(), by.offset() + from, weighted, to - from);
            }
            for (int k = 0; k < count; k++) {
                Slice other = HostVector.of(vectors[k]);
                KERNELS.pairDot(
                        weighted,
                        0,
                        other.data(),
                        other.offset() + from,
                        to - from,
                        partial,
                        2 * (from / GRAIN * count + k));
            }
        });
        Arrays.fill(sums, 0, 2 * count, 0);
        for (int chunk = 0; chunk < chunks; chunk++) {
            Kernels.PLAIN.axpy(1, partial, 2 * count * chunk, sums, 0, 2 * count);
        }
    }

    @Override
    public LinearOperator replayed(LinearOperator operator, int size) {
        return operator;
    }

    @Override
    public void close() {}
}
