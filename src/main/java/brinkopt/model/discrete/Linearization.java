package brinkopt.model.discrete;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.kernels.Integrals;
import brinkopt.linalg.Vector;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;

/**
 * A {@link Term} or an {@link Objective} at one iterate, with its derivatives there. It never changes. Flows and
 * residuals hold the state and the adjoint as {@link FlowLayout} orders them, and what it keeps of its own is in the
 * iterate's memory. The residual is the Lagrangian's gradient: by the state in the adjoint's rows, and the reverse.
 */
public interface Linearization {
    /** That of a part which is zero near the iterate. */
    Linearization NONE = new Linearization() {
        @Override
        public void addShare(Shares shares) {}
    };

    /** An objective's value, up to a constant. */
    default double value() {
        return 0;
    }

    /** The value that outputs give: with the constant, and free of cancellation. */
    default double reportedValue(Integrals integrals) {
        return value();
    }

    /**
     * Adds the part of a term that is one symmetric matrix for all components, on the pattern of the stiffness. That
     * takes the fast path, and multigrid sees it. It may depend on the control, linearly, but not on the flow.
     */
    default void addScalarMatrix(Vector values) {}

    /** Adds an objective's gradient, or subtracts the rest of a term. The rows of fixed nodes need not be spared. */
    default void addResidual(Vector residual) {}

    /**
     * Minus the derivative of that by the flow, less the {@link Objective#scalarHessian}. Only a term meets the state
     * alone.
     */
    default List<Coupling> couplings(FlowLayout layout) {
        return List.of();
    }

    /** The derivatives by each block that it depends on. */
    default Map<Parameter, Dependence> dependences() {
        return Map.of();
    }

    /** A hint, for a term that carries momentum along: it writes the values of that matrix and of its transpose. */
    default Optional<BiConsumer<Vector, Vector>> transport() {
        return Optional.empty();
    }

    /** Adds its share to the residuals that the estimators measure cell by cell. */
    default void addShare(Shares shares) {
        shares.project(this, 0);
    }

    /** What a part can add to the estimators' residuals. All but the last are exact, in one kernel. */
    interface Shares {
        void drag(Vector control);

        void convection(double density);

        /** y - y_Ω where it is observed, times a weight for each component. */
        void target(double[] weights);

        /** A function with the moments of a part's residual, smoothed over a length that may be zero. */
        void project(Linearization part, double length);
    }
}
