package brinkopt.linalg.cuda;

import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import org.jspecify.annotations.Nullable;

/**
 * A matrix on the card. Products with one vector go to cuSPARSE. Those with several go to our own kernel, which also
 * adds the right side and can be recorded in a graph; cuSPARSE has no reproducible form of them before CUDA 13.1.
 */
final class DeviceMatrix implements Matrix {
    /** cuSPARSE has had faults with very few rows or columns, and with vectors that are aligned to only eight bytes. */
    private static final int LIBRARY_FROM = 64;

    private static final int LIBRARY_ALIGNMENT = 16;

    /** What matrices with the same pattern share. */
    record Structure(int rows, int columns, int entries, int width, Buffer starts, Buffer indices) {}

    private final Session session;
    private final Cleanup owner;
    private final Structure structure;
    private final Buffer values;
    private Csr onHost;
    private final SparseLibrary.@Nullable Product product;

    private DeviceMatrix(Session session, Cleanup owner, Structure structure, Csr onHost) {
        this.session = session;
        this.owner = owner;
        this.structure = structure;
        this.onHost = onHost;
        values = session.card.upload(onHost.values(), owner);
        boolean library = structure.width == 1
                && Math.min(structure.entries, Math.min(structure.rows, structure.columns)) >= LIBRARY_FROM;
        product = library ? session.sparse.plan(structure, values, owner) : null;
    }

    static DeviceMatrix upload(Session session, Cleanup owner, Csr a, int width) {
        Buffer starts = session.card.upload(a.starts(), owner);
        Buffer indices = session.card.upload(a.indices(), owner);
        return new DeviceMatrix(
                session, owner, new Structure(a.rows(), a.columns(), a.entries(), width, starts, indices), a);
    }

    @Override
    public Matrix withValues(double[] others) {
        return new DeviceMatrix(session, owner, structure, onHost.withValues(others));
    }

    @Override
    public void upload(double[] others) {
        new DeviceVector(values, structure.entries).upload(others);
        onHost = onHost.withValues(others);
    }

    int width() {
        return structure.width;
    }

    @Override
    public Vector values() {
        return new DeviceVector(values, structure.entries);
    }

    @Override
    public Matrix withWidth(int width) {
        throw new UnsupportedOperationException();
    }

    /** The kernels' struct Csr. */
    long[] struct() {
        return new long[] {structure.starts.address, structure.indices.address, values.address};
    }

    /** y = b + factor A x. */
    void multiply(double factor, Vector x, @Nullable Vector b, Vector y) {
        if (x.size() != structure.columns * structure.width || y.size() != structure.rows * structure.width) {
            throw new IllegalArgumentException("the vectors do not fit the matrix and its width");
        }
        boolean aligned = (DeviceVector.of(x).address | DeviceVector.of(y).address) % LIBRARY_ALIGNMENT == 0;
        if (product != null && aligned && (b == null || DeviceVector.same(b, y))) {
            product.run(factor, DeviceVector.of(x), b == null ? 0 : 1, DeviceVector.of(y));
        } else {
            session.vectors.launch("multiply", y.size(), structure.width, struct(), factor, x, DeviceVector.of(b), y);
        }
    }

    @Override
    public void apply(Vector x, Vector y) {
        multiply(1, x, null, y);
    }

    @Override
    public Matrix transpose() {
        return upload(session, owner, onHost.transpose(), structure.width);
    }
}
