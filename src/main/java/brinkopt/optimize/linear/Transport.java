package brinkopt.optimize.linear;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Transfer;
import brinkopt.fem.kernels.Permeability;
import brinkopt.linalg.Alternating;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.amg.Copy;
import brinkopt.linalg.amg.ShiftedCycle;
import brinkopt.sparse.Csr;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What inertia adds to a block preconditioner. The velocity blocks get N = ρ y·∇ and its transpose. The state's inverse
 * Schur complement gets L⁻¹ K M⁻¹ after Kay, Loghin and Wathen, and the adjoint's the transpose of that. L is the plain
 * Laplacian, and K = -(p, ρ y·∇q) has the Robin condition on inlets that Elman and Tuminaro advise.
 */
final class Transport {
    /** A flow that is off by this share costs no iteration. */
    private static final double STALE = 0.1;

    /** A term's {@link Linearization#transport}, which goes with a share of a flow. */
    record Carrier(BiConsumer<Vector, Vector> matrices, double share, Vector flow) {}

    final ShiftedCycle.Convected velocity;
    private final Workspace shared;
    private final Backend backend;

    private final Matrix embedding;
    private final Matrix restriction;
    private final SchurInverse plain;

    /** K / ν, and its transpose. */
    private final Copy forward;

    private final Copy backward;

    /** One in the places of the state, and in those of the adjoint. */
    private final Vector state;

    private final Vector adjoint;
    private final Vector first;
    private final Vector second;
    private final Vector third;

    private final Vector lastFlow;
    private double @Nullable [] lastControl;

    Transport(Workspace shared) {
        this.shared = shared;
        backend = shared.backend;
        lastFlow = backend.vector(shared.layout.size());
        velocity = new ShiftedCycle.Convected(shared.device.stiffness.blank(), shared.device.stiffness.blank());
        Csr linear = Transfer.linearEmbedding(shared.space, node -> false);
        embedding = backend.matrix(linear, 1);
        restriction = backend.matrix(linear.transpose(), 1);
        Matrix pressure = backend.matrix(shared.stokes.pressurePattern().newMatrix(), 2);
        forward = Copy.of(backend, pressure, shared.precision);
        backward = Copy.of(backend, pressure.blank(), shared.precision);
        int cells = shared.drag.size();
        Vector ones = Alternating.vector(backend, 1, 1, cells, Precision.DOUBLE);
        plain = new SchurInverse(backend, shared, new Permeability(backend.vector(2 * cells), ones, null));
        int size = 2 * shared.layout.vertices();
        state = Alternating.vector(backend, 1, 0, size, shared.precision);
        adjoint = Alternating.vector(backend, 0, 1, size, shared.precision);
        first = backend.vector(size, shared.precision);
        second = backend.vector(size, shared.precision);
        third = backend.vector(size, shared.precision);
    }

    /** Whether the last update, which had no response, is still good enough. */
    boolean isCurrent(Carrier now) {
        if (lastControl == null || shared.isStale(Staleness.VALUES, lastControl)) {
            return false;
        }
        try (VectorPool.Lease scratch = shared.device.pool.lease()) {
            Block velocity = shared.layout.byVelocity().block(FlowSpace.STATE);
            Vector change = scratch.vector(lastFlow.size());
            backend.add(now.share, now.flow, -1, lastFlow, change);
            return backend.dot(velocity, change, change) <= STALE * STALE * backend.dot(velocity, lastFlow, lastFlow);
        }
    }

    /** Follows the Newton matrix. Unless the result may be kept, the next one is followed too. */
    void update(Carrier now, boolean kept) {
        backend.scale(now.share, now.flow, lastFlow);
        lastControl = kept ? shared.control : null;
        // The two matrices hold N and its transpose first.
        Vector skew = velocity.skew().values();
        Vector symmetric = velocity.symmetric().values();
        now.matrices.accept(skew, symmetric);
        restrict(velocity.symmetric(), forward);
        restrict(velocity.skew(), backward);
        backend.add(0.5, skew, -0.5, symmetric, skew);
        backend.combine(
                new double[] {1, 1, 1}, new Vector[] {shared.matrix.velocity.values(), skew, symmetric}, 3, symmetric);
    }

    private void restrict(Matrix onNodes, Copy onVertices) {
        Matrix coarse = onVertices.original();
        backend.galerkin(restriction, onNodes, embedding, coarse);
        backend.scale(-1 / shared.stokes.viscosity(), coarse.values(), coarse.values());
        onVertices.refresh();
    }

    /** An inverse Schur complement with a multiple of the convective term added. */
    Preconditioner addedTo(Preconditioner schur, double weight) {
        return (b, x) -> {
            schur.apply(b, x);
            plain.viscous(b, first);
            backend.multiply(forward.working(), 1, first, null, second);
            merge(second, b, first);
            plain.darcy(first, third);
            backend.multiply(backward.working(), 1, third, null, first);
            plain.viscous(first, second);
            merge(third, second, first);
            backend.add(1, x, weight, first, x);
        };
    }

    /** The state of one vector, which is spoilt, and the adjoint of another. */
    private void merge(Vector ofState, Vector ofAdjoint, Vector both) {
        backend.scaleRows(1, state, ofState, ofState);
        backend.scaleRows(1, adjoint, ofAdjoint, both);
        backend.add(1, both, 1, ofState, both);
    }
}
