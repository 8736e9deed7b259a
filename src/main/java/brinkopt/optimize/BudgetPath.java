package brinkopt.optimize;

import brinkopt.error.ConvergenceException;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Model;
import brinkopt.model.discrete.Penalty;
import brinkopt.optimize.linear.Elimination;
import brinkopt.runtime.Text;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Semismooth Newton on the flows and a control with a {@link Penalty.Budget}, through that budget's stages. Each
 * iterate has the control that is best for its flows. The Newton matrix has the share θ of that control's answer: with
 * none a step just solves for the flows, which is slow but always gains.
 *
 * <p>Without adjoints the flows minimise the cost, so a step is searched on that. Otherwise the flows are solved for
 * its control, and that is moved back until the cost has fallen.
 */
final class BudgetPath implements Newton.Course, Newton.Rule {
    /** A stage that only leads to the next ends at this residual, and the first flow is solved to this one. */
    private static final double ON_THE_WAY = 1e-2;

    /** Of the linear residual. The active sets change until the last steps, so more would be lost. */
    private static final double LOOSE = 0.1;

    /** 1 - θ at first. A whole step divides it by the first factor, and a short one multiplies it by the second. */
    private static final double FIRST_DAMPING = 0.3;

    private static final double TRUST = 3;
    private static final double RETREAT = 4;

    /** A step is halved, or doubled, so many times at most. */
    private static final int HALVINGS = 6;

    private static final int DOUBLINGS = 3;

    /** Costs that differ by less than this share are equal but for rounding. */
    private static final double ROUNDING = 1e-13;

    private final KktSystem system;
    private final Model model;
    private final Deque<Penalty.Budget> stages;
    private Residual point;
    private Penalty.Choice choice;
    private double damping = FIRST_DAMPING;

    /** With adjoints: the last iterate whose flows were solved. */
    private @Nullable Residual solved;

    /** Flows, with the control that is best for them. */
    private record Trial(Iterate at, Penalty.Choice choice) {}

    private BudgetPath(KktSystem system, Penalty.Budget budget, @Nullable Guess guess) {
        this.system = system;
        model = system.model;
        boolean warm = guess != null && guess.cellControl() != null;
        stages = new ArrayDeque<>(warm ? List.of(budget) : budget.stages());
        VectorPool.Lease memory = model.lease();
        double[] control =
                guess == null || guess.cellControl() == null ? stages.element().even() : guess.cellControl();
        Iterate start = model.iterate(
                model.firstFlow(guess == null ? null : guess.flow(), memory), memory.copyOf(control), 1, memory);
        if (!warm || system.hasAdjoints()) {
            solved = DensityPath.flows(system, start, ON_THE_WAY);
        }
        Trial first = best(solved == null ? start : solved.at(), 0, null);
        if (solved == null) {
            start.close();
        }
        // A control from another mesh need not keep the budget, so its cost is no mark to beat.
        replaceSolved(warm || !system.hasAdjoints() ? null : solved);
        choice = first.choice;
        point = system.residual(first.at);
    }

    static Residual solve(KktSystem system, Penalty.Budget budget, @Nullable Guess guess) {
        BudgetPath path = new BudgetPath(system, budget, guess);
        Newton.follow(system, path);
        return path.point;
    }

    /** For the flows after a multiple of a step, or of none. */
    private Trial best(Iterate from, double length, @Nullable Vector step) {
        VectorPool.Lease memory = model.lease();
        Vector flow = memory.vector(from.flow().size());
        model.backend().add(1, from.flow(), length, step == null ? from.flow() : step, flow);
        Vector control = model.at(from.with(flow, memory)).force(model.control(), memory);
        Penalty.Choice chosen = stages.element().choose(control.read());
        control.upload(chosen.control());
        return new Trial(model.iterate(flow, control, 1, memory), chosen);
    }

    private void moveTo(Trial next) {
        point.close();
        choice = next.choice;
        point = system.residual(next.at);
    }

    @Override
    public Newton.@Nullable Rule next() {
        if (stages.size() > 1 && point.error() <= ON_THE_WAY) {
            stages.remove();
            damping = FIRST_DAMPING;
            moveTo(best(point.at(), 0, null));
            replaceSolved(null);
        }

        return stages.size() == 1 && point.error() <= system.tolerance() ? null : this;
    }

    @Override
    public Residual point() {
        return point;
    }

    @Override
    public Regime regime() {
        return Regime.DESIGN;
    }

    @Override
    public Newton.Request request(VectorPool.Lease memory) {
        Backend backend = model.backend();
        Vector sensitivity = memory.copyOf(choice.sensitivity());
        Vector balance = memory.copyOf(choice.balance());
        double theta = 1 - damping;
        Preconditioner answer = (force, change) -> {
            double spent = model.control().space().dot(balance, force);
            backend.scaleRows(theta, sensitivity, force, change);
            backend.add(1, change, -theta * spent, balance, change);
        };
        Elimination control = new Elimination(model.control(), sensitivity, answer);
        return new Newton.Request(point, Jacobian.of(model, point.at(), point.at(), control), LOOSE);
    }

    @Override
    public void take(Direction direction) {
        boolean whole = (damping < 1 ? direction.failure() == null : system.accepts(direction))
                && (system.hasAdjoints() ? restore(direction.flow()) : search(direction.flow()));
        damping = whole ? damping / TRUST : Math.min(1, RETREAT * Math.max(damping, point.error()));
        system.effort().noteCost(Cost.of(model, point).value());
    }

    /**
     * Returns whether the step was taken whole. It holds the new pressure throughout, which weighs what it leaves of
     * div y.
     */
    private boolean search(Vector step) {
        try (VectorPool.Lease memory = model.lease()) {
            Vector velocities = memory.copyOf(step);
            model.each(
                    velocities,
                    (stokes, own) -> model.backend().zero(stokes.space.layout().pressures(own)));
            Vector flow = memory.vector(step.size());
            model.backend()
                    .combine(new double[] {1, 1, -1}, new Vector[] {point.at().flow(), step, velocities}, 3, flow);
            Iterate from = point.at().with(flow, memory);
            double least = model.at(from).objective() * (1 + ROUNDING);
            Trial kept = null;
            double length = 1;
            double taken = 0;
            while (length >= Math.scalb(1.0, -HALVINGS) && length <= Math.scalb(1.0, DOUBLINGS)) {
                Trial trial = best(from, length, velocities);
                double cost = model.at(trial.at).objective();
                if (!(cost < least)) {
                    trial.at.close();
                    if (kept != null) {
                        break;
                    }
                    length /= 2;
                    continue;
                }
                if (kept != null) {
                    kept.at.close();
                }
                kept = trial;
                least = cost;
                taken = length;
                length = length < 1 ? 0 : 2 * length;
            }

            moveTo(kept != null ? kept : best(from, damping < 1 ? 0 : 1, velocities));
            return taken >= 1;
        }
    }

    /**
     * Returns whether the step's own control lowered the cost. If not, a share of the best one for the last flows does.
     */
    private boolean restore(Vector step) {
        double tolerance = LOOSE * Math.min(ON_THE_WAY, point.error());
        Trial whole = best(point.at(), 1, step);
        Residual before = solved == null
                ? null
                : DensityPath.flows(
                        system, withControl(solved.at(), solved.at().control().read()), tolerance);
        replaceSolved(before);
        boolean gained = tries(whole.at, tolerance);
        for (int k = 0; before != null && !gained; k++) {
            double[] between =
                    stages.element().between(before.at().control().read(), choice.control(), Math.scalb(1.0, -k));
            if (tries(withControl(before.at(), between), tolerance)) {
                break;
            }
            if (k == HALVINGS) {
                throw system.breakdown(
                        "the design's step",
                        "no share of it lowered the cost, at the relative residual " + Text.number(point.error()));
            }
        }
        if (solved == null) {
            throw system.breakdown("the design's step", "no steady flow was found for it");
        }
        moveTo(best(solved.at(), 0, null));
        return gained;
    }

    private Iterate withControl(Iterate at, double[] control) {
        VectorPool.Lease memory = model.lease();
        return model.iterate(memory.copyOf(at.flow()), memory.copyOf(control), 1, memory);
    }

    /** Solves the flows of an iterate, which it takes over, and keeps them if they cost less than the last. */
    private boolean tries(Iterate start, double tolerance) {
        Residual next;
        try {
            next = DensityPath.flows(system, start, tolerance);
        } catch (ConvergenceException e) {
            // With inertia a control may have no flow near the last one.
            return false;
        }
        if (solved == null
                || Cost.of(model, next).value()
                        < Cost.of(model, solved).value() * (1 + ROUNDING + tolerance * tolerance)) {
            replaceSolved(next);
            return true;
        }
        next.close();
        return false;
    }

    private void replaceSolved(@Nullable Residual next) {
        if (solved != null && !solved.equals(next)) {
            solved.close();
        }
        solved = next;
    }
}
