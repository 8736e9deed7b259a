package brinkopt.linalg.amg;

import static java.util.Objects.requireNonNull;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.runtime.Parallel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The splitting of a shifted matrix whose D has the absolute row sums and the whole {@link Shift}. */
final class ShiftedRows implements Splitting {
    private final Backend backend;
    private final RowSums plain;
    private final int order;

    /** The rows of two {@link Backend.RowSweep}s: one inverts D, and one multiplies by G. */
    private final Vector inverse;

    private final @Nullable Vector product;
    private final Vector rest;

    /** Only a symmetric cycle needs residuals, and its shift has no m. */
    ShiftedRows(Backend backend, RowSums plain, int rows, int order, boolean symmetric) {
        this.backend = backend;
        this.plain = plain;
        this.order = order;
        inverse = backend.vector(rows * (2 + order * order));
        product = symmetric ? backend.vector(inverse.size()) : null;
        rest = backend.vector(2 * order * rows);
    }

    void update(Shift shift) {
        double[] inverseSums = plain.inverse();
        int width = shift.width() + 1;
        double[] rows = new double[inverse.size()];
        Parallel.ranges(inverseSums.length, 1024, (from, to) -> {
            double[][] block = new double[order][order];
            for (int i = from; i < to; i++) {
                if (inverseSums[i] > 0) {
                    rows[i * width] = 1 / inverseSums[i];
                    System.arraycopy(shift.rows(), i * shift.width(), rows, i * width + 1, shift.width());
                    invert(rows, i * width, block);
                }
            }
        });
        inverse.upload(rows);
        if (product != null) {
            Arrays.setAll(rows, k -> k % width == 0 ? 1 : shift.rows()[k - k / width - 1]);
            product.upload(rows);
        }
    }

    /** Replaces a row's G by (D + G)⁻¹. */
    private void invert(double[] rows, int at, double[][] block) {
        for (int c = 0; c < order; c++) {
            System.arraycopy(rows, at + 2 + c * order, block[c], 0, order);
            block[c][c] += rows[at];
        }
        DenseInverse.inPlace(block);
        for (int c = 0; c < order; c++) {
            System.arraycopy(block[c], 0, rows, at + 2 + c * order, order);
        }
    }

    @Override
    public void start(double step, Vector b, Vector y) {
        backend.zero(y);
        backend.relaxRows(new Backend.RowSweep(inverse, order, 0, 0, step), b, y, null, y);
    }

    /** With the row sums d and the shift S, (d + S)⁻¹ (b - A x - S x) = (d + S)⁻¹ (b - A x + d x) - x. */
    @Override
    public void relax(double momentum, double step, Vector b, Vector x, @Nullable Vector previous, Vector y) {
        plain.residual(b, x, rest);
        backend.relaxRows(
                new Backend.RowSweep(inverse, order, 1 + momentum - step, -momentum, step), rest, x, previous, y);
    }

    @Override
    public void residual(Vector b, Vector x, Vector r) {
        plain.residual(b, x, r);
        backend.relaxRows(new Backend.RowSweep(requireNonNull(product), order, 0, 1, -1), null, x, r, r);
    }
}
