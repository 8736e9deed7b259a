package brinkopt.model;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.linalg.Vector;
import java.util.List;

/**
 * A term e(y, p, u) of the state equation. Flows and residuals hold the state and the adjoint, as {@link FlowLayout}
 * orders them. A term keeps nothing between calls, and need not spare the rows of fixed nodes.
 */
public interface Term {
    /** Subtracts e from the state's rows of a residual, and e′ᵀ (z, -r) from the adjoint's. */
    void subtract(Vector flow, Vector control, Vector residual);

    /**
     * Adds the part of e′ that is one symmetric matrix for all components, on the velocity's pattern. That part takes
     * the fast path, and multigrid sees it.
     */
    void addScalarMatrix(Vector flow, Vector control, Vector values);

    /** The rest of the derivative by the velocities, for the rows of both fields. Its rows at fixed nodes are empty. */
    default List<Coupling> couplings(Vector flow, Vector control) {
        return List.of();
    }
}
