package brinkopt.model;

import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import org.jspecify.annotations.Nullable;

/** Where the velocities cannot change: at fixed nodes, and across slip facets. It works on a device. */
public final class Constraints {
    private final Backend backend;
    private final Vector free;
    private final @Nullable Normals normals;

    private record Normals(Matrix gather, Matrix spread, Vector parts) {}

    Constraints(Backend backend, FlowSpace space) {
        this.backend = backend;
        free = backend.vector(space.free());
        Csr rows = space.slip().normals();
        normals = rows.rows() == 0
                ? null
                : new Normals(
                        backend.matrix(rows, 2), backend.matrix(rows.transpose(), 2), backend.vector(2 * rows.rows()));
    }

    /** One for each node at which the velocity is unknown, and zero for the others. */
    public Vector free() {
        return free;
    }

    /** Takes the parts across slip facets out of the velocities of both fields. */
    public void slip(Vector velocities) {
        if (normals != null) {
            normals.gather.apply(velocities, normals.parts);
            backend.multiply(normals.spread, -1, normals.parts, velocities, velocities);
        }
    }

    /** The same, and zeros at the fixed nodes. */
    public void impose(Vector velocities) {
        backend.scaleRows(1, free, velocities, velocities);
        slip(velocities);
    }
}
