package brinkopt.optimize.linear;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.model.discrete.Parameter;
import org.jspecify.annotations.Nullable;

/**
 * How a Newton step of a block follows from that of the flows: it is a shift plus c times the change of its force.
 *
 * @param sensitivity c at each point, or what stands in for it there
 * @param inverse c itself, where a penalty ties the points together. It works in place
 */
public record Elimination(
        Parameter block, Vector sensitivity, @Nullable Preconditioner inverse) {
    /** change = factor c force. The two may be one. */
    public void respond(Backend backend, double factor, Vector force, Vector change) {
        if (inverse == null) {
            backend.scaleRows(factor, sensitivity, force, change);
        } else {
            backend.scale(factor, force, change);
            inverse.apply(change, change);
        }
    }
}
