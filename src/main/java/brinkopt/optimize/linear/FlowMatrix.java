package brinkopt.optimize.linear;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowLayout;
import brinkopt.linalg.Backend;
import brinkopt.linalg.FixedMatrix;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.model.discrete.Experiment;
import brinkopt.model.discrete.Stokes;
import brinkopt.model.discrete.Term;
import brinkopt.sparse.Csr;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * One experiment's diagonal block of the Newton matrix. With the state equation first and r̃ = -r it is
 *
 * <pre>
 * | A    Bᵀ   0   0  | | y |
 * | B    0    0   0  | | p |
 * | -M   0    A   Bᵀ | | z |
 * | 0    0    B   0  | | r̃ |
 * </pre>
 *
 * plus the couplings. For the state alone it is the upper left quarter.
 */
final class FlowMatrix {
    final Stokes stokes;
    final List<Term.Hold> holds;
    final FlowLayout layout;
    final Matrix velocity;
    final Matrix mass;

    /** Whether an objective has given an M, without which a control answers no adjoint. */
    final boolean hasMass;

    /** The same A for both fields. */
    final Matrix wide;

    final FixedMatrix gradient;
    final List<Coupling> couplings = new ArrayList<>();

    final FixedMatrix divergence;

    FlowMatrix(Experiment experiment, FlowLayout layout) {
        Stream<Term> terms = experiment.terms().stream();
        holds = terms.flatMap(term -> term.hold().stream())
                .map(hold -> new Term.Hold(hold.matrix().withWidth(layout.width()), hold.leaks()))
                .toList();
        this.layout = layout;
        stokes = experiment.stokes();
        wide = stokes.stiffness.blank();
        velocity = wide.withWidth(layout.width());
        divergence = stokes.divergence.withWidth(layout.fields());
        gradient = stokes.gradient.withWidth(layout.fields());
        List<Matrix> masses = experiment.objectives().stream()
                .flatMap(part -> part.scalarHessian().stream())
                .toList();
        hasMass = !masses.isEmpty();
        mass = masses.size() == 1 ? masses.get(0) : stokes.stiffness.blank();
        for (Matrix each : masses.size() == 1 ? List.<Matrix>of() : masses) {
            stokes.backend.add(1, mass.values(), 1, each.values(), mass.values());
        }
    }

    /** A or M, on the host. */
    Csr entries(Matrix scalar) {
        return stokes.matrices.stiffness().withValues(scalar.values().read());
    }

    /** For an x that has no parts across slip facets. */
    void multiply(Vector x, Vector y) {
        Backend backend = stokes.backend;
        Vector momentum = layout.velocities(y);
        if (layout.fields() == 1) {
            velocity.apply(layout.velocities(x), momentum);
            backend.scaleRows(1, stokes.free, momentum, momentum);
        } else {
            backend.multiplyCoupled(velocity, mass, stokes.free, layout.velocities(x), momentum);
        }
        backend.multiply(divergence, 1, layout.velocities(x), null, layout.pressures(y));
        couplings.forEach(coupling -> coupling.product().accept(x, y));
        backend.multiply(gradient, 1, layout.pressures(x), momentum, momentum);
        stokes.slip(y);
        stokes.space.halos().dropGhosts(layout, y);
    }
}
