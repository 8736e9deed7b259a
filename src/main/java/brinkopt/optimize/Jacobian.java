package brinkopt.optimize;

import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Model;
import brinkopt.optimize.linear.Elimination;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Names a Newton matrix.
 *
 * @param point where its derivatives are taken: the iterate, or that with a share of its adjoint
 * @param eliminations of the blocks that move with the flows, the control first. The others stay
 */
public record Jacobian(Iterate at, Iterate point, List<Elimination> eliminations) {
    /** For the flows alone, and without the terms in z, which leaves Gauss and Newton's convex model. */
    static Jacobian gaussNewton(Model model, Iterate at, VectorPool.Lease memory) {
        return of(model, at, withAdjoint(model, 0, at, memory), null);
    }

    /** The iterate with a share of its adjoint. */
    static Iterate withAdjoint(Model model, double share, Iterate at, VectorPool.Lease memory) {
        Vector flow = memory.vector(at.flow().size());
        model.fields().scale(model.backend(), new double[] {1, share}, at.flow(), flow);
        return at.with(flow, memory);
    }

    /** The blocks beside the control move as their formulas say. Without an elimination the control stays. */
    public static Jacobian of(Model model, Iterate at, Iterate point, @Nullable Elimination control) {
        Stream<Elimination> others = model.followers().stream().map(block -> {
            Vector value = point.memory().vector(block.space().size());
            return new Elimination(block, model.at(at).project(block, value, point.memory()), null);
        });
        Stream<Elimination> all = Stream.concat(Stream.ofNullable(control), others);
        return new Jacobian(at, point, all.toList());
    }

    boolean isSame(@Nullable Jacobian other) {
        return other != null
                && at.equals(other.at)
                && point.equals(other.point)
                && eliminations.equals(other.eliminations);
    }
}
