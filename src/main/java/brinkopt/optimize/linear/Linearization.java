package brinkopt.optimize.linear;

import brinkopt.fem.Coupling;
import brinkopt.sparse.Csr;
import java.util.List;

/**
 * The blocks of a Newton matrix that change from step to step. Rows are ordered like the unknowns, with the state
 * equation in the place of the state. Swapping the state's rows with the adjoint's makes the matrix symmetric.
 *
 * @param velocity A = ν K + M_u
 * @param cellControl the mean of u on each cell
 * @param couplings W, and whatever else is no scalar matrix
 */
public record Linearization(Csr velocity, double[] cellControl, List<Coupling> couplings) {
    public Linearization with(List<Coupling> others) {
        return new Linearization(velocity, cellControl, others);
    }
}
