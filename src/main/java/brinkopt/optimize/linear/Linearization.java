package brinkopt.optimize.linear;

import brinkopt.fem.Coupling;
import brinkopt.sparse.Csr;
import java.util.List;

/**
 * The blocks of a Newton matrix that change from step to step, on the host. Rows are ordered like the unknowns, with
 * the state equation in the place of the state. Swapping the state's rows with the adjoint's makes the matrix
 * symmetric.
 *
 * @param velocity A = ν K + M_u
 * @param couplings W, and whatever else is no scalar matrix
 */
public record Linearization(Csr velocity, List<Coupling.Factors> couplings) {}
