package brinkopt.model;

import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.formula.Field;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.Text;
import java.util.Arrays;

/** The adjoint is zero wherever the velocity is given. A known solution that is not would never be approached. */
public final class ExactAdjointCheck {
    /** Below this share of its largest value inside, a formula's value on the boundary is put down to rounding. */
    private static final double ROUNDING = 1e-6;

    /** Enough points that a smooth formula does not vanish at all of them by chance. */
    private static final int DEGREE = 7;

    /** So many cells are enough to find the formula's size. */
    private static final int SAMPLED_CELLS = 2000;

    private record Peak(double value, double[] point) {}

    private final Simplex simplex;
    private final Field.Sampler sampler;
    private final double[][] point;
    private final double[][] value;

    private ExactAdjointCheck(Field adjoint, Mesh mesh) {
        simplex = new Simplex(mesh);
        sampler = adjoint.sampler(1);
        point = new double[mesh.dimension()][1];
        value = new double[mesh.dimension()][1];
    }

    /** Refuses an adjoint that is not zero on a wall or an inlet, and names the worst place. */
    public static void require(ExactSolution exact, FlowSpace space) {
        Mesh mesh = space.mesh();
        int corners = mesh.dimension() + 1;
        ExactAdjointCheck check = new ExactAdjointCheck(exact.adjointVelocity(), mesh);
        Quadrature facetRule = Quadrature.of(corners - 2, DEGREE);
        Peak onBoundary = new Peak(0, new double[0]);
        double[] at = new double[corners];
        for (int facet : mesh.boundaryFacets()) {
            check.simplex.moveTo(facet / corners);
            for (int q = 0; space.isHeld(facet / corners, facet % corners) && q < facetRule.size(); q++) {
                facetRule.onFacet(q, facet % corners, at);
                onBoundary = check.larger(onBoundary, at);
            }
        }
        Quadrature rule = Quadrature.of(corners - 1, DEGREE);
        Peak anywhere = onBoundary;
        for (int cell = 0; cell < mesh.cellCount(); cell += 1 + mesh.cellCount() / SAMPLED_CELLS) {
            check.simplex.moveTo(cell);
            for (int q = 0; q < rule.size() && onBoundary.value > ROUNDING * anywhere.value; q++) {
                anywhere = check.larger(anywhere, rule.point(q));
            }
        }
        if (onBoundary.value > ROUNDING * anywhere.value) {
            throw new InputException(
                    exact.adjointVelocity().name() + ": must be zero on walls and inlets, but has the size "
                            + Text.number(onBoundary.value) + " at " + Text.point(onBoundary.point));
        }
    }

    private Peak larger(Peak peak, double[] barycentric) {
        for (int axis = 0; axis < point.length; axis++) {
            point[axis][0] = simplex.position(barycentric, axis);
        }
        sampler.sample(point, 1, value);
        double size = 0;
        for (double[] component : value) {
            size = Math.hypot(size, component[0]);
        }
        return size > peak.value
                ? new Peak(
                        size, Arrays.stream(point).mapToDouble(axis -> axis[0]).toArray())
                : peak;
    }
}
