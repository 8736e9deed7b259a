package brinkopt.optimize.linear;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.fem.StokesMatrices;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Vector;
import brinkopt.model.Model;
import brinkopt.model.Stokes;
import brinkopt.sparse.Csr;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/**
 * The Newton matrix J on a device. With the state equation first and r̃ = -r:
 *
 * <pre>
 * | A + W_yz   Bᵀ   W_yy       0  | | y |
 * | B          0    0          0  | | p |
 * | W_zz - M   0    A + W_zy   Bᵀ | | z |
 * | 0          0    B          0  | | r̃ |
 * </pre>
 *
 * For the state alone it is the upper left quarter.
 */
final class NewtonOperator implements Operator {
    final FlowLayout layout;
    final Matrix velocity;
    final Matrix gradient;
    private final Model model;
    private final Backend backend;
    private final Matrix divergence;

    /** Each adds W x to y, on the velocities. */
    private final List<BiConsumer<Vector, Vector>> couplings = new ArrayList<>();

    private Backend couplingScope;

    NewtonOperator(Model model, FlowLayout layout, Csr first) {
        this.model = model;
        this.layout = layout;
        backend = model.backend();
        StokesMatrices matrices = model.problem().stokes();
        Stokes stokes = model.equation().stokes();
        boolean shared = layout.equals(model.space().layout());
        velocity = shared ? stokes.stiffness().withValues(first.values()) : backend.matrix(first, layout.width());
        divergence = shared ? stokes.divergence() : backend.matrix(matrices.divergence(), layout.fields());
        gradient = shared ? stokes.gradient() : backend.matrix(matrices.gradient(), layout.fields());
        couplingScope = backend.scope();
    }

    void setCouplings(List<Coupling> next) {
        couplings.clear();
        couplingScope.close();
        couplingScope = backend.scope();
        for (Coupling coupling : next) {
            Matrix left = couplingScope.matrix(coupling.left(), 1);
            if (coupling.right() == null) {
                couplings.add((x, y) -> backend.multiply(left, 1, x, y, y));
            } else {
                Matrix right = couplingScope.matrix(coupling.right(), 1);
                Vector between = couplingScope.vector(coupling.right().rows());
                couplings.add((x, y) -> {
                    right.apply(x, between);
                    backend.multiply(left, 1, between, y, y);
                });
            }
        }
    }

    @Override
    public void apply(Vector x, Vector y) {
        applyWithoutPressure(x, y);
        backend.multiply(gradient, 1, layout.pressures(x), layout.velocities(y), layout.velocities(y));
    }

    /** All but the terms Bᵀ p and Bᵀ r̃. */
    void applyWithoutPressure(Vector x, Vector y) {
        Vector v = layout.velocities(x);
        Vector momentum = layout.velocities(y);
        if (layout.fields() == 1) {
            velocity.apply(v, momentum);
            backend.scaleRows(1, model.free(), momentum, momentum);
        } else {
            backend.multiplyCoupled(velocity, model.misfit().scalarHessianOnDevice(), model.free(), v, momentum);
        }
        couplings.forEach(coupling -> coupling.accept(v, momentum));
        divergence.apply(v, layout.pressures(y));
    }

    /** S, which exchanges the rows of the state and the adjoint. S J is symmetric on the free unknowns. */
    Operator swap() {
        int fields = layout.fields();
        return layout.byField()
                .permutation(
                        backend,
                        IntStream.range(0, fields).map(k -> fields - 1 - k).toArray());
    }

    /** S J S. */
    @Override
    public Operator transpose() {
        return swap().after(this, backend.vector(layout.size())).after(swap(), backend.vector(layout.size()));
    }
}
