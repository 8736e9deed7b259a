package brinkopt.solver;

import brinkopt.backend.Backend;
import brinkopt.backend.LinearOperator;
import brinkopt.backend.Matrix;
import brinkopt.backend.Vector;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Linearization;
import brinkopt.fem.StokesMatrices;
import brinkopt.sparse.Csr;
import java.util.Arrays;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The Newton matrix on a device. With the state equation first and r̃ = -r:
 *
 * <pre>
 * | A + W_yz   Bᵀ   W_yy       0  | | y |
 * | B          0    0          0  | | p |
 * | W_zz - M   0    A + W_zy   Bᵀ | | z |
 * | 0          0    B          0  | | r̃ |
 * </pre>
 */
final class NewtonOperator implements LinearOperator {
    private final Backend backend;
    private final int velocitySize;
    private final Matrix stiffness;
    private final Matrix observation;
    private final Matrix divergence;
    private final Vector free;
    final Matrix velocity;
    final Matrix gradient;

    private Backend couplingScope;
    private @Nullable BiConsumer<Vector, Vector> addCoupling;

    NewtonOperator(Backend backend, StokesMatrices stokes, Csr observationMass, Linearization first) {
        this.backend = backend;
        FlowSpace space = stokes.space();
        velocitySize = space.velocitySize();
        stiffness = backend.matrix(stokes.stiffness(), space.width());
        observation = stiffness.withValues(observationMass.values());
        velocity = stiffness.withValues(first.velocity().values());
        divergence = backend.matrix(stokes.divergence(), 2);
        gradient = backend.matrix(stokes.gradient(), 2);
        double[] mask = new double[space.nodeCount()];
        Arrays.setAll(mask, node -> space.isFixed(node) ? 0 : 1);
        free = backend.vector(mask);
        couplingScope = backend.scope();
        setCoupling(first.coupling());
    }

    void update(Linearization linearization) {
        velocity.upload(linearization.velocity().values());
        couplingScope.close();
        couplingScope = backend.scope();
        setCoupling(linearization.coupling());
    }

    /** Lets go of W, whose successor is about to be assembled. */
    void dropCoupling() {
        addCoupling = null;
    }

    private void setCoupling(Linearization.@Nullable Coupling coupling) {
        addCoupling = null;
        if (coupling == null) {
            return;
        }
        Matrix left = couplingScope.matrix(coupling.left(), 1);
        if (coupling.right() == null) {
            addCoupling = (x, y) -> backend.multiply(left, 1, x, y, y);
            return;
        }
        Matrix right = couplingScope.matrix(coupling.right(), 1);
        Vector byCell = couplingScope.vector(coupling.right().rows());
        addCoupling = (x, y) -> {
            backend.multiply(right, 1, x, null, byCell);
            backend.multiply(left, 1, byCell, y, y);
        };
    }

    @Override
    public void apply(Vector x, Vector y) {
        applyWithoutPressure(x, y);
        addPressure(x, y);
    }

    /** All but the terms Bᵀ p and Bᵀ r̃. */
    void applyWithoutPressure(Vector x, Vector y) {
        applyWith(velocity, x, y);
        if (addCoupling != null) {
            addCoupling.accept(velocities(x), velocities(y));
        }
    }

    /** The part without the control: ν K in the place of A, and no W. */
    void applyStokes(Vector x, Vector y) {
        applyWith(stiffness, x, y);
        addPressure(x, y);
    }

    private void applyWith(Matrix a, Vector x, Vector y) {
        backend.multiplyCoupled(a, observation, free, velocities(x), velocities(y));
        backend.multiply(divergence, 1, velocities(x), null, pressures(y));
    }

    private void addPressure(Vector x, Vector y) {
        backend.multiply(gradient, 1, pressures(x), velocities(y), velocities(y));
    }

    Vector velocities(Vector x) {
        return x.slice(0, velocitySize);
    }

    Vector pressures(Vector x) {
        return x.slice(velocitySize, x.size() - velocitySize);
    }
}
