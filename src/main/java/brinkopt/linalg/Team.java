package brinkopt.linalg;

import static java.util.Objects.requireNonNull;

import brinkopt.error.InputException;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Supplier;

/**
 * The processes that solve one problem together. Every one of them must make each call, in the same order. What a team
 * makes lives as long as the scope of its backend.
 */
public interface Team {
    /** One process, which shares nothing. */
    Team ALONE = new Team() {};

    default int rank() {
        return 0;
    }

    default int size() {
        return 1;
    }

    /** Replaces each entry by its sum over the processes. All get the same bits, and so take the same decisions. */
    default void sum(double[] values) {}

    default double sum(double value) {
        double[] one = {value};
        sum(one);
        return one[0];
    }

    default double largest(double value) {
        return value;
    }

    /** Whether something holds on any process. */
    default boolean any(boolean holds) {
        return largest(holds ? 1 : 0) > 0;
    }

    /** The text of one process. */
    default String broadcast(int from, String text) {
        double[] letters = new double[(int) sum(rank() == from ? text.length() : 0)];
        Arrays.setAll(letters, k -> rank() == from ? text.charAt(k) : 0);
        sum(letters);
        return new String(
                Arrays.stream(letters).mapToInt(letter -> (int) letter).toArray(), 0, letters.length);
    }

    /** Runs work that sends no messages. Bad input that one process meets in it is then an error on all. */
    default <T> T together(Supplier<T> work) {
        T result = null;
        InputException failure = null;
        try {
            result = work.get();
        } catch (InputException e) {
            failure = e;
        }
        int first = (int) -largest(failure == null ? -size() : -rank());
        if (first < size()) {
            String message = broadcast(first, failure == null ? "" : String.valueOf(failure.getMessage()));
            throw failure != null && first == rank() ? failure : new InputException(message);
        }
        return requireNonNull(result);
    }

    /**
     * A process for each vertex of a graph, such that few edges are cut.
     *
     * @param neighbours of a vertex, for those that this process is asked about
     */
    default int[] partition(int vertices, IntFunction<int[]> neighbours) {
        return new int[vertices];
    }

    /**
     * How the entries of this process stand among so many of all processes.
     *
     * @param ids what all processes call each entry
     * @param owned by the entry's place here. Exactly one process owns each
     */
    default Halo halo(int total, int[] ids, IntPredicate owned) {
        return Halo.NONE;
    }

    /** One cycle of algebraic multigrid, for matrices with so many rows for each entry of a halo. */
    default SharedSolver multigrid(Halo halo, int rows) {
        throw new UnsupportedOperationException("one process has the multigrid of linalg.amg");
    }

    /** A factorisation of matrices with a row for each entry of a halo. */
    default SharedSolver factorization(Halo halo) {
        throw new UnsupportedOperationException("one process has the solvers of linalg.direct");
    }
}
