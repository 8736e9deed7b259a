package brinkopt.fem.kernels;

import brinkopt.linalg.Vector;
import org.jspecify.annotations.Nullable;

/**
 * What the residuals of the estimators have beside the force, the viscous term and the pressure.
 *
 * @param weights of the misfit y - y_Ω in each component
 * @param load a flow that is added: its velocities to the momentum, and its pressures to the divergence
 */
public record CellResidual(
        Vector control,
        double density,
        double[] weights,
        @Nullable Vector load) {}
