package brinkopt.optimize;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.Interval;
import brinkopt.fem.kernels.CellProblem;
import brinkopt.linalg.Vector;
import brinkopt.model.Bounds;
import brinkopt.model.Model;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Where the barrier's path is entered: near the prior or, further along, near the control of a coarser mesh.
 *
 * @param mu balances the gradient at the distance that the point keeps from its bounds
 */
record BarrierStart(BarrierPoint point, double mu, boolean warm) {
    /** A warm start keeps this share of a cold one's distance from the bounds, and of the μ that balances there. */
    private static final double WARM = 0.03;

    /** A cold start needs a flow for its first gradient, but only roughly. */
    private static final double FIRST_FLOW = 1e-2;

    static BarrierStart of(KktSystem system, @Nullable Guess guess) {
        Model model = system.model;
        Bounds bounds = model.bounds();
        double[] cellControl = guess == null ? null : guess.cellControl();
        boolean warm = cellControl != null;
        Interval interval = bounds.interval();
        double drag = model.problem().stokes().wallDrag() + interval.lower();
        double share = warm ? WARM : 1;
        double margin = share * Math.min(drag, (interval.upper() - interval.lower()) / 2);
        double[] flow = model.problem()
                .withBoundaryValues(
                        warm || system.hasInertia() ? requireNonNull(guess).flow() : null);
        Iterate first = Iterate.of(model, flow, firstControl(model, cellControl, margin));
        Residual residual = warm ? system.residual(first) : FlowSolver.solve(system, first, FIRST_FLOW);
        Vector control = residual.at().control();
        Vector gradient = new ReducedCost(system).gradient(residual.at());
        double mu = share / 2 * bounds.effect(control, gradient) * margin / drag;
        Vector multipliers = residual.at().memory().vector(2 * control.size());
        bounds.kernels().startMultipliers(control, gradient, mu, multipliers);
        return new BarrierStart(new BarrierPoint(residual, gradient, multipliers), mu, warm);
    }

    private static double[] firstControl(Model model, double @Nullable [] cellControl, double margin) {
        CellProblem cells = model.problem().cells();
        Interval interval = model.bounds().interval();
        Interval inner = new Interval(interval.lower() + margin, interval.upper() - margin);
        int points = model.space().controlsPerCell();
        double[] u = new double[model.controls().size()];
        Arrays.setAll(
                u,
                k -> cells.isControlled(k)
                        ? inner.clamp(cellControl == null ? cells.priorAt(k) : cellControl[k / points])
                        : cells.priorAt(k));
        return u;
    }
}
