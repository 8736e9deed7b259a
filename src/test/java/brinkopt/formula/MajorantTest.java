package brinkopt.formula;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MajorantTest {
    private static double[] radii(String formula, double left) {
        Expression parsed = new Formulas(2, Map.of()).parse(formula);
        return Majorant.radii(List.of(parsed), new double[] {left, 0}, new double[] {left + 1, 1});
    }

    @Test
    void aPolynomialIsOneOfItsDegreeEverywhere() {
        double[] radii = radii("(x+y)^4/3 - x*y", 0);
        assertEquals(Double.POSITIVE_INFINITY, radii[4]);
        assertTrue(radii[3] < 1e-2);
    }

    /** Lagrange's remainder is (k r)⁵ / 5!. */
    @ParameterizedTest
    @ValueSource(strings = {"sin(40*x)", "-7*cos(40*y+1)"})
    void aWaveNeedsACellThatIsSmallBesideItsLength(String wave) {
        assertEquals(1, Math.pow(40 * radii(wave, 0)[4], 5) / 120 / 1e-12, 1e-9);
    }

    @Test
    void largeNumbersThatCancelHideNoWave() {
        double alone = radii("sin(40*y)", 0)[8];
        assertTrue(radii("(x-1e6)^6 + sin(40*y)", 1e6)[8] < 1.1 * alone);
        assertTrue(radii("1e9*sin(1e-9*x)*sin(40*y)", 0)[8] < 1.1 * alone);
    }

    @ParameterizedTest
    @ValueSource(strings = {"abs(x)", "1/(1+x)", "sqrt(x)", "x<0.5", "max(x,y)", "exp(x)", "sin(1e300*x)", "x/0"})
    void otherFormulasHaveNoBounds(String formula) {
        assertNull(radii("1+(" + formula + ")", 0));
    }
}
