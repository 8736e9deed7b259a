package brinkopt.fem.kernels;

import brinkopt.fem.Interval;
import brinkopt.linalg.Vector;
import brinkopt.linalg.cpu.HostVector;
import brinkopt.runtime.Parallel;
import java.util.Arrays;
import java.util.function.IntConsumer;

/** The kernels of bounds.cu on the host. */
final class CpuBoundKernels implements BoundKernels {
    /** Points a chunk: some tens of microseconds of work. */
    private static final int GRAIN = 4096;

    private final CellProblem problem;
    private final double wallDrag;
    private final double lower;
    private final double upper;

    CpuBoundKernels(CellProblem problem, double wallDrag) {
        this.problem = problem;
        this.wallDrag = wallDrag;
        lower = problem.projection().bounds().lower();
        upper = problem.projection().bounds().upper();
    }

    /** Runs a body on the points where the control acts, after it has cleared the results. */
    private void each(IntConsumer body, double[]... cleared) {
        for (double[] result : problem.controlled() == null ? new double[0][] : cleared) {
            Arrays.fill(result, 0);
        }
        Parallel.ranges(problem.space().controlSize(), GRAIN, (from, to) -> {
            for (int k = from; k < to; k++) {
                if (problem.isControlled(k)) {
                    body.accept(k);
                }
            }
        });
    }

    @Override
    public void measure(Measure measure, Vector control, Vector value, Vector result) {
        double[] u = whole(control);
        double[] v = whole(value);
        double[] out = whole(result);
        each(
                k -> out[k] = switch (measure) {
                    case EFFECT -> Math.abs(v[k]) * (wallDrag + u[k]);
                    case RELATIVE -> v[k] / ((wallDrag + u[k]) * (wallDrag + u[k]));
                    case BARRIER -> -Math.log((u[k] - lower) / wallDrag * Math.min(1, (upper - u[k]) / finiteWidth()));
                },
                out);
    }

    /** With no upper bound, the distance to it is more than this. */
    private double finiteWidth() {
        return Math.min(upper - lower, Double.MAX_VALUE);
    }

    @Override
    public void project(Vector control, Vector gradient, Vector gamma, Vector result) {
        double[] u = whole(control);
        double[] g = whole(gradient);
        double[] steepness = whole(gamma);
        double[] out = whole(result);
        Interval bounds = problem.projection().bounds();
        System.arraycopy(u, 0, out, 0, u.length);
        each(k -> out[k] = bounds.clamp(u[k] - g[k] / steepness[k]));
    }

    @Override
    public void startMultipliers(Vector control, Vector gradient, double mu, Vector multipliers) {
        double[] u = whole(control);
        double[] g = whole(gradient);
        double[] lambda = whole(multipliers);
        each(
                k -> {
                    lambda[2 * k] = Math.max(g[k], 0) + mu / (u[k] - lower);
                    lambda[2 * k + 1] =
                            (Math.max(-g[k], 0) * Math.min(upper - u[k], wallDrag + u[k]) + mu) / (upper - u[k]);
                },
                lambda);
    }

    @Override
    public void barrierModel(
            Vector control,
            Vector gradient,
            Vector multipliers,
            Vector curvature,
            Barrier barrier,
            Vector slope,
            Vector sensitivity) {
        double[] u = whole(control);
        double[] g = whole(gradient);
        double[] lambda = whole(multipliers);
        double[] own = whole(curvature);
        double[] s = whole(slope);
        double[] c = whole(sensitivity);
        each(
                k -> {
                    double below = u[k] - lower;
                    double above = upper - u[k];
                    s[k] = g[k] - barrier.mu() / below + barrier.mu() / above;
                    double room = s[k] > 0 ? below : Math.min(above, barrier.growth() * (wallDrag + u[k]));
                    double held = lambda[2 * k] / below + lambda[2 * k + 1] / above;
                    c[k] = 1 / (own[k] + held + barrier.caution() * Math.abs(s[k]) / room);
                },
                s,
                c);
    }

    @Override
    public void advance(Advance step, Vector changes, Vector control, Vector multipliers) {
        double[] direction = whole(changes);
        double[] u = whole(control);
        double[] lambda = whole(multipliers);
        each(k -> {
            double change = step.length() * direction[k];
            if (step.bend() > 0) {
                change = (step.bend() + u[k])
                        * Math.expm1(Math.min(change / (step.bend() + u[k]), Math.log(step.growth())));
            }
            double drag = wallDrag + u[k];
            double down = Math.max(drag / step.growth() - drag, (1 - step.kept()) * (lower - u[k]));
            double up = Math.min(drag * step.growth() - drag, (1 - step.kept()) * (upper - u[k]));
            double moved = u[k] + Math.max(down, Math.min(change, up));
            // Rounding must not put a point on its bound.
            double next = lower < moved && moved < upper ? moved : u[k];
            lambda[2 * k] = multiplier(step, lambda[2 * k], u[k] - lower, next - lower, change);
            lambda[2 * k + 1] = multiplier(step, lambda[2 * k + 1], upper - u[k], upper - next, -change);
            u[k] = next;
        });
    }

    /** Newton's step for multiplier × gap = μ, kept positive and not far below μ / gap. */
    private static double multiplier(Advance step, double old, double gap, double newGap, double change) {
        double newton = old + Math.min(1, Math.abs(step.length())) * (step.mu() / gap - old) - old / gap * change;
        return Math.max(step.kept() * Math.max(old, step.mu() / newGap), newton);
    }

    @Override
    public void smoothedModel(
            Vector control,
            Vector gradient,
            Vector gamma,
            Vector curvature,
            double mu,
            Vector shift,
            Vector sensitivity) {
        double[] u = whole(control);
        double[] g = whole(gradient);
        double[] steepness = whole(gamma);
        double[] own = whole(curvature);
        double[] s = whole(shift);
        double[] c = whole(sensitivity);
        Interval bounds = problem.projection().bounds();
        each(
                k -> {
                    double wanted = u[k] - g[k] / steepness[k];
                    double width = mu / steepness[k];
                    double lift = rounding(wanted - lower, width);
                    double drop = rounding(upper - wanted, width);
                    double held = Math.min(1, held(wanted - lower, lift) + held(upper - wanted, drop));
                    double divisor = held + (1 - held) * own[k] / steepness[k];
                    s[k] = (bounds.clamp(wanted) + lift - drop - u[k]) / divisor;
                    c[k] = (1 - held) / (steepness[k] * divisor);
                },
                s,
                c);
    }

    /** By how much (t + √(t² + 4 width))/2 exceeds max(t, 0), without cancellation. */
    private static double rounding(double t, double width) {
        return width > 0 ? 2 * width / (Math.sqrt(t * t + 4 * width) + Math.abs(t)) : 0;
    }

    /** One less that function's derivative: near one where a bound holds the point, and near zero far from it. */
    private static double held(double t, double rounding) {
        double share = rounding > 0 ? rounding / (2 * rounding + Math.abs(t)) : 0;
        return t > 0 ? share : 1 - share;
    }

    private static double[] whole(Vector vector) {
        return HostVector.whole(vector);
    }
}
