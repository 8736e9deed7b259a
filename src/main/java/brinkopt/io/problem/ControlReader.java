package brinkopt.io.problem;

import brinkopt.fem.Interval;
import brinkopt.fem.Projection;
import brinkopt.fem.Region;
import brinkopt.fem.Scheme;
import brinkopt.formula.Field;
import brinkopt.mesh.Mesh;
import brinkopt.model.statement.Measured;
import brinkopt.model.statement.Problem;
import brinkopt.model.statement.Resolution;
import brinkopt.model.statistics.Noise;
import brinkopt.runtime.Text;
import org.jspecify.annotations.Nullable;

/** Reads the control's bounds and its penalty, whose weight may follow from the data. */
record ControlReader(Document document, Mesh mesh, Field prior, Region region) {
    /** With the quadratic penalty, a drag of this many u* costs as much as a residual of the noise's size. */
    private static final double TYPICAL_DRAG = 3;

    /** A problem with a known solution has no target yet. */
    Problem.Control read(Problem.@Nullable Target target, double viscosity, double plateDrag) {
        Setting setting = document.get("control.penalty").or(Problem.PenaltyKind.QUADRATIC);
        Problem.PenaltyKind penalty = setting.choice(Problem.PenaltyKind.class);
        boolean variation = penalty == Problem.PenaltyKind.TOTAL_VARIATION;
        if (variation) {
            requireVariation(setting, target);
        }
        Noise noise = target == null ? null : target.noise();
        Resolution resolution = Resolution.of(spacing(target), viscosity, plateDrag);
        Setting alpha = document.get("control.alpha");
        if (!alpha.isGiven() && noise == null) {
            throw alpha.error("is missing; give it, or target.noise for it to follow from");
        }
        double weight = noise == null || alpha.isGiven()
                ? alpha.number(a -> a > 0, "positive")
                : noise.variance() / (variation ? 1 : Math.pow(TYPICAL_DRAG * resolution.drag(), 2));
        double lower = document.get("control.lower").number(a -> a >= 0, "zero or positive");
        double upper =
                document.get("control.upper").limit(b -> b > lower, "above control.lower = " + Text.number(lower));
        return new Problem.Control(
                new Projection(
                        weight, new Interval(lower, variation ? Math.min(upper, resolution.solid(lower)) : upper)),
                prior,
                region,
                penalty,
                variation || noise != null ? resolution : null);
    }

    /** That of the rows or, without any, of the first mesh's vertices. */
    private double spacing(Problem.@Nullable Target target) {
        int d = mesh.dimension();
        Measured measured = target == null ? null : target.measured();
        return Math.pow(
                measured == null ? d * (d - 1) * mesh.measure() / mesh.cellCount() : measured.volume(), 1.0 / d);
    }

    private void requireVariation(Setting penalty, Problem.@Nullable Target target) {
        if (target == null) {
            throw penalty.error("[exact] derives its control from the quadratic penalty");
        }
        if (document.get("discretization.scheme").or(Scheme.FULLY_DISCRETE).choice(Scheme.class)
                != Scheme.FULLY_DISCRETE) {
            throw penalty.error("measures the jumps between cells, so it needs the fully-discrete scheme");
        }
        if (document.get("solver.second_order_check").or(false).flag()) {
            throw penalty.error("has no second-order check; take out solver.second_order_check");
        }
        if (region.isEverywhere() && !prior.isZero()) {
            throw penalty.error(
                    "draws the control to control.lower, so control.prior only counts outside a" + " control.region");
        }
    }
}
