package brinkopt.model.statement;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Projection;
import brinkopt.formula.Algebra;
import brinkopt.formula.Expression;
import brinkopt.formula.Field;
import brinkopt.formula.FormulaField;
import java.util.ArrayList;
import java.util.List;

/**
 * A known solution, with the data that make it one.
 *
 * @param errorTerms the rows of ∇y, then those of ∇z, then p and -r, about an axis the radial velocities over the
 *     radius, and u
 */
public record ExactSolution(
        Field velocity, Field adjointVelocity, Field force, Field target, Field control, Field errorTerms) {

    /** A velocity and a pressure as formulas. */
    public record Fields(List<Expression> velocity, Expression pressure) {}

    /** The coefficients of the equations, and whether they are those about the x axis. */
    public record Fluid(double viscosity, double density, boolean axisymmetric, double plateDrag) {}

    /** u = Π(u₀ + y·z/α), f = -νΔy + ρ (y·∇)y + u y + ∇p and y_Ω = y + νΔz + ρ ((y·∇)z - (∇y)ᵀz) - u z + ∇r. */
    public static ExactSolution derive(
            Algebra algebra, Fields state, Fields adjoint, Fluid fluid, Projection projection, Expression prior) {
        double density = fluid.density;
        int d = state.velocity.size();
        Expression product = algebra.constant(0);
        for (int c = 0; c < d; c++) {
            product = algebra.add(product, algebra.multiply(state.velocity.get(c), adjoint.velocity.get(c)));
        }
        Expression u = projection.control(algebra, prior, product);
        List<Expression> force = new ArrayList<>();
        List<Expression> target = new ArrayList<>();
        for (int c = 0; c < d; c++) {
            Expression y = state.velocity.get(c);
            Expression load = algebra.add(drag(algebra, state, c, u, fluid), algebra.derivative(state.pressure, c));
            Expression z = adjoint.velocity.get(c);
            Expression rest = algebra.subtract(y, drag(algebra, adjoint, c, u, fluid));
            for (int a = 0; density > 0 && a < d; a++) {
                Expression momentum = algebra.scale(density, state.velocity.get(a));
                load = algebra.add(load, algebra.multiply(momentum, algebra.derivative(y, a)));
                rest = algebra.add(rest, algebra.multiply(momentum, algebra.derivative(z, a)));
                rest = algebra.subtract(
                        rest, algebra.multiply(adjoint.velocity.get(a), algebra.derivative(momentum, c)));
            }
            force.add(load);
            target.add(algebra.add(rest, algebra.derivative(adjoint.pressure, c)));
        }
        List<Expression> terms = new ArrayList<>();
        for (Fields fields : List.of(state, adjoint)) {
            for (int k = 0; k < d * d; k++) {
                terms.add(algebra.derivative(fields.velocity.get(k / d), k % d));
            }
        }
        terms.addAll(List.of(state.pressure, algebra.negate(adjoint.pressure)));
        for (Fields fields : fluid.axisymmetric ? List.of(state, adjoint) : List.<Fields>of()) {
            terms.add(overRadius(algebra, fields.velocity.get(FlowSpace.RADIAL)));
        }
        terms.add(u);
        return new ExactSolution(
                new FormulaField("exact.velocity", state.velocity),
                new FormulaField("exact.adjoint_velocity", adjoint.velocity),
                new FormulaField("the force derived from [exact]", force),
                new FormulaField("the target derived from [exact]", target),
                new FormulaField("the control derived from [exact]", List.of(u)),
                new FormulaField("the gradients and pressures of [exact]", terms));
    }

    /** A component of -νΔv + u v. */
    private static Expression drag(Algebra algebra, Fields fields, int c, Expression u, Fluid fluid) {
        Expression v = fields.velocity.get(c);
        Expression laplacian = algebra.constant(0);
        for (int axis = 0; axis < fields.velocity.size(); axis++) {
            laplacian = algebra.add(laplacian, algebra.derivative(algebra.derivative(v, axis), axis));
        }
        if (fluid.axisymmetric) {
            Expression slope = algebra.derivative(v, FlowSpace.RADIAL);
            slope = c == FlowSpace.RADIAL ? algebra.subtract(slope, overRadius(algebra, v)) : slope;
            laplacian = algebra.add(laplacian, overRadius(algebra, slope));
        }
        return algebra.subtract(
                algebra.multiply(algebra.add(u, algebra.constant(fluid.plateDrag)), v),
                algebra.scale(fluid.viscosity, laplacian));
    }

    private static Expression overRadius(Algebra algebra, Expression v) {
        return algebra.divide(v, algebra.coordinate(FlowSpace.RADIAL));
    }
}
