package brinkopt.optimize;

import brinkopt.error.ConvergenceException;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.discrete.Lagrangian;
import brinkopt.model.discrete.Model;
import brinkopt.optimize.linear.NewtonSolver;
import brinkopt.runtime.Text;
import org.jspecify.annotations.Nullable;

/**
 * A Newton step of the flows, and of the control if the request has a shift.
 *
 * @param failure why the linear solver gained less than half the digits that were asked for, or null
 */
record Direction(Vector flow, Vector control, @Nullable String failure) {
    /** A step that descends leaves the state equation a residual of at most this share of its own energy norm. */
    private static final double MISMATCH = 0.3;

    /** A second solve is rarely needed for that, and a fourth does not help. */
    private static final int MOST_SOLVES = 3;

    static Direction of(KktSystem system, Newton.Request request, VectorPool.Lease memory) {
        Model model = system.model;
        Lagrangian parts = model.at(request.jacobian().point());
        Residual from = request.from();
        Vector shift = request.shift();
        Vector step = memory.vector(from.vector().size());
        Vector change = memory.vector(shift == null ? 0 : shift.size());
        try (VectorPool.Lease scratch = model.lease()) {
            if (shift != null) {
                from = from.with(scratch.copyOf(from.vector()), from.scales());
                parts.subtract(model.control(), shift, from.vector());
            }
            Outcome outcome = system.solve(request.jacobian(), from, step, request.reduction());
            if (!(outcome.reduction() <= Math.sqrt(request.reduction()))) {
                String left = "it left " + Text.number(outcome.reduction()) + " of the residual after ";
                return new Direction(step, change, left + outcome.iterations() + " iterations");
            }
            if (request.descends()) {
                refine(system, request, from, step, scratch);
            }
        } catch (ConvergenceException e) {
            model.backend().zero(step);
            return new Direction(step, change, String.valueOf(e.getMessage()));
        }
        if (shift != null) {
            parts.forceChange(model.control(), step, change);
            request.jacobian().eliminations().get(0).respond(model.backend(), 1, change, change);
            model.backend().add(1, change, 1, shift, change);
        }
        return new Direction(step, change, null);
    }

    /** A large c blows the right side up, so a small share of it can still outweigh the step. */
    private static void refine(
            KktSystem system, Newton.Request asked, Residual b, Vector step, VectorPool.Lease memory) {
        Vector left = memory.vector(step.size());
        Vector more = memory.vector(step.size());
        NewtonSolver solver = system.linearize(asked.jacobian());
        for (int solves = 1; solves <= MOST_SOLVES; solves++) {
            solver.matrix().apply(step, left);
            system.model.backend().add(1, b.vector(), -1, left, left);
            double excess = solver.dualNorms(left).state()
                    / (MISMATCH * solver.energyNorms(step).state());
            if (!(excess > 1)) {
                break;
            }
            double reduction = Math.max(asked.reduction() * asked.reduction(), 1 / (2 * excess));
            system.solve(asked.jacobian(), b.with(left, b.scales()), more, reduction);
            system.model.backend().add(1, step, 1, more, step);
        }
    }
}
