package brinkopt.linalg;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Lends vectors and takes them back, so that an iteration allocates only in its first steps. */
public final class VectorPool {
    private final Backend backend;
    private final Map<Integer, Deque<Vector>> idle = new HashMap<>();

    public VectorPool(Backend backend) {
        this.backend = backend;
    }

    public Lease lease() {
        return new Lease();
    }

    private Deque<Vector> idle(int size) {
        return idle.computeIfAbsent(size, key -> new ArrayDeque<>());
    }

    /** The vectors of one borrower. Closing it gives them all back. */
    public final class Lease implements AutoCloseable {
        private final List<Vector> lent = new ArrayList<>();

        private Lease() {}

        /** Its entries are whatever the last borrower left. */
        public Vector vector(int size) {
            Vector vector =
                    idle(size).isEmpty() ? backend.vector(size) : idle(size).pop();
            lent.add(vector);
            return vector;
        }

        public Vector copyOf(double[] values) {
            Vector vector = vector(values.length);
            vector.upload(values);
            return vector;
        }

        public Vector copyOf(Vector original) {
            Vector vector = vector(original.size());
            backend.scale(1, original, vector);
            return vector;
        }

        @Override
        public void close() {
            lent.forEach(vector -> idle(vector.size()).push(vector));
            lent.clear();
        }
    }
}
