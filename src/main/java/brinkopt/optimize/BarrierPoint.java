package brinkopt.optimize;

import brinkopt.fem.kernels.BoundKernels;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Model;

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

    static BarrierPoint of(Model model, Residual residual, Vector multipliers) {
        Iterate at = residual.at();
        return new BarrierPoint(residual, model.at(at).gradient(model.control(), at.memory()), multipliers);
    }

    Vector control() {
        return residual.at().control();
    }

    /** The point after a share of a step, in which each control is held back from its bounds on its own. */
    BarrierPoint after(KktSystem system, Direction direction, double length, double mu) {
        Model model = system.model;
        VectorPool.Lease memory = model.lease();
        Vector flow = memory.vector(direction.flow().size());
        Vector control = memory.copyOf(control());
        Vector next = memory.copyOf(multipliers);
        model.backend().add(1, residual.at().flow(), length, direction.flow(), flow);
        BoundKernels.Advance step = new BoundKernels.Advance(
                mu, length, KEPT, GROWTH, model.control().mapping().scale());
        model.bounds().kernels().advance(step, direction.control(), control, next);
        return of(model, system.residual(model.iterate(flow, control, 1, memory)), next);
    }

    /** The same control after one solve of the flows' equations. This point is then closed. */
    BarrierPoint improved(KktSystem system, double reduction) {
        try (Iterate at = residual.at()) {
            Newton.Request request = new Newton.Request(residual, Jacobian.of(system.model, at, at, null), reduction);
            Iterate next = system.model.after(
                    at, Direction.of(system, request, at.memory()).flow(), at.control());
            return of(system.model, system.residual(next), next.memory().copyOf(multipliers));
        }
    }

    /** The same control with a flow that is sought by way of lower densities. This point is then closed. */
    BarrierPoint continued(KktSystem system, double tolerance) {
        try (Iterate at = residual.at()) {
            VectorPool.Lease memory = system.model.lease();
            Iterate start = system.model.iterate(memory.copyOf(at.flow()), memory.copyOf(at.control()), 1, memory);
            Residual flows = DensityPath.flows(system, start, tolerance);
            return of(system.model, flows, flows.at().memory().copyOf(multipliers));
        }
    }

    @Override
    public void close() {
        residual.close();
    }
}
