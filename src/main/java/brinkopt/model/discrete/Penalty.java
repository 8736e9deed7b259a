package brinkopt.model.discrete;

import brinkopt.fem.kernels.Integrals;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.model.statement.Smoothness;
import brinkopt.sparse.Csr;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/** The part R of the cost that a {@link Parameter} bears. Derivatives are functions in the block's space. */
public sealed interface Penalty {
    Derivatives at(Vector value, VectorPool.Lease memory);

    /** The value that outputs give, from the one up to a constant. */
    default double reportedValue(DoubleSupplier value, Integrals integrals) {
        return value.getAsDouble();
    }

    /** Its share of the estimators: the square of the error that the block's discretisation leaves on a cell. */
    default double squaredError(Integrals integrals, int cell) {
        return 0;
    }

    /**
     * The penalty at one value of its block.
     *
     * @param value up to a constant
     * @param curvature the part of R″ that acts point by point, which is not negative
     */
    record Derivatives(double value, Vector gradient, Vector curvature) {
        /** Of a block that bears nothing itself. */
        static Derivatives none(Backend backend, Vector block, VectorPool.Lease memory) {
            Vector zero = memory.vector(block.size());
            backend.zero(zero);
            return new Derivatives(0, zero, zero);
        }
    }

    /** A convex penalty that acts point by point, and so has a projection formula. */
    non-sealed interface Pointwise extends Penalty {
        /** The admissible u that minimises R(u) - (force, u), and its derivative by the force, which u may replace. */
        void minimize(Vector force, Vector value, Vector sensitivity);
    }

    /** One that a field s bears, of which the control is a function. Its costs are halves of a sum of χ². */
    non-sealed interface Latent extends Penalty {
        /** The field for the mean of a control on each cell, or for the prior. */
        double[] field(double @Nullable [] cellControl);

        double[] control(double[] field);

        /** R s. */
        Operator precision(Backend scope);

        Gaussian near(Backend scope, Lagrangian at);

        /** With those of its own numbers that the data decide at their likeliest, for this field and its flows. */
        Lesson learn(Vector field, Lagrangian at);

        /** For error bars: the same, widened as far as a solution shows that it is too narrow. */
        Gaussian cautious(Backend scope, Lagrangian at);

        /** Its numbers. */
        Smoothness smoothness();
    }

    /**
     * A penalty that has learnt from the data.
     *
     * @param change the largest of its precision on any scale, as a logarithm
     * @param informed about how many of the field's waves the data decide
     */
    record Lesson(Latent penalty, double change, double informed) {}

    /** A penalty that ties neighbouring cells together. Newton's method may give it dual variables. */
    non-sealed interface Tying extends Penalty {
        /** The cost of noise alone, for each unit of volume. It sets the scale of what is worth gaining. */
        double noiseCost();

        /** The dual variables at the start. */
        Vector duals();

        /** Newton's step of the dual variables, for one of the block. */
        void advance(Vector before, Vector after, Vector duals);

        /** For error bars. */
        Gaussian near(Backend scope, Vector value);

        /** That of R plus a curvature 1/c, made in a scope. The sensitivity c then stands in for its inverse. */
        Hessian hessian(Backend scope, Vector value, Vector duals, Vector sensitivity);
    }

    /**
     * A Hessian by the {@link Mapping#coordinate} s, on the host and on the device.
     *
     * @param stretch du/ds
     * @param weightedStretch that times the cells' volumes
     */
    record Hessian(Csr entries, Matrix matrix, Vector stretch, Vector weightedStretch) {}

    /** None at all, but a budget that the cells share, for costs that fall as the control does. */
    non-sealed interface Budget extends Penalty {
        /** Easier ones that lead to it, and last itself. */
        List<Budget> stages();

        /** The control that spends it evenly. */
        double[] even();

        /** The admissible control that maximises (force, u). */
        Choice choose(double[] force);

        /** An admissible control on the way between two. */
        double[] between(double[] from, double[] to, double share);
    }

    /**
     * A {@link Budget}'s control. For a change f of the force it changes by c f - w (w, f), where w keeps the budget.
     */
    record Choice(double[] control, double[] sensitivity, double[] balance) {}
}
