package brinkopt.linalg.cuda;

import brinkopt.linalg.Matrix;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Rounded;
import brinkopt.linalg.Sparse;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import java.util.function.Supplier;
import jcuda.Pointer;
import org.jspecify.annotations.Nullable;

/** A matrix on the card, in compressed rows. Our own kernels and cuSPARSE read the same arrays. */
final class DeviceMatrix implements Matrix {
    /** What matrices with the same pattern share. */
    record Pattern(int rows, int columns, int entries, Buffer starts, Buffer indices) {
        /** A row's threads should copy at least so many entries each, or they would mostly wait. */
        private static final double ENTRIES_PER_THREAD = 1.5;

        /** One thread adds up a row's shares, so there must be few. */
        private static final int MAX_LANES = 16;

        /** The threads for each row and vector. They depend on the matrix alone, and so does the order of the sums. */
        int lanes(int width) {
            double wanted = entries / (ENTRIES_PER_THREAD * width * Math.max(1, rows));
            return Integer.highestOneBit((int) Math.max(
                    1, Math.min(wanted, Math.min(MAX_LANES, KernelModule.BLOCK / width))));
        }
    }

    /** It shares the original's pattern, so it costs four bytes an entry. */
    private record Copy(DeviceMatrix original, DeviceMatrix single) implements Rounded {
        @Override
        public void refresh() {
            single.session.own.copy(original.values, single.values);
        }
    }

    final Pattern pattern;
    final int width;
    final Cleanup owner;

    private final Session session;
    private final Vector values;
    private VendorKernels.@Nullable Plan plan;

    private DeviceMatrix(Session session, Cleanup owner, Pattern pattern, Vector values, int width) {
        if (width < 1 || width > KernelModule.BLOCK) {
            throw new IllegalArgumentException("a block cannot take a row of " + width + " vectors");
        }
        this.session = session;
        this.owner = owner;
        this.pattern = pattern;
        this.values = values;
        this.width = width;
    }

    static DeviceMatrix upload(Session session, Cleanup owner, Csr a, int width) {
        Card card = session.card;
        Pattern pattern = new Pattern(
                a.rows(), a.columns(), a.entries(), card.upload(a.starts(), owner), card.upload(a.indices(), owner));
        return new DeviceMatrix(
                session, owner, pattern, new DeviceVector(card.upload(a.values(), owner), a.entries()), width);
    }

    static DeviceMatrix of(Sparse matrix) {
        return matrix instanceof Copy copy ? copy.single : (DeviceMatrix) matrix;
    }

    Rounded rounded(Cleanup scope) {
        Vector single = session.card.vector(pattern.entries, Precision.SINGLE, scope);
        Rounded copy = new Copy(this, new DeviceMatrix(session, scope, pattern, single, width));
        copy.refresh();
        return copy;
    }

    @Override
    public Matrix withValues(double[] others) {
        Vector copy = session.card.vector(pattern.entries, Precision.DOUBLE, owner);
        copy.upload(others);
        return new DeviceMatrix(session, owner, pattern, copy, width);
    }

    @Override
    public DeviceMatrix withWidth(int other) {
        return new DeviceMatrix(session, owner, pattern, values, other);
    }

    @Override
    public void upload(double[] others) {
        values.upload(others);
    }

    @Override
    public Vector values() {
        return values;
    }

    /** What cuSPARSE needs for this matrix, made at its first product. */
    VendorKernels.Plan plan(Supplier<VendorKernels.Plan> maker) {
        if (plan == null) {
            plan = maker.get();
        }
        return plan;
    }

    void requireFit(Vector x, Vector y) {
        if (x.size() != pattern.columns * width || y.size() != pattern.rows * width) {
            throw new IllegalArgumentException("the vectors do not fit the matrix and its width");
        }
        DeviceVector.common(values, x, y);
    }

    @Override
    public void apply(Vector x, Vector y) {
        requireFit(x, y);
        session.algebra().multiply(this, 1, x, null, y);
    }

    /** Through the host, which keeps no copy of a matrix. */
    @Override
    public Matrix transpose() {
        int[] starts = new int[pattern.rows + 1];
        int[] indices = new int[pattern.entries];
        pattern.starts.download(Pointer.to(starts), (long) Integer.BYTES * starts.length);
        pattern.indices.download(Pointer.to(indices), (long) Integer.BYTES * indices.length);
        Csr onHost = new Csr(pattern.rows, pattern.columns, starts, indices, values.toArray());
        return upload(session, owner, onHost.transpose(), width);
    }
}
