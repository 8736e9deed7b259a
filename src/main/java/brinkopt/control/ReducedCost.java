package brinkopt.control;

import brinkopt.backend.Backend;
import brinkopt.backend.CellProblem;
import brinkopt.backend.ControlLaw;
import brinkopt.backend.Pair;
import brinkopt.backend.Vector;
import brinkopt.error.ConvergenceException;
import brinkopt.fem.FlowSpace;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** j(u) = J(y(u), u), its gradient, and Newton steps for it. Controls are host arrays with a value a control point. */
final class ReducedCost {
    /**
     * A control with its state and adjoint.
     *
     * @param value j over the measure of the domain, up to a constant
     * @param noise how far rounding may have moved the value
     * @param gradient α (u - u₀) - y·z, and zero where the control does not act
     */
    record Point(double[] control, double[] flow, double value, double noise, double[] gradient) {}

    /** A change of the control, and the changes of the state and the adjoint that go with it to first order. */
    record Direction(double[] control, double[] flow) {}

    final OptimalitySystem system;

    final CellProblem cells;
    final ControlLaw law;
    private final FlowSpace space;
    private final Backend backend;
    private final double[] pointWeights;
    private final Vector scratch;

    ReducedCost(OptimalitySystem system) {
        this.system = system;
        cells = system.problem.cells();
        law = cells.law();
        space = cells.space();
        backend = system.backend;
        pointWeights = space.controlRule().weights();
        scratch = backend.vector(space.size());
    }

    int size() {
        return space.controlSize();
    }

    /** What brakes the flow where the control is u. Changes of the control are measured against it. */
    double drag(double u) {
        return system.problem.stokes().wallDrag() + u;
    }

    /** The size of drag × y·z for fields of the sizes that residuals are measured against. */
    double productScale() {
        return system.scales().state() * system.scales().adjoint() / space.measure();
    }

    /** u - u₀ at a control point. */
    double offset(double[] u, int k) {
        return u[k] - cells.priorAt(k);
    }

    /** The mean over the domain of a function of the control point, taken as zero where the control does not act. */
    double mean(IntToDoubleFunction integrand) {
        double[] sums = new double[space.mesh().cellCount()];
        space.cells().each(() -> cell -> {
            for (int q = 0, k = cell * pointWeights.length; q < pointWeights.length; q++, k++) {
                sums[cell] += cells.isControlled(k) ? pointWeights[q] * integrand.applyAsDouble(k) : 0;
            }
            sums[cell] *= space.volume(cell);
        });
        return Arrays.stream(sums).sum() / space.measure();
    }

    /** A function of the control point where the control acts, and zero elsewhere. */
    double[] map(IntToDoubleFunction function) {
        double[] values = new double[size()];
        Parallel.ranges(values.length, 8192, (from, to) -> {
            for (int k = from; k < to; k++) {
                values[k] = cells.isControlled(k) ? function.applyAsDouble(k) : 0;
            }
        });
        return values;
    }

    /** The same, but the prior where the control does not act. */
    double[] control(IntToDoubleFunction function) {
        double[] u = map(function);
        for (int k = 0; cells.controlled() != null && k < u.length; k++) {
            u[k] = cells.isControlled(k) ? u[k] : cells.priorAt(k);
        }
        return u;
    }

    /** Solves the state and the adjoint equation for a control, from a guess. */
    Point at(double[] control, double[] guess, double tolerance) {
        system.flow.upload(guess);
        system.control.upload(control);
        system.solveFlow(tolerance);
        double[] flow = system.flow.toArray();
        // The Lagrangian has the value of j, and an error that is the product of the two residuals.
        backend.swapPairs(1, 1, system.flow, scratch);
        double correction = backend.dot(scratch, system.residual).state();
        Slice velocities = Slice.of(flow).slice(0, space.velocitySize());
        double[] observed = new double[velocities.size()];
        Kernels.FASTEST.multiply(
                system.problem.observationMass(), 0.5, velocities, null, Slice.of(observed), 0, space.nodeCount());
        double square = 0;
        double mixed = 0;
        for (int k = 0; k < observed.length; k += 2) {
            square += observed[k] * flow[k];
            mixed += system.problem.load()[k + 1] * flow[k];
        }
        double penalty = law.alpha() / 2 * mean(k -> offset(control, k) * offset(control, k));
        double noise = 1e-12 * ((square + Math.abs(mixed)) / space.measure() + penalty);
        return new Point(
                control, flow, (square + mixed + correction) / space.measure() + penalty, noise, gradient(control));
    }

    /** With the system's current state and adjoint. */
    double[] gradient(double[] control) {
        double[] products = products(system.flow);
        return map(k -> law.alpha() * offset(control, k) - products[k]);
    }

    /** j″ v = α v - δ(y·z), where the system is linearised without coupling. Overwrites the system's control. */
    double[] hessianTimes(double[] v) {
        // At the size of a control, the right side is of the size that the linear solver expects.
        double size = drag(0) / Math.sqrt(mean(k -> v[k] * v[k]));
        system.control.upload(map(k -> -size * v[k]));
        backend.zero(system.residual);
        system.kernels.addControlTerms(system.flow, system.control, system.residual);
        if (!system.trySolve(1e-10)) {
            throw new ConvergenceException("a linear solve failed in the second-order check");
        }
        double[] change = productChange();
        return map(k -> law.alpha() * v[k] - change[k] / size);
    }

    private double[] products(Vector x) {
        system.kernels.products(x, system.gain);
        return system.gain.toArray();
    }

    /**
     * Solves the Newton system in which δu = shift + gain δ(y·z), or returns null if the linear solver fails. With
     * gain = 1/(α + D) and shift = -gain g that is (j″ + D) δu = -g.
     */
    @Nullable
    Direction direction(double[] control, double[] flow, double[] shift, double[] gain, double reduction) {
        system.flow.upload(flow);
        system.control.upload(control);
        system.evaluate();
        system.relativeResidual();
        system.gain.upload(gain);
        system.linearize(true);
        system.control.upload(control(k -> control[k] + shift[k]));
        system.evaluate();
        if (!system.trySolve(reduction)) {
            return null;
        }
        double[] change = productChange();
        return new Direction(map(k -> shift[k] + gain[k] * change[k]), system.step.toArray());
    }

    /** δy·z + y·δz for the system's step. A central difference is exact, and a long one does not cancel. */
    private double[] productChange() {
        Pair sizes = system.linear.energyNorms(system.flow, scratch);
        Pair changes = system.linear.energyNorms(system.step, scratch);
        double ratio = Math.max(changes.state() / sizes.state(), changes.adjoint() / sizes.adjoint());
        double length = ratio > 0 && Double.isFinite(ratio) ? 1 / ratio : 1;
        backend.add(1, system.flow, length, system.step, scratch);
        double[] ahead = products(scratch);
        backend.add(1, system.flow, -length, system.step, scratch);
        double[] behind = products(scratch);
        return map(k -> (ahead[k] - behind[k]) / (2 * length));
    }
}
