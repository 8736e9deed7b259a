package brinkopt.adapt;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.kernels.SmoothData;
import brinkopt.optimize.Groundwork;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the solve on one mesh leaves to the next, beside its solution. No checkpoint has it, so it only saves time.
 *
 * @param data the first experiment's, on the cells that a refinement left unchanged. A solve completes them
 */
public record Legacy(@Nullable SmoothData data, Groundwork groundwork) {
    static final Legacy NONE = new Legacy(null, Groundwork.NONE);

    /** For a refinement, with a space for each experiment and these parents. */
    Legacy on(List<FlowSpace> spaces, int[] parents) {
        return new Legacy(data == null ? null : data.on(spaces.get(0), parents), groundwork.on(spaces, parents));
    }
}
