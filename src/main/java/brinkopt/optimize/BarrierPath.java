package brinkopt.optimize;

import static java.util.Objects.requireNonNull;

import brinkopt.error.ConvergenceException;
import brinkopt.fem.kernels.BoundKernels;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Bounds;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Model;
import brinkopt.optimize.linear.Elimination;
import org.jspecify.annotations.Nullable;

/**
 * A primal-dual interior-point method on the state, the adjoint and the control together. It follows the minima of
 *
 * <pre>j(u) - μ ∫ log((u - a)(b - u))</pre>
 *
 * as μ falls, until its {@link Finish} ends it. Its Hessian has the share θ of the terms in z: none at
 * first, which is Gauss and Newton's and convex, and all in the end. Steps are solved loosely and taken whole. Where
 * that loses the flow or the path, each step goes through a {@link LineSearch} from then on. Every constant is a ratio,
 * so the path does not depend on units.
 */
final class BarrierPath implements Newton.Course, Newton.Rule {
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

    static final int STUCK = 8;

    /**
     * Coleman and Li's term |slope|/room keeps a search's direction from leaning on points that a bound will stop. It
     * vanishes on the path. At this weight it also outweighs a point's own negative curvature, of at most 2 g/drag. It
     * slows the last approach to the bounds, so it is only for problems on which a whole step has lost the flow.
     */
    private static final double CAUTION = 4;

    /** A warm start keeps this share of a cold one's distance from the bounds, and of the μ that balances there. */
    private static final double WARM = 0.03;

    /** A cold start needs a flow for its first gradient, but only roughly. */
    private static final double FIRST_FLOW = 1e-2;

    /** A start that finds no flow is tried twice more, each time with so many times the drag. */
    private static final double CALMING = 10;

    /** Of the linear residual. The next whole step makes up for what one leaves, but a search solves the state anew. */
    private static final double LOOSE = 0.1;

    private static final double DESCENDING = 0.02;

    final KktSystem system;
    private final Model model;
    private final Bounds bounds;
    private final Finish finish;
    private BarrierPoint point;
    double mu;

    /** From this μ on, θ rises. */
    private final double newtonBelow;

    private double theta;

    /** The weight of a term in the Hessian that resists relative changes of the drag, like a trust region. */
    double damping;

    private boolean searching;

    private double caution;
    private int stepsAtMu;

    /** The gradient of the barrier problem, for the step that is being taken. */
    private @Nullable Vector slope;

    /** Enters near the prior or, further along, near the control of a coarser mesh. */
    private BarrierPath(KktSystem system, @Nullable Guess guess, Finish finish, double calming) {
        this.system = system;
        this.finish = finish;
        model = system.model;
        bounds = model.bounds();
        double[] coarse = guess == null ? null : guess.cellControl();
        double drag = calming * bounds.drag(bounds.interval().lower());
        double share = coarse != null ? WARM : 1;
        double margin = share
                * Math.min(drag, (bounds.interval().upper() - bounds.interval().lower()) / 2);
        VectorPool.Lease memory = model.lease();
        Vector flow =
                model.firstFlow(guess == null || (coarse == null && model.isLinear()) ? null : guess.flow(), memory);
        Iterate first = model.iterate(flow, memory.copyOf(bounds.inside(coarse, margin)), 1, memory);
        Residual start = coarse != null ? system.residual(first) : DensityPath.flows(system, first, FIRST_FLOW);
        point = BarrierPoint.of(
                model, start, start.at().memory().vector(2 * first.control().size()));
        // This μ balances the gradient at the margin.
        double balance = share / 2 * bounds.effect(point.control(), point.gradient()) * margin / drag;
        bounds.kernels().startMultipliers(point.control(), point.gradient(), balance, point.multipliers());
        mu = Math.max(balance, finish.leastMu());
        damping = mu;
        newtonBelow = !finish.isExact() ? 0 : coarse != null ? Double.POSITIVE_INFINITY : GAUSS_NEWTON * mu;
    }

    /** Before there are bodies, no boundary values may fit a fast flow with a wake. More drag at the start calms it. */
    private static BarrierPath entered(KktSystem system, @Nullable Guess guess, Finish finish, double calming) {
        try {
            return new BarrierPath(system, guess, finish, calming);
        } catch (ConvergenceException e) {
            if (system.model.isLinear() || system.model.followers().isEmpty() || calming > CALMING) {
                throw e;
            }
            return entered(system, guess, finish, CALMING * calming);
        }
    }

    static Residual solve(KktSystem system, @Nullable Guess guess, Finish finish) {
        BarrierPath path = entered(system, guess, finish, 1);
        Newton.follow(system, path);
        try (BarrierPoint last = path.point) {
            return finish.solution(last);
        }
    }

    @Override
    public Newton.@Nullable Rule next() {
        return finish.next(this);
    }

    @Override
    public Residual point() {
        return point.residual();
    }

    @Override
    public Regime regime() {
        return searching ? Regime.DESCENT : Regime.INTERIOR_POINT;
    }

    boolean isNearNewton() {
        return theta > 0.5 || !(mu > 0);
    }

    /** A Newton step that does not reach the path was most likely solved too loosely. */
    boolean descends() {
        return searching || (theta > 1 - LEAST_RETREAT && stepsAtMu > 0);
    }

    static double reduction(boolean descends) {
        return descends ? DESCENDING : LOOSE;
    }

    @Override
    public Newton.Request request(VectorPool.Lease memory) {
        Iterate at = point().at();
        Vector sensitivity = memory.vector(at.control().size());
        Vector shift = memory.vector(sensitivity.size());
        slope = memory.vector(sensitivity.size());
        bounds.stiffen(model.control().penalty(), at.control(), damping, shift);
        BoundKernels.Barrier barrier = new BoundKernels.Barrier(mu, caution, BarrierPoint.GROWTH);
        bounds.kernels()
                .barrierModel(at.control(), point.gradient(), point.multipliers(), shift, barrier, slope, sensitivity);

        Elimination elimination =
                new Elimination(model.control(), sensitivity, finish.inverse(at.control(), sensitivity));
        elimination.respond(model.backend(), -1, slope, shift);
        Jacobian jacobian = Jacobian.of(model, at, Jacobian.withAdjoint(model, theta, at, memory), elimination);
        return new Newton.Request(point(), jacobian, reduction(descends()), shift, descends());
    }

    @Override
    public void take(Direction direction) {
        stepsAtMu++;
        if (!system.accepts(direction)) {
            retreat(true);
            return;
        }
        // Along a Newton direction the decrease to first order is also the curvature.
        double decrement = -bounds.mean(requireNonNull(slope), direction.control());
        finish.observe(this, decrement);
        if (searching) {
            search(direction, decrement);
        } else {
            takeWhole(direction, decrement);
        }
    }

    private void takeWhole(Direction direction, double decrement) {
        BarrierPoint next = point.after(system, direction, 1, mu);
        boolean lost = !(next.residual().error() < LOST);
        if (lost || stepsAtMu > finish.patience(mu)) {
            next.close();
            searching = true;
            caution = lost && finish.isExact() ? CAUTION : 0;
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
        LineSearch.Merit before = search.merit(point);
        boolean convex = decrement > -before.noise() - before.uncertainty();
        LineSearch.End end = search.search(point, before, direction, convex ? 1 : -1);
        if (end.length() == 0 && !model.isLinear() && !LineSearch.hasFlow(point)) {
            // No shorter step would find one, as when a coarser mesh's solution was on a spurious branch.
            point = point.continued(system, FIRST_FLOW);
            return;
        }
        boolean whole = convex && end.length() == 1;
        if (whole) {
            end = finish.isExact() ? search.extend(point, before, direction, decrement, end) : end;
            trust();
        } else if (theta == 0 || !convex || end.length() < LineSearch.BACKTRACK) {
            retreat(theta == 0 || (convex && end.length() == 0));
        }
        if (end.length() > 0) {
            moveTo(end.point());
            if (convex && decrement < CENTRED * mu + before.noise()) {
                // A whole step that had little left to gain is worth two falls.
                lowerMu(whole && Math.abs(decrement) < FALL * mu ? FALL * FALL : FALL);
                searching = !(whole && finish.triesWholeSteps(mu));
            }
        }
    }

    private void moveTo(BarrierPoint next) {
        finish.advance(point.control(), next.control());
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
        double least = finish.leastMu();
        stepsAtMu = mu > least / FALL ? 0 : stepsAtMu;
        mu = Math.max(factor * mu, least);
    }
}
