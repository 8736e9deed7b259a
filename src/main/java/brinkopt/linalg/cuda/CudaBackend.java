package brinkopt.linalg.cuda;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.DeviceFailure;
import brinkopt.linalg.FixedMatrix;
import brinkopt.linalg.KernelChoice;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Rounded;
import brinkopt.linalg.Sparse;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The backend on an NVIDIA card. Only the thread that opened it may use it. */
public final class CudaBackend implements Backend {
    /** What {@link #fits} leaves free: the driver rounds allocations up, and needs room for graphs and modules. */
    private static final double RESERVED_SHARE = 0.1;

    private final Session session;
    private final Cleanup owned;

    private CudaBackend(Session session, Cleanup owned) {
        this.session = session;
        this.owned = owned;
    }

    /** Opens the card with this number, or throws a {@link DeviceFailure} that says what is missing. */
    public static Backend open(int number, KernelChoice kernels) {
        return open(number, kernels, KernelCache.defaultFolder());
    }

    /** The same with our own kernels. */
    public static Backend open(int number) {
        return open(number, KernelChoice.OWN);
    }

    static Backend open(int number, KernelChoice kernels, Path cache) {
        Cleanup cleanup = new Cleanup();
        try {
            return new CudaBackend(new Session(number, kernels, cache, cleanup), cleanup);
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
    public boolean fits(long bytes) {
        return bytes <= (1 - RESERVED_SHARE) * session.card.freeBytes();
    }

    @Override
    public Vector vector(int size, Precision precision) {
        Vector vector = session.card.vector(size, precision, owned);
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
    public Rounded rounded(FixedMatrix original) {
        return DeviceMatrix.of(original).rounded(owned);
    }

    @Override
    public void inverseRowSums(Matrix a, @Nullable Vector free, Vector inverse) {
        DeviceVector.require(Precision.DOUBLE, free, inverse);
        session.own.inverseRowSums(DeviceMatrix.of(a), free, inverse);
    }

    @Override
    public void galerkin(Matrix restriction, Matrix a, Matrix interpolation, Matrix coarse) {
        session.own.galerkin(
                DeviceMatrix.of(restriction),
                DeviceMatrix.of(a),
                DeviceMatrix.of(interpolation),
                DeviceMatrix.of(coarse));
    }

    @Override
    public void upwind(Matrix symmetric, Matrix skew, double share) {
        session.own.upwind(DeviceMatrix.of(symmetric), DeviceMatrix.of(skew), share);
    }

    @Override
    public void shiftRows(int order, @Nullable Vector inverseDiagonal, Vector shift, Blend blend, Vector rows) {
        DeviceVector.require(Precision.DOUBLE, inverseDiagonal, shift);
        session.own.shiftRows(order, inverseDiagonal, shift, blend, rows);
    }

    @Override
    public void multiply(Sparse a, double factor, Vector x, @Nullable Vector b, Vector y) {
        DeviceMatrix.of(a).requireFit(x, y);
        DeviceVector.common(y, b);
        session.algebra().multiply(DeviceMatrix.of(a), factor, x, b, y);
    }

    @Override
    public void multiplyCoupled(Matrix a, Matrix mass, Vector free, Vector x, Vector y) {
        DeviceMatrix.of(a).requireFit(x, y);
        DeviceVector.common(y, free);
        session.algebra().multiplyCoupled(DeviceMatrix.of(a), DeviceMatrix.of(mass), free, x, y);
    }

    @Override
    public void relax(Sweep sweep, Vector b, Vector x, @Nullable Vector previous, Vector y) {
        DeviceMatrix.of(sweep.matrix()).requireFit(x, y);
        DeviceVector.common(y, sweep.inverseDiagonal(), b, previous);
        session.algebra().relax(sweep, b, x, previous, y);
    }

    @Override
    public void relaxRows(RowSweep sweep, @Nullable Vector r, Vector x, @Nullable Vector z, Vector y) {
        DeviceVector.common(y, sweep.rows(), r, x, z);
        session.own.relaxRows(sweep, r, x, z, y);
    }

    @Override
    public void scaleRows(double factor, Vector diagonal, Vector x, Vector y) {
        DeviceVector.common(y, diagonal, x);
        session.algebra().scaleRows(factor, diagonal, x, y);
    }

    @Override
    public void addBlock(double a, Block from, Vector x, double b, Block to, Vector y) {
        DeviceVector.require(Precision.DOUBLE, x, y);
        session.algebra().addBlock(a, from, x, b, to, y);
    }

    @Override
    public void combine(double[] coefficients, Vector[] terms, int count, Vector y) {
        session.algebra().combine(coefficients, terms, count, y);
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

    private void dots(Block block, Vector[] vectors, @Nullable Vector weights, Vector x, double[] sums) {
        DeviceVector.require(Precision.DOUBLE, vectors);
        DeviceVector.require(Precision.DOUBLE, weights, x);
        session.algebra().dots(block, vectors, weights, x, session.sums);
        session.sums.slice(0, vectors.length).download(sums);
    }

    @Override
    public Runnable replayed(Runnable work) {
        // A first use may load a kernel or make a plan, which is not allowed while a graph is recorded.
        work.run();
        return new Graph(session.card, work, owned)::launch;
    }

    @Override
    public boolean isHost() {
        return false;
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
}
