package brinkopt.adapt;

import brinkopt.optimize.Effort;
import brinkopt.optimize.linear.Method;
import brinkopt.runtime.Text;
import org.jspecify.annotations.Nullable;

/**
 * One method on one mesh of a comparison.
 *
 * @param cost what it took; absent unless it converged
 */
public record Trial(
        int step,
        long ndof,
        Method method,
        String backend,
        String hardware,
        Status status,
        @Nullable Cost cost) {

    /** How a trial ended. A method that ran out of something is skipped on the larger meshes. */
    public enum Status {
        CONVERGED,
        NOT_CONVERGED,
        OUT_OF_MEMORY,
        OUT_OF_TIME,
        SKIPPED
    }

    /**
     * The figures of a trial that converged.
     *
     * @param bytes held at the end of the solve: on the heap, in native code and on the device
     * @param difference the relative Euclidean distance from the first method's state and adjoint
     */
    public record Cost(Effort effort, double seconds, long bytes, long factorEntries, double difference) {}

    /** The method, with its backend if that is a card. */
    public String contender() {
        return Text.keyword(method) + (!backend.equals("cuda") ? "" : " on " + hardware);
    }
}
