package brinkopt.fem;

import brinkopt.formula.Algebra;
import brinkopt.formula.Expression;

/**
 * The projection formula u = Π(u₀ + y·z/α): of all values within the bounds, the one that minimises
 * (α/2)(u - u₀)² - u y·z. It stands here for numbers and for formulas, and in cells.cu for the card.
 */
public record Projection(double alpha, Interval bounds) {
    /** Where the control does not act, it is the prior. */
    public double control(double prior, double product, boolean acts) {
        return acts ? bounds.clamp(prior + product / alpha) : prior;
    }

    public Expression control(Algebra algebra, Expression prior, Expression product) {
        return algebra.clamp(algebra.add(prior, algebra.scale(1 / alpha, product)), bounds.lower(), bounds.upper());
    }

    /** du/d(y·z) at a control that the formula gave: 1/α on the inactive set, and zero elsewhere. */
    public double sensitivity(double control, boolean acts) {
        return acts && bounds.isInside(control) ? 1 / alpha : 0;
    }
}
