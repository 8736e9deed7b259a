package brinkopt.model.statement;

import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.formula.Field;
import brinkopt.mesh.Mesh;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;

/** The adjoint is zero wherever the velocity is given. A known solution that is not would never be approached. */
public final class ExactAdjointCheck {
    /** Below this share of its largest value inside, a formula's value on the boundary is put down to rounding. */
    private static final double ROUNDING = 1e-6;

    /** Enough points that a smooth formula does not vanish at all of them by chance. */
    private static final int DEGREE = 7;

    /** So many cells are enough to find the formula's size. */
    private static final int SAMPLED_CELLS = 2000;

    private ExactAdjointCheck() {}

    /** Refuses an adjoint that is not zero on a wall or an inlet, and names the worst place. */
    public static void require(ExactSolution exact, FlowSpace space) {
        Mesh mesh = space.mesh();
        int size = mesh.dimension() + 1;
        Field adjoint = exact.adjointVelocity();
        Probe held = new Probe(mesh, adjoint::sampler, Quadrature.of(size - 2, DEGREE));
        IntToDoubleFunction largest = facet -> held.moveTo(facet).speed(held.fastest());
        int worst = Arrays.stream(space.facets().held())
                .reduce(-1, (a, b) -> a < 0 || largest.applyAsDouble(b) > largest.applyAsDouble(a) ? b : a);
        double speed = worst < 0 ? 0 : largest.applyAsDouble(worst);
        Quadrature rule = Quadrature.of(size - 1, DEGREE);
        Probe inside = new Probe(mesh, adjoint::sampler, rule.size(), (corner, q) -> rule.point(q));
        for (int cell = 0; cell < mesh.cellCount(); cell += 1 + mesh.cellCount() / SAMPLED_CELLS) {
            if (!(speed > 0) || speed <= ROUNDING * inside.moveTo(cell * size).speed(inside.fastest())) {
                return;
            }
        }
        DoubleStream point = Arrays.stream(held.points).mapToDouble(axis -> axis[held.fastest()]);
        throw new InputException(adjoint.name() + ": must be zero on walls and inlets, but has the size "
                + Text.number(speed) + " at " + Text.point(point.toArray()));
    }
}
