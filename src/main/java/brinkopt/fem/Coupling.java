package brinkopt.fem;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A matrix W on the velocity unknowns of both fields. Its rows at fixed nodes are empty.
 *
 * @param product adds W times its first vector to its second, on the device
 * @param factors assembles W on the host, for a direct solver
 */
public record Coupling(BiConsumer<Vector, Vector> product, Supplier<Factors> factors) {
    /** W as the product left right, or only the left one. */
    public record Factors(Csr left, @Nullable Csr right) {}

    /** Ships a matrix that was assembled on the host. */
    public static Coupling of(Backend backend, Csr entries) {
        Matrix matrix = backend.matrix(entries, 1);
        return new Coupling((x, y) -> backend.multiply(matrix, 1, x, y, y), () -> new Factors(entries, null));
    }
}
