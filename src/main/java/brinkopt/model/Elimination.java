package brinkopt.model;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * How a Newton step of the control follows from that of the flow: δu = shift + c (δy·z + y·δz).
 *
 * @param sensitivity c at each control point, or what stands in for it there
 * @param flow y and z. With a z of zero the step is Gauss and Newton's
 * @param inverse c itself, where a penalty ties the points together. It works in place
 */
public record Elimination(
        Vector sensitivity, Vector flow, @Nullable Preconditioner inverse) {
    public Elimination(Vector sensitivity, Vector flow) {
        this(sensitivity, flow, null);
    }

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
