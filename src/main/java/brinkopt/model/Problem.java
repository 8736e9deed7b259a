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
import brinkopt.sparse.Csr;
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

        return new Problem(
                mesh, flow, Target.nothing(mesh.dimension()), new Control(any, control, Region.NOWHERE), null);
    }

    /** Whether the state equation is all that there is to solve. */
    public boolean isSimulation() {
        return target.region().isNowhere() && control.region().isNowhere();
    }

    /** The data that are sampled at quadrature points. */
    public CellFields fields() {
        Target field = target.comparesRows() ? Target.nothing(mesh.dimension()) : target;
        return new CellFields(control.prior(), flow.force(), field.velocity(), field.region(), control.region());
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
        Measured measured = target.measured();
        if (measured == null || !target.comparesRows()) {
            return new Shares(space.mean(shares[0]), space.mean(shares[1]));
        }
        Csr rows = Observation.of(this, space, measured.rows().get(), measured.kind())
                .matrix(target.region());
        long used = IntStream.range(0, rows.rows())
                .filter(row -> rows.starts()[row + 1] > rows.starts()[row])
                .count();
        return new Shares(Math.min(1, (double) used * measured.volume() / space.measure()), space.mean(shares[1]));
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
                } else if (condition.kind() == BoundaryCondition.Kind.MEASURED) {
                    sides.measured().or(condition.labels());
                }
            }
            return sides;
        }
    }

    /** The velocity to match, where, and in which of its components. */
    public record Target(
            Field velocity,
            Region region,
            List<Integer> components,
            @Nullable Measured measured,
            @Nullable Noise noise) {
        static Target nothing(int dimension) {
            return new Target(FormulaField.constant("target", new double[dimension]), Region.NOWHERE);
        }

        /** Whether the misfit takes the rows themselves, and not the field. */
        public boolean comparesRows() {
            return measured != null && measured.kind() != Measured.Kind.FIELD;
        }

        /** For each component, with zero for those that were not measured. */
        double[] weights() {
            return IntStream.range(0, velocity.components())
                    .mapToDouble(c -> !components.contains(c) ? 0 : noise == null ? 1 : noise.weight(c))
                    .toArray();
        }

        public Target(Field velocity, Region region) {
            this(
                    velocity,
                    region,
                    IntStream.range(0, velocity.components()).boxed().toList(),
                    null,
                    null);
        }
    }

    /** The control's cost and bounds, its prior, and where it may differ from that. */
    public record Control(
            Projection projection,
            Field prior,
            Region region,
            Penalty.Kind penalty,
            @Nullable Resolution resolution) {
        public Control(Projection projection, Field prior, Region region) {
            this(projection, prior, region, Penalty.Kind.QUADRATIC, null);
        }

        public Interval bounds() {
            return projection.bounds();
        }
    }
}
