package brinkopt.model.discrete;

import brinkopt.linalg.Matrix;
import java.util.Optional;

/** A part of the cost that an experiment's flow bears, such as a misfit of velocities or of pressures. */
public interface Objective {
    /** The iterate has the flow of this objective's experiment alone. */
    Linearization at(Iterate iterate);

    /** M: a constant part of the Hessian that is the same for all components, on the pattern of the stiffness. */
    default Optional<Matrix> scalarHessian() {
        return Optional.empty();
    }
}
