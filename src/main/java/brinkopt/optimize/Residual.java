package brinkopt.optimize;

import brinkopt.linalg.Vector;
import brinkopt.model.Elimination;
import brinkopt.optimize.linear.FieldNorms;

/**
 * How far an iterate is from solving the state and the adjoint equation. Closing it closes the iterate.
 *
 * @param vector the loads less the equations' left sides
 * @param energies the energy norms of the two velocities
 * @param errors the two fields' residuals, in the norm dual to that
 * @param scales the sizes that the two fields' residuals are measured against
 * @param error the larger of the two relative residuals. It lies between zero and one, and depends
 *     neither on units nor on the mesh
 */
public record Residual(
        Iterate at, Vector vector, FieldNorms energies, FieldNorms errors, FieldNorms scales, double error)
        implements AutoCloseable {
    /** The same residual, for a step that eliminates the control. */
    Residual with(Elimination elimination) {
        return new Residual(at.with(elimination), vector, energies, errors, scales, error);
    }

    /** The same, for a solve in which the adjoint's rows hardly count. They do not act on the state's. */
    Residual ofStateAlone() {
        return new Residual(
                at, vector, energies, errors, new FieldNorms(scales.state(), scales.adjoint() / Math.ulp(1f)), error);
    }

    @Override
    public void close() {
        at.close();
    }
}
