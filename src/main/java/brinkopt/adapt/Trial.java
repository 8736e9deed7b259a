package brinkopt.adapt;

import brinkopt.optimize.linear.Method;
import brinkopt.runtime.Text;
import java.util.Comparator;
import java.util.List;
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
    public record Cost(
            int newtonSteps, int linearIterations, Times times, long bytes, long factorEntries, double difference) {}

    /**
     * The seconds of so many solves.
     *
     * @param linear the part of the median solve in Krylov iterations or substitutions
     */
    public record Times(double median, double linear, double least, double most, int solves) {
        /** From the total and the linear seconds of each. Of an even number, the median is the lower middle one. */
        static Times of(List<double[]> solves) {
            List<double[]> sorted = solves.stream()
                    .sorted(Comparator.comparingDouble(each -> each[0]))
                    .toList();
            double[] median = sorted.get((sorted.size() - 1) / 2);
            return new Times(median[0], median[1], sorted.get(0)[0], sorted.get(sorted.size() - 1)[0], sorted.size());
        }
    }

    /** The method, with its backend if that is a card. */
    public String contender() {
        return Text.keyword(method) + (!backend.equals("cuda") ? "" : " on " + hardware);
    }
}
