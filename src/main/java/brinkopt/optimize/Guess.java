package brinkopt.optimize;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Subdomain;
import brinkopt.fem.Transfer;
import brinkopt.model.Solution;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Where Newton's method starts: a state and adjoint, and the mean control by cell if the safeguard will want it. */
public record Guess(double[] flow, double @Nullable [] cellControl) {

    /** A solution on its own mesh. */
    public static Guess of(Solution solution) {
        int cells = solution.space().mesh().cellCount();
        return new Guess(
                solution.flow(),
                solution.safeguarded()
                        ? IntStream.range(0, cells)
                                .mapToDouble(solution::meanControl)
                                .toArray()
                        : null);
    }

    /** What one process has of it. */
    public Guess on(FlowSpace own) {
        Subdomain part = own.subdomain();
        return part == null
                ? this
                : new Guess(part.flowOf(flow), cellControl == null ? null : part.cellsOf(cellControl));
    }

    /** A solution, carried over to a refinement of its mesh. */
    public static Guess from(Solution coarse, FlowSpace fine, int[] parents) {
        return new Guess(
                Transfer.flow(coarse.space(), coarse.flow(), fine, parents),
                coarse.safeguarded()
                        ? Arrays.stream(parents)
                                .mapToDouble(coarse::meanControl)
                                .toArray()
                        : null);
    }
}
