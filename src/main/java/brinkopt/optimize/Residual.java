package brinkopt.optimize;

import brinkopt.linalg.Vector;
import brinkopt.model.discrete.Iterate;
import brinkopt.optimize.linear.Norms;

/**
 * How far an iterate is from solving the state and the adjoint equations. Closing it closes the iterate.
 *
 * @param vector the loads less the equations' left sides
 * @param energies the energy norms of the two velocities
 * @param errors the two fields' residuals, in the norm dual to that
 * @param scales the sizes that the two fields' residuals are measured against
 * @param error the larger of the two relative residuals. It is below one, and depends neither on units nor on the mesh
 */
public record Residual(Iterate at, Vector vector, Norms energies, Norms errors, Norms scales, double error)
        implements AutoCloseable {
    /** For a solve with another right side, whose size is not known. */
    public Residual with(Vector rightSide, Norms otherScales) {
        return new Residual(at, rightSide, energies, new Norms(0, 0), otherScales, error);
    }

    @Override
    public void close() {
        at.close();
    }
}
