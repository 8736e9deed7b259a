package brinkopt.linalg.amg;

import static java.util.Objects.requireNonNull;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** The splitting of a shifted matrix whose D has the absolute row sums and the whole {@link Shift}. */
final class ShiftedRows implements Splitting {
    private final Backend backend;
    final RowSums plain;
    final @Nullable Skew skew;
    private final int order;

    /** The rows of the {@link Shift}. */
    final Vector shift;

    /** The rows of two {@link Backend.RowSweep}s: one inverts D, and one multiplies by G. */
    private final Vector inverse;

    private final @Nullable Vector product;
    private final Vector rest;

    /** Only a symmetric cycle needs residuals, and it is triangular, with no m and no skew part. */
    ShiftedRows(
            Backend backend,
            RowSums plain,
            @Nullable Skew skew,
            int order,
            int fields,
            boolean symmetric,
            Precision precision) {
        int rows = plain.inverse().size();
        this.skew = skew;
        this.backend = backend;
        this.plain = plain;
        this.order = order;
        shift = backend.vector(rows * Shift.width(order));
        inverse = backend.vector(rows * Backend.RowSweep.width(order), precision);
        product = symmetric ? backend.vector(inverse.size(), precision) : null;
        rest = backend.vector(fields * order * rows, precision);
    }

    /** Follows a change of the shift or of the row sums. */
    void update(Backend.Blend blend) {
        backend.shiftRows(order, plain.inverse(), shift, blend, inverse);
        if (product != null) {
            backend.shiftRows(order, null, shift, blend, product);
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
        if (skew != null) {
            skew.subtract(x, rest);
        }
        backend.relaxRows(
                new Backend.RowSweep(inverse, order, 1 + momentum - step, -momentum, step), rest, x, previous, y);
    }

    @Override
    public void residual(Vector b, Vector x, Vector r) {
        plain.residual(b, x, r);
        backend.relaxRows(new Backend.RowSweep(requireNonNull(product), order, 0, 1, -1), null, x, r, r);
    }
}
