package brinkopt.control;

import brinkopt.backend.CellData;
import brinkopt.backend.ControlLaw;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.formula.Field;
import brinkopt.mesh.Mesh;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Minimise ½‖y - target‖² over the observed region plus (α/2)‖u - prior‖², subject to -νΔy + u y + ∇p = force,
 * div y = 0 and the bounds on u. A later boundary condition overrides an earlier one where they meet.
 */
public record Problem(
        Mesh mesh,
        Flow flow,
        Target target,
        Control control,
        @Nullable ExactSolution exact) {

    /** How much of the domain is observed, and on how much the control acts. */
    public record Shares(double observed, double controlled) {}

    /** Evaluates all data on a mesh, and so also finds the formulas that fail there. */
    public Shares shares(FlowSpace space) {
        Quadrature rule = space.basis().rule();
        double[][] shares = new double[2][space.mesh().cellCount()];
        space.cells().each(() -> {
            CellData data = new ProblemSampler(this, space.mesh(), rule);
            return cell -> {
                double[][] given = data.sample(cell);
                shares[0][cell] = rule.mean(given[CellData.OBSERVED]);
                shares[1][cell] = rule.mean(given[CellData.CONTROLLED]);
            };
        });
        return new Shares(space.mean(shares[0]), space.mean(shares[1]));
    }

    /** The equations that the velocity obeys. */
    public record Flow(double viscosity, Field force, List<BoundaryCondition> boundary) {
        public BitSet outflowLabels() {
            BitSet labels = new BitSet();
            boundary.stream()
                    .filter(condition -> condition.velocity() == null)
                    .forEach(outflow -> labels.or(outflow.labels()));
            return labels;
        }
    }

    /** The velocity to match, and where. */
    public record Target(Field velocity, Region region) {}

    /** The control's cost and bounds, its prior, and where it may differ from that. */
    public record Control(ControlLaw law, Field prior, Region region) {}
}
