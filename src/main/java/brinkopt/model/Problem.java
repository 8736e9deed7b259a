package brinkopt.model;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Interval;
import brinkopt.fem.Projection;
import brinkopt.fem.Quadrature;
import brinkopt.fem.Region;
import brinkopt.fem.Sides;
import brinkopt.fem.kernels.CellData;
import brinkopt.fem.kernels.CellFields;
import brinkopt.formula.Field;
import brinkopt.formula.FormulaField;
import brinkopt.mesh.Mesh;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Minimise ½‖y - target‖² over the observed region plus (α/2)‖u - prior‖², subject to -νΔy + ρ (y·∇)y + u y + ∇p =
 * force, div y = 0 and the bounds on u. A later boundary condition overrides an earlier one where they meet.
 */
public record Problem(
        Mesh mesh,
        Flow flow,
        Target target,
        Control control,
        @Nullable ExactSolution exact) {

    /** The flow for a given control: nothing is observed and nothing controlled, so the prior is that control. */
    public static Problem simulation(Mesh mesh, Flow flow, Field control) {
        Projection any = new Projection(1, new Interval(0, Double.POSITIVE_INFINITY));
        Target nothing = new Target(FormulaField.constant("target", new double[mesh.dimension()]), Region.NOWHERE);
        return new Problem(mesh, flow, nothing, new Control(any, control, Region.NOWHERE), null);
    }

    /** Whether the state equation is all that there is to solve. */
    public boolean isSimulation() {
        return target.region().equals(Region.NOWHERE) && control.region().equals(Region.NOWHERE);
    }

    /** The data that are sampled at quadrature points. */
    public CellFields fields() {
        return new CellFields(control.prior(), flow.force(), target.velocity(), target.region(), control.region());
    }

    /** How much of the domain is observed, and on how much the control acts. */
    public record Shares(double observed, double controlled) {}

    /** Evaluates all data on a mesh, and so also finds the formulas that fail there. */
    public Shares shares(FlowSpace space) {
        Quadrature rule = space.basis().rule();
        double[][] shares = new double[2][space.mesh().cellCount()];
        CellFields fields = fields();
        space.cells().each(() -> {
            CellData data = new CellData(fields, space);
            return cell -> {
                double[][] given = data.sample(cell);
                shares[0][cell] = rule.mean(given[CellData.OBSERVED]);
                shares[1][cell] = rule.mean(given[CellData.CONTROLLED]);
            };
        });
        return new Shares(space.mean(shares[0]), space.mean(shares[1]));
    }

    /** The equations that the velocity obeys. */
    public record Flow(double viscosity, double density, Field force, List<BoundaryCondition> boundary) {
        public Sides sides() {
            Sides sides = Sides.closed();
            for (BoundaryCondition condition : boundary) {
                if (condition.kind() == BoundaryCondition.Kind.OPEN) {
                    sides.open().or(condition.labels());
                } else if (condition.kind() == BoundaryCondition.Kind.SLIP) {
                    sides.slip().or(condition.labels());
                }
            }
            return sides;
        }
    }

    /** The velocity to match, where, and in which of its components. */
    public record Target(Field velocity, Region region, List<Integer> components) {
        public Target(Field velocity, Region region) {
            this(
                    velocity,
                    region,
                    IntStream.range(0, velocity.components()).boxed().toList());
        }
    }

    /** The control's cost and bounds, its prior, and where it may differ from that. */
    public record Control(Projection projection, Field prior, Region region) {
        public Interval bounds() {
            return projection.bounds();
        }
    }
}
