package brinkopt.optimize;

import brinkopt.fem.kernels.BoundKernels;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.Bounds;
import brinkopt.model.Elimination;
import brinkopt.model.Model;
import brinkopt.model.TotalVariation;
import org.jspecify.annotations.Nullable;

/**
 * A primal-dual interior-point method on the state, the adjoint and the control together. It follows the minima of
 *
 * <pre>j(u) - μ ∫ log((u - a)(b - u))</pre>
 *
 * as μ falls, until {@link ActiveSetNewton} can take over. Its Hessian has the share θ of the terms in z: none at
 * first, which is Gauss and Newton's and convex, and all in the end. Steps are solved loosely and taken whole. Where
 * that loses the flow or the path, each step goes through a {@link LineSearch} from then on. Every constant is a ratio,
 * so the path does not depend on units.
 */
final class InteriorPoint {
    /**
     * Ipopt's factor for μ. A point has earned it within CENTRED μ of the path's cost, or FAR μ if its drag hardly
     * moves.
     */
    private static final double FALL = 0.2;

    private static final double CENTRED = 3;
    private static final double FAR = 100;
    private static final double SETTLED_DRAG = 0.5;

    /** Newton's Hessian diverges from a cold start, so θ waits until μ has fallen to this share of the first. */
    private static final double GAUSS_NEWTON = 1e-2;

    /** A good step divides the damping and 1 - θ by this. A bad one multiplies them by more, so they cannot cycle. */
    private static final double TRUST = 3;

    private static final double RETREAT = 4;

    /** The least that a retreat leaves of 1 - θ, and of the damping as a share of the gradient's effect. */
    private static final double LEAST_RETREAT = 0.05;

    private static final double LEAST_DAMPING = 1e-3;

    /** A residual of one half is that of no flow at all. Near it, or after so many steps at one μ, whole steps end. */
    private static final double LOST = 0.45;

    private static final int STUCK = 8;

    /**
     * Coleman and Li's term |slope|/room keeps a search's direction from leaning on points that a bound will stop. It
     * vanishes on the path. At this weight it also outweighs a point's own negative curvature, of at most 2 g/drag. It
     * slows the last approach to the bounds, so it is only for problems on which a whole step has lost the flow.
     */
    private static final double CAUTION = 4;

    /** Active sets are tried from this residual on, and after a failure from RETRY times the one that failed. */
    private static final double HANDOVER = 1e-2;

    private static final double RETRY = 0.03;

    private final KktSystem system;
    private final Model model;
    private final Bounds bounds;
    private BarrierPoint point;
    private double mu;

    /** From this μ on, θ rises. */
    private final double newtonBelow;

    private double theta;

    /** The weight of a term in the Hessian that resists relative changes of the drag, like a trust region. */
    private double damping;

    private boolean searching;

    /** Total variation has no caution and no doubled steps: it bends its steps, and with them needs more. */
    private double caution;

    private int stepsAtMu;

    private final @Nullable VariationPath variation;

    InteriorPoint(KktSystem system, @Nullable Guess guess) {
        this.system = system;
        model = system.model;
        bounds = model.bounds();
        BarrierStart start = BarrierStart.of(system, guess);
        point = start.point();
        variation = model.penalty() instanceof TotalVariation penalty ? new VariationPath(system, penalty) : null;
        mu = Math.max(start.mu(), variation == null ? 0 : variation.leastMu());
        damping = mu;
        newtonBelow = variation != null ? 0 : start.warm() ? Double.POSITIVE_INFINITY : GAUSS_NEWTON * mu;
    }

    Residual solve() {
        double handover = HANDOVER;
        while (true) {
            if (variation != null && variation.hasEnded()) {
                return variation.end(point);
            }
            if (variation == null && (theta > 0.5 || !(mu > 0))) {
                ActiveSetNewton finish = new ActiveSetNewton(system, point.residual());
                double error = finish.error();
                if (error < Math.max(handover, system.settings.tolerance())) {
                    if (finish.converges(mu, quality())) {
                        point.close();
                        return finish.end();
                    }
                    handover = RETRY * error;
                }
                finish.end().close();
            }
            system.beginNewtonStep(
                    searching ? Regime.DESCENT : Regime.INTERIOR_POINT,
                    point.residual().error());
            try (VectorPool.Lease memory = model.pool().lease()) {
                step(memory);
            }
        }
    }

    /** A Newton step that does not reach the path was most likely solved too loosely. */
    private Direction.Quality quality() {
        return searching || (theta > 1 - LEAST_RETREAT && stepsAtMu > 0)
                ? Direction.Quality.DESCENDING
                : Direction.Quality.LOOSE;
    }

    private void step(VectorPool.Lease memory) {
        Vector slope = memory.vector(point.control().size());
        Direction direction = direction(slope, memory);
        stepsAtMu++;
        if (direction == null) {
            retreat(true);
            return;
        }
        // Along a Newton direction the decrease to first order is also the curvature.
        double decrement = -model.controls().mean(slope, direction.control());
        if (variation != null) {
            variation.observe(point.residual().at(), mu, damping, decrement);
        }
        if (searching) {
            search(direction, decrement);
        } else {
            takeWhole(direction, decrement);
        }
    }

    private @Nullable Direction direction(Vector slope, VectorPool.Lease memory) {
        Backend backend = model.backend();
        Iterate at = point.residual().at();
        Vector sensitivity = memory.vector(slope.size());
        Vector shift = memory.vector(slope.size());
        model.penalty().curvature(at.control(), slope);
        bounds.stiffen(at.control(), slope, damping, shift);
        BoundKernels.Barrier barrier = new BoundKernels.Barrier(mu, caution, BarrierPoint.GROWTH);
        bounds.kernels()
                .barrierModel(at.control(), point.gradient(), point.multipliers(), shift, barrier, slope, sensitivity);

        Vector flow = memory.vector(at.flow().size());
        model.space().layout().byField().scale(backend, new double[] {1, theta}, at.flow(), flow);
        Elimination elimination = new Elimination(
                sensitivity, flow, variation == null ? null : variation.inverse(at.control(), sensitivity));
        elimination.respond(backend, -1, slope, shift);
        return Direction.of(system, point.residual(), elimination, shift, quality(), memory);
    }

    private void takeWhole(Direction direction, double decrement) {
        BarrierPoint next = point.after(system, direction, 1, mu);
        boolean lost = !(next.residual().error() < LOST);
        if (lost || stepsAtMu > (variation != null && variation.isLast(mu) ? VariationPath.STUCK : STUCK)) {
            next.close();
            searching = true;
            caution = lost && variation == null ? CAUTION : 0;
            theta = 0;
            damping = Math.max(damping, mu);
            stepsAtMu = 0;
            LineSearch search = new LineSearch(system, mu);
            point = search.certain(point, search.merit(point).value());
            return;
        }
        boolean centred = Math.abs(decrement) < CENTRED * mu
                || (Math.abs(decrement) < FAR * mu
                        && bounds.relativeSize(point.control(), direction.control()) < SETTLED_DRAG);
        moveTo(next);
        trust();
        if (centred) {
            lowerMu(FALL);
        }
    }

    private void search(Direction direction, double decrement) {
        LineSearch search = new LineSearch(system, mu);
        ReducedCost.Value before = search.merit(point);
        boolean convex = decrement > -before.noise() - before.uncertainty();
        LineSearch.End end = search.search(point, before, direction, convex ? 1 : -1);
        boolean whole = convex && end.length() == 1;
        if (whole) {
            end = variation == null ? search.extend(point, before, direction, decrement, end) : end;
            trust();
        } else if (theta == 0 || !convex || end.length() < LineSearch.BACKTRACK) {
            retreat(theta == 0 || (convex && end.length() == 0));
        }
        if (end.length() > 0) {
            moveTo(end.point());
            if (convex && decrement < CENTRED * mu + before.noise()) {
                // A whole step that had little left to gain is worth two falls.
                lowerMu(whole && Math.abs(decrement) < FALL * mu ? FALL * FALL : FALL);
                searching = !(whole && variation != null && variation.triesWholeSteps(mu));
            }
        }
    }

    private void moveTo(BarrierPoint next) {
        if (variation != null) {
            variation.advance(point.control(), next.control());
        }
        point.close();
        point = next;
    }

    /** After a good step, the next is nearer to Newton's. */
    private void trust() {
        damping /= TRUST;
        theta = mu < newtonBelow ? 1 - (1 - theta) / TRUST : theta;
    }

    private void retreat(boolean damp) {
        if (damp) {
            damping = Math.max(
                    RETREAT * damping, Math.max(mu, LEAST_DAMPING * bounds.effect(point.control(), point.gradient())));
        }
        theta = Math.max(0, 1 - Math.max(RETREAT * (1 - theta), LEAST_RETREAT));
    }

    private void lowerMu(double factor) {
        double least = variation == null ? 0 : variation.leastMu();
        stepsAtMu = mu > least / FALL ? 0 : stepsAtMu;
        mu = Math.max(factor * mu, least);
    }
}
