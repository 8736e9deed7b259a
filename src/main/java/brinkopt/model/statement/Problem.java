package brinkopt.model.statement;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.Interval;
import brinkopt.fem.Projection;
import brinkopt.fem.Region;
import brinkopt.fem.Sides;
import brinkopt.fem.kernels.CellFields;
import brinkopt.formula.Field;
import brinkopt.formula.FormulaField;
import brinkopt.mesh.Mesh;
import brinkopt.model.statistics.Lumen;
import brinkopt.model.statistics.Noise;
import brinkopt.model.statistics.Rows;
import java.util.List;
import java.util.OptionalDouble;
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
        return new Problem(mesh, flow, Target.nothing(mesh.dimension()), Control.given(control), null);
    }

    /** Whether the state equation is all that there is to solve. */
    public boolean isSimulation() {
        return !hasTarget() && control.isGiven();
    }

    public boolean hasTarget() {
        return !target.region().isNowhere();
    }

    /** Whether its adjoint is zero: so is a design's, if its flow is the one of least dissipation. */
    public boolean hasStateAlone() {
        return isSimulation()
                || (control.design != null
                        && flow.density == 0
                        && flow.force.isZero()
                        && !flow.hasPressureDifference());
    }

    /** The drag that is there throughout, beside that of any body. */
    public double backgroundDrag() {
        Smoothness smooth = control.smoothness;
        return flow.plateDrag()
                + (smooth != null
                        ? smooth.level()
                        : control.region.isEverywhere() ? control.bounds().lower() : 0);
    }

    /**
     * Whether more than velocities set the size of the drag: plates, a force, or a pressure that is given or measured.
     */
    public boolean knowsItsDrag() {

        return flow.plateDrag() > 0 || !flow.force.isZero() || flow.hasPressureDifference() || target.taps != null;
    }

    public Problem with(Control other) {
        return new Problem(mesh, flow, target, other, exact);
    }

    /** The same problem with other rows. */
    public Problem with(Rows rows) {
        return with(requireNonNull(target.measured).with(rows, lumen()));
    }

    public Problem with(Measured other) {
        return new Problem(mesh, flow, target.with(other, target.taps, target.weight), control, exact);
    }

    /** That of a vessel whose wall the mesh follows. */
    public @Nullable Lumen lumen() {
        return target.measured == null ? null : target.measured.lumen();
    }

    /** The data that are sampled at quadrature points. */
    public CellFields fields() {
        Target field = target.comparesRows() ? Target.nothing(mesh.dimension()) : target;
        return new CellFields(control.prior(), flow.force(), field.velocity(), field.region(), control.region());
    }

    /** The penalties that a problem can name. */
    public enum PenaltyKind {
        QUADRATIC,
        TOTAL_VARIATION,
        SMOOTH
    }

    /**
     * The equations that the velocity obeys.
     *
     * @param depth the gap between the plates of a shallow plane flow, or infinity
     */
    public record Flow(
            double viscosity,
            double density,
            Field force,
            List<BoundaryCondition> boundary,
            boolean axisymmetric,
            double depth) {
        /** Hele-Shaw's 12 ν/depth², by which the plates brake the mean of a parabolic profile between them. */
        public static double plateDrag(double viscosity, double depth) {
            return 12 * viscosity / depth / depth;
        }

        public double plateDrag() {
            return plateDrag(viscosity, depth);
        }

        /** Whether anything may set it in motion. */
        public boolean isDriven() {
            return !force.isZero()
                    || hasPressureDifference()
                    || boundary.stream()
                            .anyMatch(each -> each.kind() == BoundaryCondition.Kind.MEASURED
                                    || (each.velocity() != null
                                            && !each.velocity().isZero()));
        }

        /** As far as can be told without sampling. */
        boolean hasPressureDifference() {
            List<BoundaryCondition> open = boundary.stream()
                    .filter(each -> each.kind() == BoundaryCondition.Kind.OPEN)
                    .toList();
            return open.stream()
                                    .map(each -> each.pressure() == null
                                            ? OptionalDouble.of(0)
                                            : each.pressure().constant())
                                    .distinct()
                                    .count()
                            > 1
                    || open.stream()
                            .anyMatch(each -> each.pressure() != null
                                    && each.pressure().constant().isEmpty());
        }

        public Sides sides() {
            Sides sides = Sides.closed(axisymmetric);
            for (BoundaryCondition condition : boundary) {
                switch (condition.kind()) {
                    case OPEN -> sides.open().or(condition.labels());
                    case SLIP -> sides.slip().or(condition.labels());
                    case MEASURED -> sides.measured().or(condition.labels());
                    case WALL, VELOCITY -> {}
                }
            }
            return sides;
        }
    }

    /**
     * The velocity to match, where, and in which of its components.
     *
     * @param weight of its misfit, by which a row of any experiment counts with its own noise
     */
    public record Target(
            Field velocity,
            Region region,
            List<Integer> components,
            @Nullable Measured measured,
            @Nullable Noise noise,
            @Nullable Taps taps,
            double weight) {
        public Target with(@Nullable Measured other, @Nullable Taps otherTaps, double otherWeight) {
            return new Target(velocity, region, components, other, noise, otherTaps, otherWeight);
        }

        /**
         * The cost of a misfit whose χ² sums to two, for a mesh that is not turned. NaN without rows and their noise.
         */
        public double unit() {
            return noise == null || measured == null ? Double.NaN : weight * noise.variance() * measured.volume();
        }

        public static Target nothing(int dimension) {
            return new Target(FormulaField.constant("target", new double[dimension]), Region.NOWHERE);
        }

        /** Whether the misfit takes the rows themselves, and not the field. */
        public boolean comparesRows() {
            return measured != null && measured.kind() != Measured.Kind.FIELD;
        }

        /** For each component, with zero for those that were not measured. */
        public double[] weights() {
            return IntStream.range(0, velocity.components())
                    .mapToDouble(c -> !components.contains(c) ? 0 : noise == null ? 1 : noise.weight(c))
                    .toArray();
        }

        public Target(Field velocity, Region region) {
            this(velocity, region, List.of(0, 1, 2).subList(0, velocity.components()), null, null, null, 1);
        }
    }

    /** The control's cost and bounds, its prior, and where it may differ from that. */
    public record Control(
            Projection projection,
            Field prior,
            Region region,
            PenaltyKind penalty,
            @Nullable Resolution resolution,
            @Nullable Smoothness smoothness,
            @Nullable Design design) {
        public Control(Projection projection, Field prior, Region region) {
            this(projection, prior, region, PenaltyKind.QUADRATIC, null, null, null);
        }

        /** One that lays out fluid. Outside its region it is the prior. */
        public static Control of(Design design, Field prior, Region region) {
            return new Control(
                    new Projection(1, design.bounds()), prior, region, PenaltyKind.QUADRATIC, null, null, design);
        }

        /** One that acts nowhere, and so is its prior. */
        public static Control given(Field prior) {
            return new Control(new Projection(1, new Interval(0, Double.POSITIVE_INFINITY)), prior, Region.NOWHERE);
        }

        public boolean isGiven() {
            return region.isNowhere();
        }

        public Control with(Smoothness other) {
            return new Control(projection, prior, region, penalty, resolution, other, design);
        }

        /** NaN if it is given, has a smooth penalty or is a design. */
        public double alpha() {
            return isGiven() || smoothness != null || design != null ? Double.NaN : projection.alpha();
        }

        public Interval bounds() {
            return projection.bounds();
        }
    }
}
