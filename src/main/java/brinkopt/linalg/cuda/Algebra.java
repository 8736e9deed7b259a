package brinkopt.linalg.cuda;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Vector;
import org.jspecify.annotations.Nullable;

/** The operations of a {@link Backend} that both our own kernels and NVIDIA's libraries can do. */
interface Algebra {
    void multiply(DeviceMatrix a, double factor, Vector x, @Nullable Vector b, Vector y);

    void multiplyCoupled(DeviceMatrix a, DeviceMatrix mass, Vector free, Vector x, Vector y);

    void relax(Backend.Sweep sweep, Vector b, Vector x, @Nullable Vector previous, Vector y);

    void scaleRows(double factor, Vector diagonal, Vector x, Vector y);

    void addBlock(double a, Block from, Vector x, double b, Block to, Vector y);

    void combine(double[] coefficients, Vector[] terms, int count, Vector y);

    /** The vectors start where the block does. The sums stay on the card. */
    void dots(Block block, Vector[] vectors, @Nullable Vector weights, Vector x, Vector sums);

    default void copy(Vector x, Vector y) {
        combine(new double[] {1}, new Vector[] {x}, 1, y);
    }

    default void zero(Vector y) {
        combine(new double[0], new Vector[0], 0, y);
    }
}
