package brinkopt.optimize;

import brinkopt.linalg.Backend;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.Elimination;
import brinkopt.model.Model;
import brinkopt.optimize.linear.NewtonSolver;
import org.jspecify.annotations.Nullable;

/** A Newton step of the flow and of the control. */
record Direction(Vector flow, Vector control) {
    /**
     * How well a direction is solved for.
     *
     * @param reduction of the linear residual
     * @param mismatch the most that the state equation's residual may be of the step's own size, in the energy norm
     */
    record Quality(double reduction, double mismatch) {
        /** A second solve is rarely needed, and a fourth does not help. */
        private static final int MOST_SOLVES = 3;

        /** For steps that are taken as they are. The next one makes up for what this one leaves. */
        static final Quality LOOSE = new Quality(0.1, Double.POSITIVE_INFINITY);

        /** For a line search, which solves the state anew: the step of the control must be right on its own. */
        static final Quality DESCENDING = new Quality(0.02, 0.3);

        /** No better than it takes to reach a tolerance. */
        Quality atMost(double enough) {
            return new Quality(Math.max(reduction, enough), mismatch);
        }
    }

    /** Solves the system in which δu = shift + c δ(y·z). Returns null if the linear solver fails. */
    static @Nullable Direction of(
            KktSystem system,
            Residual at,
            Elimination elimination,
            Vector shift,
            Quality quality,
            VectorPool.Lease memory) {
        Model model = system.model;
        Backend backend = model.backend();
        Residual from = at.with(elimination);
        Vector step = memory.vector(at.vector().size());
        try (VectorPool.Lease scratch = model.pool().lease()) {
            Vector b = scratch.copyOf(at.vector());
            model.subtractControl(elimination.flow(), shift, b);
            if (!system.solves(from, b, step, quality.reduction)) {
                return null;
            }
            if (Double.isFinite(quality.mismatch)) {
                refine(system, from, b, step, quality);
            }
        }
        Vector change = memory.vector(shift.size());
        model.drag().productChanges(elimination.flow(), step, change);
        elimination.respond(backend, 1, change, change);
        backend.add(1, change, 1, shift, change);
        return new Direction(step, change);
    }

    /** A large c blows the right side up, so a small share of it can still outweigh the step. */
    private static void refine(KktSystem system, Residual from, Vector b, Vector step, Quality quality) {
        Backend backend = system.model.backend();
        try (VectorPool.Lease scratch = system.model.pool().lease()) {
            Vector left = scratch.vector(b.size());
            Vector more = scratch.vector(b.size());
            for (int solves = 1; solves <= Quality.MOST_SOLVES; solves++) {
                NewtonSolver solver = system.linearize(from.at());
                solver.matrix().apply(step, left);
                backend.add(1, b, -1, left, left);
                double excess = solver.dualNorms(left).state()
                        / (quality.mismatch * solver.energyNorms(step).state());
                if (!(excess > 1)) {
                    break;
                }
                system.solve(from, left, more, Math.max(quality.reduction * quality.reduction, 1 / (2 * excess)));
                backend.add(1, step, 1, more, step);
            }
        }
    }
}
