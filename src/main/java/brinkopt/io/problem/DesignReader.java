package brinkopt.io.problem;

import brinkopt.fem.Interval;
import brinkopt.fem.Region;
import brinkopt.fem.Scheme;
import brinkopt.formula.Field;
import brinkopt.mesh.Box;
import brinkopt.mesh.Mesh;
import brinkopt.model.statement.Design;
import brinkopt.model.statement.Problem;
import brinkopt.runtime.Text;
import java.util.List;
import java.util.stream.Stream;

/** Reads [design], with what [control] may add to it. */
record DesignReader(Document document, Mesh mesh) {
    /**
     * In ν/L², for the domain's shortest side L. A flow then enters a solid by L/160, as with Borrvall and Petersson.
     */
    private static final double SOLID = 2.5e4;

    /** A solid between plates has at least so many times their drag. */
    private static final double OVER_PLATES = 1e3;

    /** Refuses what belongs to a fit. */
    void requireNoTarget() {
        if (document.hasSection("target") || document.hasSection("exact")) {
            throw document.get("design.fluid_share")
                    .error("[design] cannot stand beside [" + (document.hasSection("exact") ? "exact" : "target")
                            + "]: a design lowers the loss, and matches no flow");
        }
    }

    Problem.Control read(List<Problem.Flow> flows, Field prior, Region region) {
        Setting share = document.get("design.fluid_share");
        Stream.of("control.alpha", "control.penalty", "control.length", "control.spread")
                .map(document::get)
                .filter(Setting::isGiven)
                .forEach(key -> {
                    throw key.error("has no part in a design, which is bound by design.fluid_share");
                });
        if (region.isEverywhere() && !prior.isZero()) {
            throw document.get("control.prior")
                    .error("in a design it is the drag outside control.region, which is missing");
        }
        if (document.get("solver.second_order_check").or(false).flag()) {
            throw share.error("a design has no second-order check; take out solver.second_order_check");
        }
        if (document.get("discretization.scheme").or(Scheme.FULLY_DISCRETE).choice(Scheme.class)
                != Scheme.FULLY_DISCRETE) {
            throw share.error("a design has one value on each cell, so it needs the fully-discrete scheme");
        }
        if (flows.stream()
                .anyMatch(flow -> flow.boundary().stream()
                        .noneMatch(each ->
                                each.velocity() != null && !each.velocity().isZero()))) {
            throw share.error("no boundary has a given inflow, so the least loss is that of a design which lets nothing"
                    + " through; give one a velocity");
        }
        double side = Box.around(mesh).shortestSide();
        double solid = flows.stream()
                .mapToDouble(flow -> SOLID * flow.viscosity() / (side * side) + OVER_PLATES * flow.plateDrag())
                .max()
                .orElseThrow();
        double lower = document.get("control.lower").or(0).number(a -> a >= 0, "zero or positive");
        double upper = document.get("control.upper")
                .or(lower + solid)
                .number(b -> b > lower, "finite and above control.lower = " + Text.number(lower));
        return Problem.Control.of(
                new Design(
                        share.number(x -> x > 0 && x < 1, "between 0 and 1"),
                        document.get("design.q").or(0.1).number(q -> q >= 1e-6 && q <= 1e3, "from 1e-6 to 1000"),
                        new Interval(lower, upper),
                        thickness(flows.get(0), side)),
                prior,
                region);
    }

    private double thickness(Problem.Flow flow, double side) {
        Setting setting = document.get("design.thickness");
        if (mesh.dimension() == 2 && !flow.axisymmetric()) {
            return setting.or(Double.isFinite(flow.depth()) ? flow.depth() : side / 10)
                    .number(t -> t > 0, "positive");
        }
        if (setting.isGiven()) {
            throw setting.error(
                    "is that of a plane channel, and this one is " + (flow.axisymmetric() ? "axisymmetric" : "3D"));
        }
        return 0;
    }
}
