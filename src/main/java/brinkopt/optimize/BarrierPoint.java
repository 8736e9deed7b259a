package brinkopt.optimize;

import brinkopt.fem.kernels.BoundKernels;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.Model;
import brinkopt.model.TotalVariation;

/**
 * An iterate strictly within the bounds. Closing it closes the iterate, whose memory holds the rest.
 *
 * @param multipliers those of the lower and the upper bound, point by point
 */
record BarrierPoint(Residual residual, Vector gradient, Vector multipliers) implements AutoCloseable {
    /** The share of its distance to a bound that a point keeps in a step. Ipopt starts with half of this. */
    private static final double KEPT = 0.02;

    /** In Darcy's limit the flow goes with 1/u, so its linearisation says nothing about a larger change. */
    static final double GROWTH = 10;

    Vector control() {
        return residual.at().control();
    }

    /** The point after a share of a step, in which each control is held back from its bounds on its own. */
    BarrierPoint after(KktSystem system, Direction direction, double length, double mu) {
        Model model = system.model;
        VectorPool.Lease memory = model.pool().lease();
        Vector flow = memory.vector(direction.flow().size());
        Vector control = memory.copyOf(control());
        Vector next = memory.copyOf(multipliers);
        model.backend().add(1, residual.at().flow(), length, direction.flow(), flow);
        model.bounds()
                .kernels()
                .advance(
                        new BoundKernels.Advance(
                                mu,
                                length,
                                KEPT,
                                GROWTH,
                                model.penalty() instanceof TotalVariation penalty
                                        ? penalty.resolution().drag()
                                        : 0),
                        direction.control(),
                        control,
                        next);
        Iterate at = new Iterate(flow, control, null, memory);
        return new BarrierPoint(system.residual(at), new ReducedCost(system).gradient(at), next);
    }

    /** The same control after one solve of the flow's equations. This point is then closed. */
    BarrierPoint improved(KktSystem system, double reduction) {
        try (VectorPool.Lease scratch = system.model.pool().lease()) {
            Vector kept = scratch.copyOf(multipliers);
            Residual better = FlowSolver.improve(system, residual, reduction);
            return new BarrierPoint(
                    better,
                    new ReducedCost(system).gradient(better.at()),
                    better.at().memory().copyOf(kept));
        }
    }

    @Override
    public void close() {
        residual.close();
    }
}
