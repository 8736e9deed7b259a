package brinkopt.linalg.cuda;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.DeviceFailure;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Rounded;
import brinkopt.linalg.Sparse;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The backend on an NVIDIA card. Only the thread that opened it may use it. */
public final class CudaBackend implements Backend {
    /** Vectors whose inner products one block takes. */
    private static final int DOT_GROUP = 8;

    /** A thread's own entries should outweigh its part in the block's sum. */
    private static final int ENTRIES_PER_DOT_THREAD = 8;

    private final Session session;
    private final Cleanup owned;

    private CudaBackend(Session session, Cleanup owned) {
        this.session = session;
        this.owned = owned;
    }

    /** Opens the card with this number, or throws a {@link DeviceFailure} that says what is missing. */
    public static Backend open(int number) {
        return open(number, true);
    }

    static Backend open(int number, boolean withBlas) {
        Cleanup cleanup = new Cleanup();
        try {
            return new CudaBackend(new Session(number, withBlas, cleanup), cleanup);
        } catch (RuntimeException e) {
            try (cleanup) {
                throw e;
            }
        }
    }

    @Override
    public String name() {
        return "cuda";
    }

    @Override
    public String hardware() {
        return session.card.name;
    }

    @Override
    public List<String> details() {
        return session.details();
    }

    @Override
    public Backend scope() {
        return new CudaBackend(session, owned.child());
    }

    @Override
    public Vector vector(int size, Precision precision) {
        Vector vector = new DeviceVector(session.card.allocate((long) Double.BYTES * size, owned), size);
        zero(vector);
        return vector;
    }

    @Override
    public Vector vector(double[] values) {
        return new DeviceVector(session.card.upload(values, owned), values.length);
    }

    @Override
    public Matrix matrix(Csr entries, int width) {
        return DeviceMatrix.upload(session, owned, entries, width);
    }

    /** The kernels of a source, compiled for this card. */
    public KernelModule module(KernelSource source) {
        return session.module(source);
    }

    /** Integers on the card, for kernels to read. */
    public Buffer table(int[] values) {
        return session.card.upload(values, owned);
    }

    @Override
    public void multiply(Sparse a, double factor, Vector x, @Nullable Vector b, Vector y) {
        ((DeviceMatrix) a).multiply(factor, x, b, y);
    }

    @Override
    public void multiplyCoupled(Matrix a, Matrix mass, Vector free, Vector x, Vector y) {
        DeviceMatrix matrix = (DeviceMatrix) a;
        session.vectors.launch(
                "multiplyCoupled",
                y.size(),
                matrix.width(),
                matrix.struct(),
                ((DeviceMatrix) mass).values(),
                free,
                x,
                y);
    }

    @Override
    public void relax(Sweep sweep, Vector b, Vector x, @Nullable Vector previous, Vector y) {
        DeviceMatrix matrix = (DeviceMatrix) sweep.matrix();
        session.vectors.launch(
                "relax",
                y.size(),
                matrix.width(),
                matrix.struct(),
                sweep.inverseDiagonal(),
                sweep.momentum(),
                sweep.step(),
                b,
                x,
                DeviceVector.of(previous),
                y);
    }

    @Override
    public void relaxRows(RowSweep sweep, @Nullable Vector r, Vector x, @Nullable Vector z, Vector y) {
        session.vectors.launch(
                "relaxRows",
                y.size() / (2 * sweep.order()),
                sweep.order(),
                sweep.rows(),
                sweep.keep(),
                sweep.older(),
                sweep.step(),
                DeviceVector.of(r),
                x,
                DeviceVector.of(z),
                y);
    }

    @Override
    public void scaleRows(double factor, Vector diagonal, Vector x, Vector y) {
        session.vectors.launch("scaleRows", y.size(), y.size() / diagonal.size(), factor, diagonal, x, y);
    }

    @Override
    public void addBlock(double a, Block from, Vector x, double b, Block to, Vector y) {
        session.vectors.launch("addBlock", to.size(), a, from.span(x), from.stride(), b, to.span(y), to.stride());
    }

    @Override
    public void combine(double[] coefficients, Vector[] terms, int count, Vector y) {
        BlasLibrary blas = count > 0 && DeviceVector.same(terms[0], y) ? session.blas : null;
        if (blas != null && count == 1) {
            blas.scale(coefficients[0], y);
        } else if (blas != null && count == 2 && coefficients[0] == 1 && !DeviceVector.same(terms[1], y)) {
            blas.axpy(coefficients[1], terms[1], y);
        } else {
            session.vectors.launch(
                    "combine", y.size(), count, Arrays.copyOf(coefficients, MAX_TERMS), addresses(terms, count), y);
        }
    }

    @Override
    public void dots(Vector[] vectors, int count, @Nullable Vector weights, Vector x, double[] sums) {
        dots(new Block("all", 0, 1, x.size()), Arrays.copyOf(vectors, count), weights, x, sums);
    }

    @Override
    public double dot(Block block, Vector x, Vector y) {
        double[] sum = new double[1];
        dots(block, new Vector[] {block.span(x)}, null, block.span(y), sum);
        return sum[0];
    }

    /** The vectors start where the block does. */
    private void dots(Block block, Vector[] vectors, @Nullable Vector weights, Vector x, double[] sums) {
        int count = vectors.length;
        int blocks = Math.min(Session.DOT_BLOCKS, 1 + block.size() / (ENTRIES_PER_DOT_THREAD * KernelModule.BLOCK));
        session.vectors.launchGrid(
                "partialDots",
                blocks,
                Parallel.chunks(count, DOT_GROUP),
                block.size(),
                block.stride(),
                count,
                addresses(vectors, count),
                DeviceVector.of(weights),
                x,
                session.partialSums);
        session.vectors.launch("finishDots", count, blocks, session.partialSums, session.sums);
        new DeviceVector(session.sums, count).download(sums);
    }

    private static long[] addresses(Vector[] vectors, int count) {
        long[] addresses = new long[MAX_TERMS];
        for (int k = 0; k < count; k++) {
            addresses[k] = DeviceVector.of(vectors[k]).address;
        }
        return addresses;
    }

    @Override
    public Runnable replayed(Runnable work) {
        // A library may load a kernel at its first use, which is not allowed while a graph is recorded.
        work.run();
        return new Graph(session.card, work, owned)::launch;
    }

    @Override
    public long deviceBytes() {
        return session.card.allocatedBytes();
    }

    @Override
    public void synchronize() {
        session.card.synchronize();
    }

    /** Waits first, since work that is under way may still use what is freed. */
    @Override
    public void close() {
        try (owned) {
            if (!owned.isEmpty()) {
                synchronize();
            }
        }
    }

    @Override
    public Rounded rounded(Matrix original) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void inverseRowSums(Matrix a, @Nullable Vector free, Vector inverse) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void galerkin(Matrix restriction, Matrix a, Matrix interpolation, Matrix coarse) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void shiftRows(int order, @Nullable Vector inverseDiagonal, Vector shift, Vector rows) {
        throw new UnsupportedOperationException();
    }

    @Override
    public boolean fits(long bytes) {
        return Memory.fits(bytes);
    }
}
