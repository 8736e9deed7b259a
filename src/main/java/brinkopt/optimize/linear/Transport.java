package brinkopt.optimize.linear;

import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Alternating;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Block;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Sparse;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.amg.Copy;
import brinkopt.linalg.amg.ShiftedCycle;
import java.util.Arrays;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What inertia adds to a block preconditioner. The velocity blocks get N = ρ y·∇ and its transpose, upwinded. The
 * inverse Schur complement gets L⁻¹ B Q⁻¹ N Q⁻¹ Bᵀ L⁻¹, the least-squares commutator of Elman, Howle, Shadid,
 * Shuttleworth and Tuminaro, with that same N. Q is the lumped mass matrix, and the plain Laplacian L stands for B Q⁻¹
 * Bᵀ.
 */
final class Transport {
    /** A flow that is off by this share costs no iteration. */
    private static final double STALE = 0.1;

    /** L is too small for B Q⁻¹ Bᵀ, and stands twice. Closed eddies do best with more, and long channels with less. */
    private static final double WEIGHT = 0.2;

    /** A term's {@link Linearization#transport}, which goes with a share of a flow. */
    record Carrier(BiConsumer<Vector, Vector> matrices, double share, Vector flow) {}

    final ShiftedCycle.Convected velocity;
    private final Workspace shared;
    private final Backend backend;
    private final SchurInverse plain;
    private final Sparse divergence;

    /** The symmetric part of N. */
    private final Copy diffusion;

    private final Vector inverseMass;
    private final Vector[] velocities = new Vector[2];
    private final Vector[] pressures = new Vector[2];
    private final Vector lastFlow;
    private double @Nullable [] lastControl;

    Transport(Workspace shared) {
        this.shared = shared;
        backend = shared.backend;
        lastFlow = backend.vector(shared.space.size());
        Matrix scalar = shared.matrix.velocity;
        velocity = new ShiftedCycle.Convected(scalar.blank(), scalar.blank());
        diffusion = Copy.of(backend, scalar.blank(), shared.precision);
        divergence = shared.working(shared.matrix.divergence);
        Vector ones = Alternating.vector(backend, 1, 1, shared.drag.size(), Precision.DOUBLE);
        plain = SchurInverse.ofDrag(shared, ones);
        inverseMass = backend.vector(shared.space.nodeCount(), shared.precision);
        inverseMass.upload(inverseMass(shared.space));
        Arrays.setAll(velocities, k -> backend.vector(shared.layout.velocitySize(), shared.precision));
        Arrays.setAll(
                pressures, k -> backend.vector(shared.layout.fields() * shared.layout.vertices(), shared.precision));
    }

    /** Zero where a boundary keeps the pressure from driving a flow across it. */
    private static double[] inverseMass(FlowSpace space) {
        double[] inverse = space.lumped(space.reference().shares());
        Arrays.setAll(inverse, node -> space.isFixed(node) ? 0 : 1 / inverse[node]);
        int size = space.dimension() + 1;
        for (int facet : space.facets()
                .where((cell, corner) ->
                        space.facets().isSlip(cell, corner) || space.facets().isMeasured(cell, corner))) {
            Arrays.stream(space.nodesOnFacet(facet % size)).forEach(i -> inverse[space.node(facet / size, i)] = 0);
        }
        return inverse;
    }

    /** Whether the last update, which had no response, is still good enough. */
    boolean isCurrent(Carrier now) {
        if (lastControl == null || shared.isStale(Staleness.VALUES, lastControl)) {
            return false;
        }
        try (VectorPool.Lease scratch = shared.device.pool.lease()) {
            Block state = shared.space.layout().byVelocity().block(FlowSpace.STATE);
            Vector change = scratch.vector(lastFlow.size());
            backend.add(now.share, now.flow, -1, lastFlow, change);
            return backend.dot(state, change, change) <= STALE * STALE * backend.dot(state, lastFlow, lastFlow);
        }
    }

    /**
     * Follows the Newton matrix, and has the cycle updated. Unless the result may be kept, the next one is followed
     * too.
     */
    void update(Carrier now, boolean kept, Runnable cycleUpdate) {
        backend.scale(now.share, now.flow, lastFlow);
        lastControl = kept ? shared.control : null;
        // The two matrices hold N and its transpose first.
        Vector skew = velocity.skew().values();
        Vector symmetric = velocity.symmetric().values();
        Vector rest = shared.matrix.velocity.values();
        now.matrices.accept(skew, symmetric);
        backend.add(0.5, skew, -0.5, symmetric, skew);
        backend.combine(new double[] {1, 1, 1}, new Vector[] {rest, skew, symmetric}, 3, symmetric);
        cycleUpdate.run();
        backend.add(1, symmetric, -1, rest, diffusion.original().values());
        diffusion.refresh();
    }

    /** An inverse Schur complement with the convective term, both negated. */
    Preconditioner addedTo(Preconditioner schur, ShiftedCycle cycle) {
        return (b, x) -> {
            schur.apply(b, x);
            plain.darcy(b, pressures[0]);
            backend.multiply(shared.gradient, 1, pressures[0], null, velocities[0]);
            divideByMass(velocities[0]);
            backend.multiply(diffusion.working(), -1, velocities[0], null, velocities[1]);
            cycle.subtractSkew(velocities[0], velocities[1]);
            divideByMass(velocities[1]);
            backend.multiply(divergence, -1, velocities[1], null, pressures[0]);
            plain.darcy(pressures[0], pressures[1]);
            backend.add(1, x, -WEIGHT, pressures[1], x);
        };
    }

    private void divideByMass(Vector moments) {
        backend.scaleRows(1, inverseMass, moments, moments);
        shared.space.halos().nodes().update(moments);
    }
}
