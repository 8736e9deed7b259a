package brinkopt.model.discrete;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.Quadrature;
import brinkopt.fem.kernels.StabilizationKernels;
import brinkopt.formula.Field;
import brinkopt.linalg.Alternating;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.statement.Problem;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the {@link StabilizationKernels} add to a flow with inertia. It is nothing where the cells resolve the flow. */
final class Stabilization implements Term {
    private final Stokes stokes;
    private final Problem given;
    private final Parameter control;
    private final StabilizationKernels kernels;

    /** On each cell, where there are plates. */
    private final Vector ones;

    Stabilization(Stokes stokes, Parameter control) {
        this.stokes = stokes;
        this.control = control;
        given = stokes.problem.given();
        Field force = given.flow().force();
        Quadrature rule = Quadrature.nearCorners(stokes.space.dimension());
        double[] values =
                force.isZero() ? null : stokes.backend.team().together(() -> rule.sample(force, stokes.space.mesh()));
        ones = Alternating.vector(
                stokes.backend,
                1,
                1,
                given.flow().plateDrag() > 0 ? stokes.space.mesh().cellCount() : 0,
                Precision.DOUBLE);
        kernels = StabilizationKernels.beside(stokes.setUp, stokes.matrices, values);
    }

    @Override
    public boolean isLinear() {
        return false;
    }

    @Override
    public Linearization at(Iterate iterate) {
        try (VectorPool.Lease scratch = stokes.pool.lease()) {
            Vector counts = scratch.vector(stokes.space.mesh().cellCount());
            kernels.count(iterate.share() * given.flow().density(), iterate.flow(), counts);
            return stokes.backend.dot(counts, null, counts) > 0 ? new At(iterate) : Linearization.NONE;
        }
    }

    private Vector means(Vector values, VectorPool.Lease memory) {
        Vector means = memory.vector(stokes.space.mesh().cellCount());
        stokes.setUp.cellMeans(values, means);
        return means;
    }

    private final class At implements Linearization, Dependence {
        private final Iterate iterate;

        /** Made when first needed, since it is many times as large as a flow. */
        private StabilizationKernels.@Nullable At points;

        At(Iterate iterate) {
            this.iterate = iterate;
        }

        private StabilizationKernels.At points() {
            if (points == null) {
                Vector means = means(iterate.value(control), iterate.memory());
                double plates = stokes.matrices.plateDrag();
                if (plates > 0) {
                    stokes.backend.add(1, means, plates, ones, means);
                }
                points = kernels.at(iterate.share() * given.flow().density(), iterate.flow(), means, iterate.memory());
            }
            return points;
        }

        @Override
        public void addResidual(Vector residual) {
            points().gradient(residual, null);
        }

        @Override
        public List<Coupling> couplings(FlowLayout layout) {
            return List.of(
                    new Coupling((x, y) -> points().derivative(x, null, 1, y, null), () -> points().entries(layout)));
        }

        /** It is a multiple of the residuals that the estimators measure already. */
        @Override
        public void addShare(Shares shares) {}

        @Override
        public Map<Parameter, Dependence> dependences() {
            return given.control().isGiven() ? Map.of() : Map.of(control, this);
        }

        @Override
        public void force(Vector force) {
            points().gradient(null, force);
        }

        @Override
        public void forceChange(Vector step, Vector change) {
            points().derivative(step, null, 0, null, change);
        }

        @Override
        public void subtract(Vector change, Vector residual) {
            try (VectorPool.Lease scratch = stokes.pool.lease()) {
                points().derivative(null, means(change, scratch), -1, residual, null);
            }
        }

        /** The drag's W stands in for this one too. */
        @Override
        public Coupling coupling(Vector sensitivity) {
            return new Coupling(
                    product(stokes.backend, sensitivity, iterate.memory()), () -> Coupling.Factors.NONE, false);
        }
    }
}
