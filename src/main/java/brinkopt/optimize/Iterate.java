package brinkopt.optimize;

import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.Elimination;
import brinkopt.model.Model;
import brinkopt.model.PointwisePenalty;
import brinkopt.model.Solution;
import org.jspecify.annotations.Nullable;

/**
 * A state, an adjoint and a control on the device. It never changes, and whoever made it closes it.
 *
 * @param elimination how a Newton step from here treats the control; null if that stays
 * @param memory holds its vectors, and those that are derived from it
 */
public record Iterate(Vector flow, Vector control, @Nullable Elimination elimination, VectorPool.Lease memory)
        implements AutoCloseable {
    /** Copies of these values, with a control that stays. */
    public static Iterate of(Model model, double[] flow, double[] control) {
        VectorPool.Lease memory = model.pool().lease();
        return new Iterate(memory.copyOf(flow), memory.copyOf(control), null, memory);
    }

    /** The first guess, with the boundary values in place, and the control that the projection gives for it. */
    public static Iterate first(Model model, @Nullable Guess guess) {
        VectorPool.Lease memory = model.pool().lease();
        Vector flow = memory.copyOf(model.problem().withBoundaryValues(guess == null ? null : guess.flow()));
        return projected(model, flow, guess != null, memory);
    }

    /** The first guess, with the admissible control that is nearest to the prior, which stays. */
    static Iterate atPrior(Model model, @Nullable Guess guess) {
        VectorPool.Lease memory = model.pool().lease();
        Vector control = memory.vector(model.controls().size());
        model.backend().zero(control);
        model.kernels().project(control, control, memory.vector(control.size()));
        return new Iterate(
                memory.copyOf(model.problem().withBoundaryValues(guess == null ? null : guess.flow())),
                control,
                null,
                memory);
    }

    /** The flow after a step, with the control that the projection gives for it. It takes the step's memory over. */
    Iterate projectedAfter(Model model, Vector step, VectorPool.Lease ofStep) {
        model.backend().add(1, flow, 1, step, step);
        return projected(model, step, true, ofStep);
    }

    /** The flow after a share of a step, with a copy of a control. */
    Iterate after(Model model, double length, Vector step, Vector nextControl) {
        VectorPool.Lease next = model.pool().lease();
        Vector sum = next.vector(flow.size());
        model.backend().add(1, flow, length, step, sum);
        return new Iterate(sum, next.copyOf(nextControl), null, next);
    }

    /** The same iterate, with the same memory, for another kind of step. */
    Iterate with(@Nullable Elimination other) {
        return new Iterate(flow, control, other, memory);
    }

    private static Iterate projected(Model model, Vector flow, boolean hasAdjoint, VectorPool.Lease memory) {
        Vector control = memory.vector(model.controls().size());
        Vector sensitivity = memory.vector(control.size());
        if (hasAdjoint) {
            model.drag().products(flow, control);
        } else {
            model.backend().zero(control);
        }
        ((PointwisePenalty) model.penalty()).minimize(control, control, sensitivity);
        return new Iterate(flow, control, new Elimination(sensitivity, flow), memory);
    }

    /** On the host, and on the whole mesh. */
    public Solution solution(FlowSpace space, boolean safeguarded) {
        return Solution.gathered(space, flow.toArray(), control.toArray(), safeguarded);
    }

    @Override
    public void close() {
        memory.close();
    }
}
