package brinkopt.optimize;

import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Model;
import brinkopt.model.discrete.Penalty;
import brinkopt.model.statement.Smoothness;
import org.jspecify.annotations.Nullable;

/** Chooses the course of a solve: the plain semismooth Newton method where that contracts, and else the barrier's. */
public final class Optimizer {
    /**
     * A stationary point.
     *
     * @param safeguarded whether the plain method was not enough
     */
    public record Optimum(
            Residual residual,
            boolean safeguarded,
            @Nullable Field field) {
        Optimum(Residual residual, boolean safeguarded) {
            this(residual, safeguarded, null);
        }
    }

    /** Of the field behind a control: the numbers that its penalty ended with, and its cost. */
    public record Field(Smoothness smoothness, double cost) {}

    private static final double ROUGH_COST = 1e-3;

    /** The first change of the control moves the flow by more than this, so a better one saves no step. */
    private static final double FIRST_FLOW = 0.1;

    private Optimizer() {}

    /** With a control by cell to start from, the plain method is known to have failed on the mesh before. */
    public static Optimum solve(KktSystem system, @Nullable Guess given) {
        Guess guess = given == null && !system.model.isLinear()
                ? firstFlow(system.model, system.settings, system.effort(), null)
                : given;
        if (system.model.control().penalty() instanceof Penalty.Budget budget) {
            return new Optimum(BudgetPath.solve(system, budget, guess), true);
        }
        if (system.model.control().penalty() instanceof Penalty.Latent latent) {
            return LatentDescent.solve(system, latent, guess);
        }
        if (system.model.control().penalty() instanceof Penalty.Tying penalty) {
            return new Optimum(BarrierPath.solve(system, guess, new SettledFinish(system, penalty)), true);
        }
        if (guess == null || guess.cellControl() == null) {
            ProjectedStep plain = new ProjectedStep(system, guess);
            Newton.follow(system, plain);
            if (plain.isSolved()) {
                return new Optimum(plain.point(), false);
            }
            plain.point().close();
        }
        return new Optimum(BarrierPath.solve(system, guess, new ActiveSetFinish()), true);
    }

    /** The flows for the prior, from those on a coarser mesh or from none. */
    public static Optimum simulate(KktSystem system, @Nullable Guess guess) {
        Iterate start = Guess.nearPrior(system.model, guess);

        return system.model.isLinear()
                ? new Optimum(FlowStep.refine(system, start, 0, Regime.FLOW), false)
                : new Optimum(DensityPath.solve(system, start, guess != null, 0), false);
    }

    /** With inertia, Newton's method needs a flow to start from. This is a rough one, from a guess or from none. */
    public static Guess firstFlow(Model model, SolverSettings settings, Effort effort, @Nullable Guess near) {
        return flow(model, settings, effort, near, FIRST_FLOW);
    }

    /** The same as a start for a finer mesh. */
    public static Guess coarseFlow(Model model, SolverSettings settings, Effort effort, @Nullable Guess near) {
        return flow(model, settings, effort, near, DensityPath.ON_THE_WAY);
    }

    private static Guess flow(
            Model model, SolverSettings settings, Effort effort, @Nullable Guess near, double tolerance) {
        try (KktSystem alone = KktSystem.ofStates(model, settings.exact(), effort);
                Residual flow = DensityPath.solve(alone, Guess.nearPrior(model, near), near != null, tolerance)) {
            return new Guess(flow.at().flow().toArray(), null);
        }
    }

    /** The objectives for a control that stays, to about three digits. It takes the start over. */
    public static double costOf(Model model, SolverSettings settings, Iterate start) {
        try (KktSystem alone = KktSystem.ofStates(model, settings.exact(), new Effort(standing -> {}));
                Residual flow = model.isLinear()
                        ? FlowStep.refine(alone, start, ROUGH_COST, null)
                        : DensityPath.solve(alone, start, true, ROUGH_COST)) {
            return model.at(flow.at()).objective();
        }
    }
}
