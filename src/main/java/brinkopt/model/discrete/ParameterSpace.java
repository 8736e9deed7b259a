package brinkopt.model.discrete;

import brinkopt.linalg.Alternating;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;

/** The values of a {@link Parameter}, with the inner product in which gradients by it are functions. */
public final class ParameterSpace {
    private final Backend backend;
    private final int size;
    private final ToDoubleBiFunction<Vector, Vector> dot;

    /** Made when first needed: an easy problem does without, and a semidiscrete control is large. */
    private @Nullable Vector ones;

    public ParameterSpace(Backend backend, int size, ToDoubleBiFunction<Vector, Vector> dot) {
        this.backend = backend;
        this.size = size;
        this.dot = dot;
    }

    public double dot(Vector u, Vector v) {
        return dot.applyAsDouble(u, v);
    }

    public int size() {
        return size;
    }

    public Vector ones() {
        ones = ones == null ? Alternating.vector(backend, 1, 1, size, Precision.DOUBLE) : ones;
        return ones;
    }
}
