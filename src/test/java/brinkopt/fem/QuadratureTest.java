package brinkopt.fem;

import static org.junit.jupiter.api.Assertions.assertEquals;

import brinkopt.mesh.Mesh;
import brinkopt.mesh.Shape;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.junit.jupiter.api.Test;

class QuadratureTest {
    @Property(tries = 300, seed = "4")
    void integratesMonomialsOfItsDegreeExactly(
            @ForAll @IntRange(min = 1, max = 3) int d,
            @ForAll @IntRange(max = Quadrature.MAX_DEGREE) int degree,
            @ForAll long seed) {
        int[] powers = new int[d + 1];
        new Random(seed).ints(degree, 0, d + 1).forEach(k -> powers[k]++);
        assertExact(Quadrature.of(d, degree), powers, 1e-11);
    }

    /** The monomials of degree 12 in the four barycentric coordinates span all polynomials up to that degree. */
    @Test
    void theSymmetricRuleHasDegreeTwelve() {
        assertEquals(128, SymmetricRule.RULE.size());
        for (int k = 0; k < 13 * 13 * 13; k++) {
            int[] powers = {k % 13, k / 13 % 13, k / 169, 12 - k % 13 - k / 13 % 13 - k / 169};
            if (powers[3] >= 0) {
                assertExact(SymmetricRule.RULE, powers, 1e-14);
            }
        }
    }

    /** A checkpoint has a semidiscrete control at the points of the collapsed rule. */
    @Test
    void onlyALargeFullyDiscreteSpaceTakesIt() {
        Mesh large = Shape.CUBE.mesh(12);
        Discretization byCell = new Discretization(Scheme.FULLY_DISCRETE, Element.TAYLOR_HOOD, 12, false);
        assertEquals(128, byCell.rule(large).size());
        assertEquals(343, byCell.rule(Shape.CUBE.mesh(4)).size());
        assertEquals(
                343,
                new Discretization(Scheme.SEMIDISCRETE, Element.TAYLOR_HOOD, 12, false)
                        .rule(large)
                        .size());
    }

    private static void assertExact(Quadrature rule, int[] powers, double tolerance) {
        int d = powers.length - 1;
        int degree = Arrays.stream(powers).sum();
        double[] values = new double[rule.size()];
        Arrays.fill(values, 1);
        double exact = CombinatoricsUtils.factorialDouble(d) / CombinatoricsUtils.factorialDouble(degree + d);
        for (int k = 0; k <= d; k++) {
            exact *= CombinatoricsUtils.factorialDouble(powers[k]);
            for (int q = 0; q < values.length; q++) {
                values[q] *= Math.pow(rule.barycentric()[k][q], powers[k]);
            }
        }
        assertEquals(exact, rule.mean(values), tolerance * exact);
    }

    /** Checkpoints store a semidiscrete control in this order. */
    @Property(tries = 21, seed = "4")
    void theNodesOnALineAreLegendresInFallingOrder(@ForAll @IntRange(min = 1, max = 21) int order) {
        GaussIntegrator legendre = new GaussIntegratorFactory().legendreHighPrecision(order, 0, 1);
        Quadrature rule = Quadrature.of(1, 2 * order - 2);
        for (int q = 0; q < order; q++) {
            assertEquals(legendre.getPoint(order - 1 - q), rule.barycentric()[1][q], 1e-15);
            assertEquals(legendre.getWeight(order - 1 - q), rule.weights()[q], 1e-15);
        }
    }
}
