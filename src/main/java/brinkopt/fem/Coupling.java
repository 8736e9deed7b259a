package brinkopt.fem;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A matrix W on the unknowns of one flow. Its rows at fixed nodes are empty.
 *
 * @param product adds W times its first vector to its second, on the device
 * @param factors assembles W on the host, for a direct solver
 * @param exact whether the factors are W. They lie within cells, so for a W that does not they only stand in for it
 */
public record Coupling(BiConsumer<Vector, Vector> product, Supplier<Factors> factors, boolean exact) {
    public Coupling(BiConsumer<Vector, Vector> product, Supplier<Factors> factors) {
        this(product, factors, true);
    }

    /** W as the product left right, or only the left one. One on the velocities alone needs no other rows. */
    public record Factors(Csr left, @Nullable Csr right) {
        public static final Factors NONE = new Factors(new Csr(0, 0, new int[1], new int[0], new double[0]));

        public Factors(Csr entries) {
            this(entries, null);
        }
    }

    /** A scalar matrix in the rows of one field and the columns of the other, times a factor for each component. */
    public static Csr across(FlowSpace space, int field, Csr scalar, double[] factors) {
        int width = space.width();
        return RowBuilder.build(space.velocitySize(), space.velocitySize(), (i, row) -> {
            double factor = i % 2 == field && !space.isFixed(i / width) ? factors[i % width / 2] : 0;
            for (int k = scalar.starts()[i / width]; factor != 0 && k < scalar.starts()[i / width + 1]; k++) {
                row.add(scalar.indices()[k] * width + (i % width ^ 1), factor * scalar.values()[k]);
            }
        });
    }

    /** Ships a square matrix that was assembled on the host. */
    public static Coupling of(Backend backend, Csr entries) {
        Matrix matrix = backend.matrix(entries, 1);
        int n = entries.rows();
        return new Coupling(
                (x, y) -> backend.multiply(matrix, 1, x.slice(0, n), y.slice(0, n), y.slice(0, n)),
                () -> new Factors(entries));
    }
}
