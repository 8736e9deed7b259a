package brinkopt.formula;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Bounds on the Taylor series of a formula, at any point of a box and along any direction. They exist for sums and
 * products of polynomials, sines and cosines. By Lagrange's remainder they tell on how small a cell the formula is a
 * polynomial of some degree, but for rounding.
 *
 * @param centre and spread: the values lie within the one plus or minus the other
 * @param terms bounds on the k-th derivative over k!
 */
public record Majorant(double centre, double spread, double[] terms) {
    /** The highest degree that is of use: beyond it no rule in 2D gets shorter than the default. */
    public static final int DEGREE = 16;

    /** The remainder as a share of the values' bound. The best polynomial leaves about 2ⁿ times less than Taylor's. */
    private static final double REMAINDER = 1e-12;

    /** For each degree, how far from any point of a box all formulas are polynomials of it. Null if that is unknown. */
    public static double @Nullable [] radii(List<Expression> formulas, double[] lower, double[] upper) {
        Map<Expression, Majorant> known = new HashMap<>();
        for (Expression node : Expression.inOrder(formulas, unused -> false)) {
            Majorant bounds = of(node, known, lower, upper);
            if (bounds == null) {
                return null;
            }
            known.put(node, bounds);
        }
        double[] radii = new double[DEGREE + 1];
        Arrays.fill(radii, Double.POSITIVE_INFINITY);
        for (Expression formula : formulas) {
            double[] terms = requireNonNull(known.get(formula)).terms;
            for (int n = 0; n <= DEGREE; n++) {
                if (terms[n + 1] != 0) {
                    radii[n] = Math.min(radii[n], Math.pow(REMAINDER * terms[0] / terms[n + 1], 1.0 / (n + 1)));
                }
            }
        }
        return radii;
    }

    private static @Nullable Majorant of(
            Expression node, Map<Expression, Majorant> known, double[] lower, double[] upper) {
        if (node.operands.isEmpty()) {
            int axis = (int) node.value;
            return node.isConstant()
                    ? linear(node.value, 0, 0)
                    : linear((lower[axis] + upper[axis]) / 2, (upper[axis] - lower[axis]) / 2, 1);
        }
        Expression last = node.operands.get(node.operands.size() - 1);
        Majorant a = requireNonNull(known.get(node.operands.get(0)));
        Majorant b = requireNonNull(known.get(last));
        Majorant result = switch (node.operation) {
            case ADD -> a.plus(1, b);
            case SUBTRACT -> a.plus(-1, b);
            case MULTIPLY -> a.times(b);
            case DIVIDE -> last.isConstant() ? a.times(linear(1 / last.value, 0, 0)) : null;
            case SIN, COS -> a.wave(node.operation.apply(a.centre, 0));
            default -> null;
        };
        return result != null && Double.isFinite(Arrays.stream(result.terms).sum()) ? result : null;
    }

    private static Majorant linear(double centre, double spread, double slope) {
        double[] terms = new double[DEGREE + 2];
        terms[1] = slope;
        return within(centre, spread, terms);
    }

    private static Majorant within(double centre, double spread, double[] terms) {
        terms[0] = Math.abs(centre) + spread;
        return new Majorant(centre, spread, terms);
    }

    private Majorant plus(double sign, Majorant other) {
        double[] sum = new double[terms.length];
        Arrays.setAll(sum, k -> terms[k] + other.terms[k]);
        return within(centre + sign * other.centre, spread + other.spread, sum);
    }

    private Majorant times(Majorant other) {
        double[] product = new double[terms.length];
        for (int k = 0; k < terms.length; k++) {
            for (int j = 0; j <= k; j++) {
                product[k] += terms[j] * other.terms[k - j];
            }
        }
        return within(centre * other.centre, Math.abs(centre) * other.spread + spread * other.terms[0], product);
    }

    /** No derivative of a sine exceeds one, so the series of e = exp(g - g₀) bounds it. That follows from e′ = g′ e. */
    private Majorant wave(double atCentre) {
        double[] series = new double[terms.length];
        series[0] = 1;
        for (int k = 1; k < terms.length; k++) {
            for (int j = 1; j <= k; j++) {
                series[k] += j * terms[j] * series[k - j] / k;
            }
        }
        return Math.abs(atCentre) + spread < 1 ? within(atCentre, spread, series) : within(0, 1, series);
    }
}
