package brinkopt.optimize;

import brinkopt.error.ConvergenceException;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Interval;
import brinkopt.fem.kernels.CellProblem;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.Model;
import brinkopt.optimize.linear.FieldNorms;
import brinkopt.runtime.Parallel;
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
     * @param gradient R′(u) - y·z, and zero where the control does not act
     */
    record Point(double[] control, double[] flow, double value, double noise, double[] gradient, FieldNorms scales) {}

    /** A change of the control, and the changes of the state and the adjoint that go with it to first order. */
    record Direction(double[] control, double[] flow) {}

    /** Lanczos must see a margin of the size of α under terms that are many digits larger. */
    private static final double HESSIAN_REDUCTION = 1e-10;

    final KktSystem system;
    final Model model;

    final CellProblem cells;
    final Interval bounds;
    final double alpha;
    private final FlowSpace space;
    private final Backend backend;
    private final double[] pointWeights;

    ReducedCost(KktSystem system) {
        this.system = system;
        model = system.model;
        cells = model.problem().cells();
        bounds = model.bounds().interval();
        alpha = cells.projection().alpha();
        space = cells.space();
        backend = model.backend();
        pointWeights = space.controlRule().weights();
    }

    int size() {
        return space.controlSize();
    }

    /** What brakes the flow where the control is u. Changes of the control are measured against it. */
    double drag(double u) {
        return model.problem().stokes().wallDrag() + u;
    }

    /** The size of drag × y·z for fields of the sizes that residuals are measured against. */
    double productScale(Point at) {
        return at.scales.state() * at.scales.adjoint() / space.measure();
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
        try (Residual solved = FlowSolver.solve(system, Iterate.of(model, guess, control), tolerance, false)) {
            Iterate at = solved.at();
            // The Lagrangian has the value of j, and an error that is the product of the two residuals.
            Layout fields = space.layout().byField();
            Vector adjoint = at.memory().vector(space.size());
            backend.addBlock(1, fields.block(FlowSpace.ADJOINT), at.flow(), 0, fields.block(FlowSpace.STATE), adjoint);
            double correction = backend.dot(fields.block(FlowSpace.STATE), adjoint, solved.vector());
            double misfit = model.misfit().value(at.flow());
            double penalty = model.penalty().value(at.control());
            double noise = 3e-12 * (Math.abs(misfit) + penalty) / space.measure();
            return new Point(
                    control,
                    at.flow().toArray(),
                    (misfit + correction + penalty) / space.measure(),
                    noise,
                    gradient(at),
                    solved.scales());
        }
    }

    double[] gradient(Iterate at) {
        Vector gradient = at.memory().vector(size());
        model.controlGradient(at.flow(), at.control(), gradient);
        double[] values = gradient.read();
        return map(k -> values[k]);
    }

    /** j″ v = R″ v - δ(y·z), at an iterate that solves the flow's equations and whose control stays. */
    double[] hessianTimes(Residual from, double[] v) {
        Iterate at = from.at();
        // At the size of a control, the right side is of the size that the linear solver expects.
        double size = drag(0) / Math.sqrt(mean(k -> v[k] * v[k]));
        try (VectorPool.Lease scratch = model.pool().lease()) {
            Vector b = scratch.vector(space.size());
            Vector step = scratch.vector(space.size());
            backend.zero(b);
            model.drag().subtract(at.flow(), scratch.copyOf(map(k -> size * v[k])), b);
            if (!(system.solve(from, b, step, HESSIAN_REDUCTION).reduction() <= Math.sqrt(HESSIAN_REDUCTION))) {
                throw new ConvergenceException("a linear solve failed in the second-order check");
            }
            Vector curvature = scratch.vector(size());
            model.penalty().curvature(at.control(), curvature);
            double[] diagonal = curvature.read();
            double[] change = productChanges(at, step, scratch);
            return map(k -> diagonal[k] * v[k] - change[k] / size);
        }
    }

    /**
     * Solves the Newton system in which δu = shift + c δ(y·z), or returns null if the linear solver fails. With the
     * sensitivity c = 1/(α + D) and shift = -c g that is (j″ + D) δu = -g.
     */
    @Nullable
    Direction direction(double[] control, double[] flow, double[] shift, double[] sensitivity, double reduction) {
        VectorPool.Lease memory = model.pool().lease();
        Iterate at = new Iterate(memory.copyOf(flow), memory.copyOf(control), memory.copyOf(sensitivity), memory);
        try (Residual from = system.residual(at)) {
            Vector b = memory.copyOf(from.vector());
            model.drag().subtract(at.flow(), memory.copyOf(shift), b);
            Vector step = system.step(from, b, reduction);
            if (step == null) {
                return null;
            }
            double[] change = productChanges(at, step, memory);
            return new Direction(map(k -> shift[k] + sensitivity[k] * change[k]), step.toArray());
        }
    }

    private double[] productChanges(Iterate at, Vector step, VectorPool.Lease memory) {
        Vector changes = memory.vector(size());
        model.drag().productChanges(at.flow(), step, changes);
        return changes.read();
    }
}
