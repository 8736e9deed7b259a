package brinkopt.io.problem;

import brinkopt.fem.Interval;
import brinkopt.fem.Projection;
import brinkopt.fem.Region;
import brinkopt.fem.Scheme;
import brinkopt.formula.Field;
import brinkopt.formula.FormulaField;
import brinkopt.mesh.Mesh;
import brinkopt.model.statement.Measured;
import brinkopt.model.statement.Problem;
import brinkopt.model.statement.Resolution;
import brinkopt.model.statement.Smoothness;
import brinkopt.model.statistics.Noise;
import brinkopt.runtime.Text;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the control's bounds and its penalty, whose weight may follow from the data. */
record ControlReader(Document document, Mesh mesh, Field prior, Region region) {
    /** With the quadratic penalty, a drag of this many u* costs as much as a residual of the noise's size. */
    private static final double TYPICAL_DRAG = 3;

    /** For the flows and the targets of all experiments. A problem with a known solution has neither yet. */
    Problem.Control read(List<Problem.Flow> flows, List<Problem.Target> targets, double viscosity) {
        Problem.Target target = targets.isEmpty() ? null : targets.get(0);
        double plateDrag = flows.isEmpty() ? 0 : flows.get(0).plateDrag();
        Setting setting = document.get("control.penalty").or(Problem.PenaltyKind.QUADRATIC);
        Problem.PenaltyKind penalty = setting.choice(Problem.PenaltyKind.class);
        boolean variation = penalty == Problem.PenaltyKind.TOTAL_VARIATION;
        if (penalty != Problem.PenaltyKind.QUADRATIC) {
            requireCells(setting, target);
        }
        if (variation && region.isEverywhere() && !prior.isZero()) {
            throw setting.error(
                    "draws the control to control.lower, so control.prior only counts outside a control.region");
        }
        Noise noise = target == null ? null : target.noise();
        Resolution resolution = Resolution.of(spacing(target), viscosity, plateDrag);
        if (penalty == Problem.PenaltyKind.SMOOTH) {
            return smooth(setting, flows, targets, resolution);
        }
        Stream.of("control.length", "control.spread")
                .map(document::get)
                .filter(Setting::isGiven)
                .forEach(key -> {
                    throw key.error("goes with control.penalty = \"smooth\"");
                });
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
                variation || noise != null ? resolution : null,
                null,
                null);
    }

    private Problem.Control smooth(
            Setting penalty, List<Problem.Flow> flows, List<Problem.Target> targets, Resolution resolution) {
        if (targets.stream().anyMatch(target -> Double.isNaN(target.unit()))) {
            throw penalty.error("is weighed against the data by their noise, so it needs target.file and target.noise");
        }
        if (document.get("control.alpha").isGiven()) {
            throw document.get("control.alpha")
                    .error("is no part of the smooth penalty, whose weight is set by control.spread");
        }
        String free = ", since the smooth penalty keeps the control positive and has no bounds";
        document.get("control.lower").or(0).number(a -> a == 0, "left out or zero" + free);
        if (Double.isFinite(document.get("control.upper").or("inf").limit(b -> true, "a number"))) {
            throw document.get("control.upper").error("must be left out or inf" + free);
        }
        if (!region.isEverywhere() && !document.get("control.prior").isGiven()) {
            throw penalty.error("needs control.prior, for the control outside control.region");
        }
        Smoothness numbers = new SmoothnessReader(document, mesh).read(prior, flows, targets, resolution);
        Field middle = numbers.learnsLevel() ? FormulaField.constant("control.prior", numbers.level()) : prior;
        return new Problem.Control(
                new Projection(1, new Interval(0, Double.POSITIVE_INFINITY)),
                middle,
                region,
                Problem.PenaltyKind.SMOOTH,
                resolution,
                numbers,
                null);
    }

    /** That of the rows or, without any, of the first mesh's vertices. */
    private double spacing(Problem.@Nullable Target target) {
        int d = mesh.dimension();
        Measured measured = target == null ? null : target.measured();
        return Math.pow(
                measured == null ? d * (d - 1) * mesh.measure() / mesh.cellCount() : measured.volume(), 1.0 / d);
    }

    private void requireCells(Setting penalty, Problem.@Nullable Target target) {
        if (target == null) {
            throw penalty.error("[exact] derives its control from the quadratic penalty");
        }
        if (document.get("discretization.scheme").or(Scheme.FULLY_DISCRETE).choice(Scheme.class)
                != Scheme.FULLY_DISCRETE) {
            throw penalty.error("has one value on each cell, so it needs the fully-discrete scheme");
        }
        if (document.get("solver.second_order_check").or(false).flag()) {
            throw penalty.error("has no second-order check; take out solver.second_order_check");
        }
    }
}
