package brinkopt.model.discrete;

import brinkopt.linalg.Matrix;
import java.util.Optional;

/** A term e(y, p, parameters) of an experiment's state equation. It adds ((z, -r), e) to the Lagrangian. */
public interface Term {
    /** The iterate has the flow of this term's experiment alone. */
    Linearization at(Iterate iterate);

    /** Whether it is linear in the flow. If not, it must take only the {@link Iterate#share} of itself. */
    default boolean isLinear() {
        return true;
    }

    /** A hint, for a term that holds the velocity on some facets by a large factor. */
    default Optional<Hold> hold() {
        return Optional.empty();
    }

    /**
     * What the preconditioner must know of such a term.
     *
     * @param matrix the term's scalar matrix, which is no part of a flow's energy
     * @param leaks at each vertex, the flux that a unit pressure drives out
     */
    record Hold(Matrix matrix, double[] leaks) {}
}
