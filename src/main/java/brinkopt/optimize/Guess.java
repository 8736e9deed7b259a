package brinkopt.optimize;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Subdomain;
import brinkopt.fem.Transfer;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Model;
import brinkopt.model.results.Solution;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Where Newton's method starts: a state and adjoint, and the mean control by cell if the safeguard will want it. */
public record Guess(double[] flow, double @Nullable [] cellControl) {

    /** A guess of the flows, or none, with the boundary values in place and the control nearest to the prior. */
    static Iterate nearPrior(Model model, @Nullable Guess guess) {
        VectorPool.Lease memory = model.lease();
        Vector flow = model.firstFlow(guess == null ? null : guess.flow, memory);
        return model.iterate(flow, model.bounds().nearPrior(memory), 1, memory);
    }

    /** What this process has of a guess for each experiment, as one; or null for none. */
    public static @Nullable Guess joined(List<Guess> guesses, Model model) {
        List<Guess> own = IntStream.range(0, guesses.size())
                .mapToObj(k -> guesses.get(k).on(model.experiments().get(k).stokes().space))
                .toList();
        return own.size() < 2
                ? own.stream().findFirst().orElse(null)
                : new Guess(
                        own.stream()
                                .flatMapToDouble(each -> Arrays.stream(each.flow))
                                .toArray(),
                        own.get(0).cellControl);
    }

    /** What one process has of it. */
    public Guess on(FlowSpace own) {
        Subdomain part = own.subdomain();
        double[] control = part == null || cellControl == null ? null : part.cellsOf(cellControl);
        return part == null ? this : new Guess(part.flowOf(flow), control);
    }

    /** A solution, carried over to a refinement of its mesh. */
    public static Guess from(Solution coarse, FlowSpace fine, int[] parents) {
        IntStream cells = Arrays.stream(parents);
        double[] control =
                coarse.safeguarded() ? cells.mapToDouble(coarse::meanControl).toArray() : null;
        return new Guess(Transfer.flow(coarse.space(), coarse.flow(), fine, parents), control);
    }

    /** The same for any mesh of about the same domain. */
    public static Guess between(Solution earlier, FlowSpace space) {
        int[] nearest = Transfer.nearest(earlier.space().mesh(), space);
        return new Guess(
                Transfer.between(earlier.space(), earlier.flow(), space),
                earlier.safeguarded()
                        ? Arrays.stream(nearest)
                                .mapToDouble(earlier::meanControl)
                                .toArray()
                        : null);
    }
}
