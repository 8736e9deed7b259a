package brinkopt.optimize;

import brinkopt.fem.Interval;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Halo;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.amg.Hierarchy;
import brinkopt.linalg.amg.Multigrid;
import brinkopt.model.Model;
import brinkopt.model.TotalVariation;
import brinkopt.runtime.HostWork;
import org.jspecify.annotations.Nullable;

/**
 * What {@link TotalVariation} adds to the {@link InteriorPoint} method: its dual variables, and another end. It has no
 * projection formula, so the path is followed until the cost is settled far within the noise. The steps stay Gauss and
 * Newton's: the residuals are noise, and the terms in z cost more iterations than they save steps.
 */
final class VariationPath {
    /** At the last μ, edges creep from cell to cell for some twenty whole steps. More of them have met a cycle. */
    static final int STUCK = 30;

    /** Below this μ/α the bodies have their shapes. */
    private static final double FORMED = 1e-2;

    /** μ/α at the end. Free fluid then has a drag of about 1e-4 u*. */
    private static final double LEAST_MU = 3e-5;

    /** The share of the cost that a step may still gain at the end. At 3,000 rows that moves the sum of χ² by 0.1. */
    private static final double SETTLED = 2e-5;

    /** The poorest fits end with these two so many times as large. */
    private static final double LOOSEST = 50;

    /** A fit that leaves only noise costs less than this α for each unit of volume. */
    private static final double GOOD_COST = 2;

    /** The last μ moves with the cost, by less than this factor a step. */
    private static final double MU_SLACK = 1.5;

    /** A step with more damping than this many times the cost's density says nothing of the distance to a minimum. */
    private static final double MOST_DAMPING = 10;

    /** A control this near a bound, in solidity, is only held off it by the barrier. */
    private static final double ON_BOUND = 1e-3;

    private static final Multigrid.Cycle CYCLE = new Multigrid.Cycle(true, 2, 2);

    private final KktSystem system;
    private final TotalVariation penalty;
    private final Vector duals;
    private @Nullable Backend levels;
    private boolean ended;
    private boolean retried;

    /** The cost over that of a good fit. Where the model cannot explain the data, their fine digits mean nothing. */
    private double excess = 1;

    VariationPath(KktSystem system, TotalVariation penalty) {
        this.system = system;
        this.penalty = penalty;
        duals = penalty.duals();
    }

    double leastMu() {
        return LEAST_MU * looseness() * excess * penalty.alpha();
    }

    private double looseness() {
        return Math.min(excess * excess, LOOSEST);
    }

    /**
     * One multigrid cycle for (1/c + R″)⁻¹. That is symmetric and a little smaller than the inverse, so it only damps
     * the step. The jumps' weights change by decades, so each step coarsens anew. It replaces the one before.
     */
    Preconditioner inverse(Vector control, Vector sensitivity) {
        TotalVariation.Hessian hessian = penalty.linearize(control, duals, sensitivity);
        if (levels != null) {
            levels.close();
        }
        Backend scope = system.model.backend().scope();
        levels = scope;
        Halo halo = system.model.space().halos().cells();
        HostWork host = system.effort().host();
        Preconditioner cycle = new Multigrid(
                        scope,
                        host.run(() -> Hierarchy.coarsen(hessian.entries(), null, halo)),
                        hessian.matrix(),
                        null,
                        new Multigrid.Form(1, Precision.DOUBLE, Multigrid.LOWEST, halo, halo),
                        host)
                .cycle(CYCLE);
        Vector load = scope.vector(control.size());
        Vector step = scope.vector(control.size());
        return (force, change) -> {
            scope.scaleRows(1, hessian.weightedStretch(), force, load);
            cycle.apply(load, step);
            scope.scaleRows(1, hessian.stretch(), step, change);
        };
    }

    void advance(Vector before, Vector after) {
        penalty.advance(before, after, duals);
    }

    /** Takes the decrement of a step from an iterate. */
    void observe(Iterate at, double mu, double damping, double decrement) {
        Model model = system.model;
        double cost = (Math.max(0, model.misfit().value(at.flow())) + penalty.value(at.control()))
                / model.space().measure();
        excess = Math.max(1, cost / (GOOD_COST * penalty.alpha()));
        double density = excess * penalty.alpha();
        ended = isLast(mu)
                && damping <= MOST_DAMPING * density
                && Math.abs(decrement) < SETTLED * looseness() * density;
    }

    boolean isLast(double mu) {
        return mu <= MU_SLACK * leastMu();
    }

    /** Once the bodies of a good fit have formed, whole steps get one more try, since they cost a third. */
    boolean triesWholeSteps(double mu) {
        boolean tries = !retried && excess == 1 && mu < FORMED * penalty.alpha();
        retried |= tries;
        return tries;
    }

    boolean hasEnded() {
        return ended;
    }

    /** Puts the control on the bounds that it has all but reached, and solves for its flow. It closes the point. */
    Residual end(BarrierPoint point) {
        Model model = system.model;
        Interval bounds = model.bounds().interval();
        double[] u = point.control().toArray();
        for (int cell = 0; cell < u.length; cell++) {
            double nearest = u[cell] - bounds.lower() < bounds.upper() - u[cell] ? bounds.lower() : bounds.upper();
            double gap = penalty.resolution().solidity(u[cell])
                    - penalty.resolution().solidity(nearest);
            u[cell] = model.bounds().isInactive(cell, u[cell]) && Math.abs(gap) < ON_BOUND ? nearest : u[cell];
        }
        VectorPool.Lease memory = model.pool().lease();
        Iterate last = new Iterate(memory.copyOf(point.residual().at().flow()), memory.copyOf(u), null, memory);
        point.close();
        return FlowSolver.polish(system, last);
    }
}
