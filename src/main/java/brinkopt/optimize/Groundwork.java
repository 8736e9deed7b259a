package brinkopt.optimize;

import brinkopt.fem.FlowSpace;
import brinkopt.optimize.linear.Coarsenings;
import brinkopt.optimize.linear.Norms;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a solve has set up that serves on a slightly finer mesh too. It changes no solution beyond the tolerance.
 *
 * @param coarsenings for each experiment, or none
 * @param loadNorms the dual norms of the loads, for a mean drag. They only set floors
 */
public record Groundwork(List<Coarsenings> coarsenings, Norms loadNorms, double drag) {
    public static final Groundwork NONE = new Groundwork(List.of(), new Norms(0, 0), 0);

    /** For a refinement, with a space for each experiment and these parents. The norms last as long as the levels. */
    public Groundwork on(List<FlowSpace> spaces, int[] parents) {
        List<Coarsenings> carried = IntStream.range(0, coarsenings.size())
                .boxed()
                .flatMap(k -> Stream.ofNullable(coarsenings.get(k).on(spaces.get(k), parents)))
                .toList();
        return carried.size() < spaces.size() ? NONE : new Groundwork(carried, loadNorms, drag);
    }
}
