package brinkopt.formula;

import brinkopt.error.InputException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Makes expressions. It folds constants, drops neutral terms and shares common subexpressions. */
public final class Algebra {
    /** Repeated differentiation can grow a short formula without bound. */
    public static final int MAX_NODES = 200_000;

    /** Up to here squaring takes at most a dozen products, which is still faster than pow. */
    private static final int LARGEST_EXPANDED_POWER = 64;

    private final Map<List<Object>, Expression> nodes = new HashMap<>();
    private final List<Differentiator> differentiators = IntStream.range(0, 3)
            .mapToObj(axis -> new Differentiator(this, axis))
            .toList();

    public Expression constant(double value) {
        return node(Operation.CONSTANT, value, List.of());
    }

    public Expression coordinate(int axis) {
        return node(Operation.COORDINATE, axis, List.of());
    }

    public Expression derivative(Expression f, int axis) {
        return differentiators.get(axis).of(f);
    }

    public Expression add(Expression a, Expression b) {
        return a.is(0) ? b : b.is(0) ? a : commutative(Operation.ADD, a, b);
    }

    public Expression subtract(Expression a, Expression b) {
        return b.is(0) ? a : apply(Operation.SUBTRACT, a, b);
    }

    public Expression negate(Expression a) {
        return scale(-1, a);
    }

    public Expression scale(double factor, Expression a) {
        return multiply(constant(factor), a);
    }

    public Expression multiply(Expression a, Expression b) {
        if ((a.is(0) && !b.isConstant()) || (b.is(0) && !a.isConstant())) {
            return constant(0);
        }
        return a.is(1) ? b : b.is(1) ? a : commutative(Operation.MULTIPLY, a, b);
    }

    public Expression divide(Expression a, Expression b) {
        return b.is(1) || (a.is(0) && !b.isConstant()) ? a : apply(Operation.DIVIDE, a, b);
    }

    /** min(upper, max(lower, a)). */
    public Expression clamp(Expression a, double lower, double upper) {
        return apply(Operation.MIN, constant(upper), apply(Operation.MAX, constant(lower), a));
    }

    /** Whole exponents become products, which are faster and allow a negative base. */
    Expression power(Expression base, Expression exponent) {
        double n = exponent.value;
        if (base.isConstant() || !exponent.is(Math.rint(n)) || Math.abs(n) > LARGEST_EXPANDED_POWER) {
            return exponent.is(0.5) ? apply(Operation.SQRT, base) : apply(Operation.POW, base, exponent);
        }
        Expression result = constant(1);
        Expression square = base;
        for (int bits = (int) Math.abs(n); bits > 0; bits >>= 1) {
            result = bits % 2 == 1 ? multiply(result, square) : result;
            square = multiply(square, square);
        }
        return n < 0 ? divide(constant(1), result) : result;
    }

    public Expression select(Expression condition, Expression whenTrue, Expression otherwise) {
        if (condition.isConstant()) {
            return Double.isNaN(condition.value) ? condition : condition.is(0) ? otherwise : whenTrue;
        }
        return whenTrue.is(0) && otherwise.is(0)
                ? whenTrue
                : node(Operation.SELECT, 0, List.of(condition, whenTrue, otherwise));
    }

    Expression apply(Operation operation, Expression... operands) {
        Expression first = operands[0];
        Expression last = operands[operands.length - 1];
        return first.isConstant() && last.isConstant()
                ? constant(operation.apply(first.value, last.value))
                : node(operation, 0, List.of(operands));
    }

    private Expression commutative(Operation operation, Expression a, Expression b) {
        return a.serial <= b.serial ? apply(operation, a, b) : apply(operation, b, a);
    }

    private Expression node(Operation operation, double value, List<Expression> operands) {
        if (nodes.size() >= MAX_NODES) {
            throw new InputException("the formulas and their derivatives have more than " + MAX_NODES + " terms");
        }
        return nodes.computeIfAbsent(
                List.of(operation, value, operands), key -> new Expression(operation, value, operands, nodes.size()));
    }
}
