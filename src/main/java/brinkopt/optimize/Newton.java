package brinkopt.optimize;

import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import org.jspecify.annotations.Nullable;

/** The one Newton loop. A {@link Course} says which {@link Rule} the next step follows, and that rule does the rest. */
final class Newton {
    /** A way to a solution: straight, along a barrier's path, or through rising densities. */
    interface Course {
        /** Judges where the iteration stands. Null ends it. */
        Newton.@Nullable Rule next();
    }

    /** A kind of step: which linear system it solves, and how it moves along the solution. */
    interface Rule {
        /** Where it stands. */
        Residual point();

        /** Null for steps that are not counted. */
        @Nullable
        Regime regime();

        /** The memory lasts until the step has been taken. */
        Request request(VectorPool.Lease memory);

        void take(Direction direction);
    }

    /**
     * The linear system of a step.
     *
     * @param reduction of the linear residual
     * @param shift if there is one, the control's step is that plus its response to the step of the flows
     * @param descends whether the control's step must be right on its own, as for a line search
     */
    record Request(
            Residual from,
            Jacobian jacobian,
            double reduction,
            @Nullable Vector shift,
            boolean descends) {
        Request(Residual from, Jacobian jacobian, double reduction) {
            this(from, jacobian, reduction, null, false);
        }
    }

    private Newton() {}

    static void follow(KktSystem system, Course course) {
        system.effort().timed(Effort.Phase.STEPS, () -> {
            for (Rule rule = course.next(); rule != null; rule = course.next()) {
                Regime regime = rule.regime();
                if (regime != null) {
                    system.count(regime, rule.point().error());
                }
                try (VectorPool.Lease memory = system.model.lease()) {
                    rule.take(Direction.of(system, rule.request(memory), memory));
                }
            }
            return course;
        });
    }
}
