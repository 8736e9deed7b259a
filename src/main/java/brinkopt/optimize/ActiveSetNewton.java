package brinkopt.optimize;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.Elimination;
import brinkopt.model.Model;

/**
 * The end of a safeguarded solve: semismooth Newton with the control as an unknown, on u = Π(u - j′(u)/γ). That has the
 * same solutions for every γ > 0, and for γ = α it is the plain method. A larger γ keeps a tiny α from magnifying
 * rounding errors. Like j″, γ - α falls with the square of the local drag, so the test is as sharp in a porous medium
 * as in free flow. Steps take Π smoothed by what is left of the barrier, which falls with the square of the residual.
 */
final class ActiveSetNewton {
    /** γ - α as a share of the typical curvature of j. */
    private static final double STEEPNESS = 1e-2;

    /** This share of it is added to α in the Newton matrix, which bounds that one's condition. */
    private static final double REGULARIZATION = 1e-8;

    /** μ is set for a residual this much smaller than the present one. Asking for more leaves active sets to creep. */
    private static final double AIM = 0.3;

    /** The residual can rise for some steps while active sets settle. From LOST there is no way back. */
    private static final int PATIENCE = 5;

    private static final double LOST = 0.1;

    private final KktSystem system;
    private final Model model;
    private final ReducedCost cost;

    /** The iterate, whose control may lie outside the bounds, its gradient and its γ. */
    private Iterate free;

    private Vector gradient;
    private Vector gamma;
    private double typicalCurvature;

    /** The same flow with the projected control. This is what the stopping test is about. */
    private Residual projected;

    ActiveSetNewton(KktSystem system, Residual start) {
        this.system = system;
        model = system.model;
        cost = new ReducedCost(system);
        moveTo(start.at().after(model, 0, start.at().flow(), start.at().control()), start);
    }

    /** The drag and the fields' scales are those of the last admissible iterate. */
    private void moveTo(Iterate next, Residual last) {
        free = next;
        gradient = cost.gradient(next);
        gamma = next.memory().vector(gradient.size());
        Vector admissible = last.at().control();
        // y·z is known only to a share of the fields' scales, however small the gradient has become.
        typicalCurvature = model.bounds().effect(admissible, gradient);
        double floor =
                last.scales().state() * last.scales().adjoint() / model.space().measure();
        model.bounds().stiffen(admissible, cost.curvature(next), STEEPNESS * Math.max(typicalCurvature, floor), gamma);
        VectorPool.Lease memory = model.pool().lease();
        Vector control = memory.vector(gradient.size());
        model.bounds().kernels().project(next.control(), gradient, gamma, control);
        projected = system.residual(new Iterate(memory.copyOf(next.flow()), control, null, memory));
    }

    double error() {
        return projected.error();
    }

    /** Iterates from a point near the barrier's path at μ. Says whether it found a solution. */
    boolean converges(double firstMu, Direction.Quality quality) {
        double tolerance = system.settings.tolerance();
        double first = error();
        double mu = firstMu;
        Progress progress = new Progress(PATIENCE);
        while (error() > tolerance) {
            system.beginNewtonStep(Regime.ACTIVE_SETS, error());
            mu = Math.min(mu / 2, firstMu * Math.pow(AIM * error() / first, 2));

            if (!step(mu, quality.atMost(Forcing.enough(error(), tolerance)))
                    || !progress.goesOn(error())
                    || error() > LOST) {
                return error() <= tolerance;
            }
        }
        return true;
    }

    /** The step starts from the projected iterate, whose matrices are at hand. */
    private boolean step(double mu, Direction.Quality quality) {
        Backend backend = model.backend();
        Iterate at = projected.at();
        VectorPool.Lease memory = at.memory();
        Vector curvature = memory.vector(gamma.size());
        Vector shift = memory.vector(gamma.size());
        Vector sensitivity = memory.vector(gamma.size());
        model.bounds().stiffen(at.control(), cost.curvature(at), REGULARIZATION * typicalCurvature, curvature);
        model.bounds().kernels().smoothedModel(free.control(), gradient, gamma, curvature, mu, shift, sensitivity);
        backend.combine(new double[] {1, 1, -1}, new Vector[] {shift, free.control(), at.control()}, 3, shift);
        Direction direction =
                Direction.of(system, projected, new Elimination(sensitivity, at.flow()), shift, quality, memory);
        if (direction == null) {
            return false;
        }
        backend.add(1, at.control(), 1, direction.control(), shift);
        free.close();
        try (Residual last = projected) {
            moveTo(at.after(model, 1, direction.flow(), shift), last);
        }
        return true;
    }

    /** Ends the iteration, and hands its last iterate over. */
    Residual end() {
        free.close();
        return projected;
    }
}
