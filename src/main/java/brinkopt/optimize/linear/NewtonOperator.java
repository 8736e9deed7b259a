package brinkopt.optimize.linear;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.linalg.Backend;
import brinkopt.linalg.FixedMatrix;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Vector;
import brinkopt.model.Model;
import brinkopt.model.Stokes;
import brinkopt.sparse.Csr;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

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
    final FixedMatrix gradient;
    private final Model model;
    private final Backend backend;
    private final FixedMatrix divergence;

    /** The velocities without their parts across slip facets, where there are such. */
    private final @Nullable Vector along;

    private List<Coupling> couplings = List.of();

    NewtonOperator(Model model, FlowLayout layout) {
        this.model = model;
        this.layout = layout;
        backend = model.backend();
        along = model.space().slip().isEmpty() ? null : backend.vector(layout.velocitySize());
        Stokes stokes = model.equation().stokes();
        velocity = stokes.stiffness()
                .withValues(model.problem().stokes().pattern().newMatrix().values())
                .withWidth(layout.width());
        divergence = stokes.divergence().withWidth(layout.fields());
        gradient = stokes.gradient().withWidth(layout.fields());
    }

    void setCouplings(List<Coupling> next) {
        couplings = next;
    }

    /** Whether its {@link #linearization} is all of it. */
    boolean hasExactEntries() {
        return couplings.stream().allMatch(Coupling::exact);
    }

    /** A, on the host. */
    Csr velocityEntries() {
        return model.problem()
                .stokes()
                .pattern()
                .rows()
                .withValues(velocity.values().read());
    }

    Linearization linearization() {
        return new Linearization(
                velocityEntries(),
                couplings.stream().map(coupling -> coupling.factors().get()).toList());
    }

    @Override
    public void apply(Vector x, Vector y) {
        Vector v = layout.velocities(x);
        Vector momentum = layout.velocities(y);
        if (along != null) {
            backend.scale(1, v, along);
            model.constraints().slip(along);
            v = along;
        }
        if (layout.fields() == 1) {
            velocity.apply(v, momentum);
            backend.scaleRows(1, model.free(), momentum, momentum);
        } else {
            backend.multiplyCoupled(velocity, model.misfit().scalarHessianOnDevice(), model.free(), v, momentum);
        }
        for (Coupling coupling : couplings) {
            coupling.product().accept(v, momentum);
        }
        backend.multiply(gradient, 1, layout.pressures(x), momentum, momentum);
        model.constraints().slip(momentum);
        backend.multiply(divergence, 1, v, null, layout.pressures(y));
        model.space().halos().dropGhosts(layout, y);
    }

    /** S, which exchanges the rows of the state and the adjoint. S J is symmetric on the free unknowns. */
    private Operator swap() {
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
