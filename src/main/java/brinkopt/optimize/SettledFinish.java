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
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Lagrangian;
import brinkopt.model.discrete.Model;
import brinkopt.model.discrete.Penalty;
import brinkopt.model.statement.Mapping;
import brinkopt.runtime.HostWork;
import org.jspecify.annotations.Nullable;

/**
 * Ends the barrier's path for a penalty that ties cells together. That has no projection formula, so the path is
 * followed until the cost is settled far within the noise, whose cost is α. The steps stay Gauss and Newton's: the
 * residuals are noise, and the terms in z cost more iterations than they save steps.
 */
final class SettledFinish implements Finish {
    /** At the last μ, edges creep from cell to cell for some twenty whole steps. More of them have met a cycle. */
    private static final int STUCK = 30;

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

    /** A control this near a bound, in its coordinate, is only held off it by the barrier. */
    private static final double ON_BOUND = 1e-3;

    private static final Multigrid.Cycle CYCLE = new Multigrid.Cycle(true, 2, 2);

    private final KktSystem system;
    private final Penalty.Tying penalty;
    private final Vector duals;
    private @Nullable Backend levels;
    private boolean ended;
    private boolean retried;

    /** The cost over that of a good fit. Where the model cannot explain the data, their fine digits mean nothing. */
    private double excess = 1;

    SettledFinish(KktSystem system, Penalty.Tying penalty) {
        this.system = system;
        this.penalty = penalty;
        duals = penalty.duals();
    }

    @Override
    public Newton.@Nullable Rule next(BarrierPath path) {
        return ended ? null : path;
    }

    @Override
    public boolean isExact() {
        return false;
    }

    @Override
    public double leastMu() {
        return LEAST_MU * looseness() * excess * penalty.noiseCost();
    }

    private double looseness() {
        return Math.min(excess * excess, LOOSEST);
    }

    /**
     * One multigrid cycle for (1/c + R″)⁻¹. That is symmetric and a little smaller than the inverse, so it only damps
     * the step. The jumps' weights change by decades, so each step coarsens anew.
     */
    @Override
    public Preconditioner inverse(Vector control, Vector sensitivity) {
        if (levels != null) {
            levels.close();
        }
        Backend scope = system.model.backend().scope();
        levels = scope;
        Penalty.Hessian hessian = penalty.hessian(scope, control, duals, sensitivity);
        Halo halo = system.model.space().halos().cells();
        HostWork host = system.effort()::setUp;
        Hierarchy coarse = host.run(() -> Hierarchy.coarsen(hessian.entries(), null, halo));
        Multigrid.Form form = new Multigrid.Form(1, Precision.DOUBLE, Multigrid.LOWEST, halo, halo);
        Preconditioner cycle = new Multigrid(scope, coarse, hessian.matrix(), null, form, host).cycle(CYCLE);
        Vector load = scope.vector(control.size());
        Vector step = scope.vector(control.size());
        return (force, change) -> {
            scope.scaleRows(1, hessian.weightedStretch(), force, load);
            cycle.apply(load, step);
            scope.scaleRows(1, hessian.stretch(), step, change);
        };
    }

    @Override
    public void advance(Vector before, Vector after) {
        penalty.advance(before, after, duals);
    }

    @Override
    public void observe(BarrierPath path, double decrement) {
        Lagrangian at = system.model.at(path.point().at());
        double cost = Math.max(0, at.objective()) + at.penalty(system.model.control());
        excess = Math.max(
                1,
                cost
                        / system.model.space().measure()
                        / (GOOD_COST * system.model.experiments().size() * penalty.noiseCost()));
        double density = excess * penalty.noiseCost();
        ended = isLast(path.mu)
                && path.damping <= MOST_DAMPING * density
                && Math.abs(decrement) < SETTLED * looseness() * density;
    }

    @Override
    public int patience(double mu) {
        return isLast(mu) ? STUCK : BarrierPath.STUCK;
    }

    private boolean isLast(double mu) {
        return mu <= MU_SLACK * leastMu();
    }

    /** Once the bodies of a good fit have formed, whole steps get one more try, since they cost a third. */
    @Override
    public boolean triesWholeSteps(double mu) {
        boolean tries = !retried && excess == 1 && mu < FORMED * penalty.noiseCost();
        retried |= tries;
        return tries;
    }

    /** Puts the control on the bounds that it has all but reached, and solves for its flow. */
    @Override
    public Residual solution(BarrierPoint point) {
        Model model = system.model;
        Interval bounds = model.bounds().interval();
        Mapping mapping = model.control().mapping();
        double[] u = point.control().toArray();
        for (int cell = 0; cell < u.length; cell++) {
            double nearest = u[cell] - bounds.lower() < bounds.upper() - u[cell] ? bounds.lower() : bounds.upper();
            double gap = mapping.coordinate(u[cell]) - mapping.coordinate(nearest);
            u[cell] = model.bounds().isInactive(cell, u[cell]) && Math.abs(gap) < ON_BOUND ? nearest : u[cell];
        }
        VectorPool.Lease memory = model.lease();
        Iterate last = model.iterate(point.residual().at().flow(), memory.copyOf(u), 1, memory);
        return FlowStep.refine(system, last, 0, null);
    }
}
