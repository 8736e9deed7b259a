package brinkopt.model.discrete;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.kernels.Integral;
import brinkopt.fem.kernels.Integrals;
import brinkopt.linalg.Block;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import java.util.List;

/** ½ Σ w_c ‖y_c - y_Ω,c‖² over the observed region, for a target that is a function of position. */
final class FieldMisfit extends VelocityMisfit {
    FieldMisfit(Stokes stokes) {
        super(
                stokes,
                stokes.problem.observationMass(),
                stokes.problem.given().target().weight());
    }

    @Override
    public Linearization at(Iterate iterate) {
        Block state = space.layout().byVelocity().block(FlowSpace.STATE);
        Block adjoint = space.layout().byVelocity().block(FlowSpace.ADJOINT);
        return new Linearization() {
            @Override
            public double value() {
                try (VectorPool.Lease scratch = stokes.pool.lease()) {
                    return backend.dot(state, iterate.flow(), moments(0.5, scratch));
                }
            }

            @Override
            public double reportedValue(Integrals integrals) {
                return integrals.total(Integral.MISFIT) / 2;
            }

            @Override
            public void addResidual(Vector residual) {
                try (VectorPool.Lease scratch = stokes.pool.lease()) {
                    backend.addBlock(1, state, moments(1, scratch), 1, adjoint, residual);
                }
            }

            /** w (factor y - y_Ω, φ) in the state's block. The load's adjoint block is -(y_Ω, φ). */
            private Vector moments(double factor, VectorPool.Lease memory) {
                Vector moments = stokes.velocities(memory.vector(space.size()));
                mass.apply(stokes.velocities(iterate.flow()), moments);
                backend.addBlock(1, adjoint, stokes.load, factor, state, moments);
                for (int c = 0; c < weights.length; c++) {

                    if (weights[c] != 1) {
                        backend.addBlock(
                                weights[c], slot(c, FlowSpace.STATE), moments, 0, slot(c, FlowSpace.STATE), moments);
                    }
                }
                space.halos().nodes().dropGhosts(moments);
                return moments;
            }

            @Override
            public List<Coupling> couplings(FlowLayout layout) {
                return weighting();
            }

            @Override
            public void addShare(Shares shares) {
                shares.target(weights);
            }
        };
    }
}
