package brinkopt.optimize;

import brinkopt.optimize.linear.Method;
import brinkopt.runtime.DoubleList;
import brinkopt.runtime.Interrupts;
import brinkopt.runtime.Stopwatch;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** What a solve has taken so far. */
public final class Effort {
    /** The parts of a solve. A GPU takes over SAMPLING, and those from UPDATES on. */
    public enum Phase {
        /** Numbering the unknowns, and carrying the last solution over. */
        NUMBERING,
        /** The matrices that do not depend on the control. */
        MATRICES,
        /** Formulas at the quadrature points, and the moments of all data on each cell. */
        SAMPLING,
        /** Data that are no compiled formulas, boundary values, and the sums into the load and the observed mass. */
        DATA,
        /** Coarsening, coarse inverses, decisions by cell, first guesses and factorisations. */
        SET_UP,
        /** The values of the Newton matrix and of its preconditioner. */
        UPDATES,
        /** The control's steps, gradients and bounds. */
        STEPS,
        /** Projections, residuals and their norms. */
        RESIDUALS,
        /** Krylov iterations, or the substitutions of a direct solver. */
        LINEAR
    }

    private final Map<Phase, Double> seconds = new EnumMap<>(Phase.class);
    private final DoubleList costs = new DoubleList();
    private double total;
    private int newtonSteps;
    private int linearIterations;
    private int factorizations;
    private final Consumer<String> listener;

    /** The listener hears where the solve stands, before each Newton step. */
    public Effort(Consumer<String> listener) {
        this.listener = listener;
    }

    public int newtonSteps() {
        return newtonSteps;
    }

    public int linearIterations() {
        return linearIterations;
    }

    /** Those on the host, but for the coarsest levels of multigrid. */
    public int factorizations() {
        return factorizations;
    }

    public double seconds(Phase phase) {
        return seconds.getOrDefault(phase, 0.0);
    }

    /** The time of the phases that a GPU takes off the host. A direct solver's substitutions stay. */
    public double secondsOnCard(Method method) {
        double always = seconds(Phase.SAMPLING) + seconds(Phase.UPDATES) + seconds(Phase.STEPS);
        return always + seconds(Phase.RESIDUALS) + (method.isIterative() ? seconds(Phase.LINEAR) : 0);
    }

    public void add(Phase phase, double more) {
        seconds.merge(phase, more, Double::sum);
        total += more;
    }

    /** Work that is timed within this one counts only for its own phase. */
    public <T> T timed(Phase phase, Supplier<T> work) {
        Stopwatch watch = Stopwatch.start();
        double before = total;
        try {
            return work.get();
        } finally {
            add(phase, watch.seconds() - (total - before));
        }
    }

    /** Times the host's part of a set-up. */
    <T> T setUp(Supplier<T> work) {
        return timed(Phase.SET_UP, work);
    }

    void countNewtonStep(Regime regime, double error) {
        Interrupts.check();
        newtonSteps++;
        long decades = Math.round(Math.log10(error));
        listener.accept("Newton step " + newtonSteps + " (" + regime.words + "), residual 1e" + decades);
    }

    /** Those that the optimiser has noted on its way. */
    public double[] costs() {
        return costs.toArray();
    }

    void noteCost(double cost) {
        costs.add(cost);
    }

    void countSolve(int iterations, int factorized) {
        factorizations += factorized;
        linearIterations += iterations;
    }
}
