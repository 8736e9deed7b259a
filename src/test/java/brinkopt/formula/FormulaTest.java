package brinkopt.formula;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.error.InputException;
import brinkopt.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormulaTest {
    private static double value(Expression expression, double... point) {
        double[][] out = new double[1][1];
        double[][] points = Arrays.stream(point).mapToObj(c -> new double[] {c}).toArray(double[][]::new);
        new FormulaField("f", List.of(expression)).sampler(1).sample(points, 1, out);
        return out[0][0];
    }

    private static Expression parse(String text) {
        return new Formulas(2, Map.of("late", "2*early", "early", "x + 1", "loop", "loop + 1")).parse(text);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            1/4;                  0.25
            -x^2;                 -9
            2^3^2;                512
            2**-1;                0.5
            (-x)^3;               -27
            x^-2 * 9;             1
            1 - 2 - 3;            -4
            8 / 2 / 2;            2
            1.5e1 + .5 + 2.;      17.5
            late;                 8
            1 < y < x;            1
            1 < x < y;            0
            x > 1 and not y > 2;  1
            x < 1 or y == 1;      0
            if(x > y, 1, log(-1)); 1
            max(x, y, 7) - min(x, y); 5
            diff(diff(x^2*y^3, x), y); 72
            hypot(x, 4) + log10(100); 7
            """)
    void evaluatesAtThreeTwo(String text, double expected) {
        assertEquals(expected, value(parse(text), 3, 2), 1e-13);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            2x;          a product needs a *
            sin(x;       expected ) but found the end
            sine(x);     did you mean sin?
            earl;        did you mean early?
            z;           the mesh is 2D
            0,5;         decimals take a point
            sin(x, y);   takes 1 argument
            diff(x, 2);  must be a coordinate
            loop;        in terms of itself
            x +;         character 4
            """)
    void explainsMistakes(String text, String words) {
        String message = assertThrows(InputException.class, () -> parse(text)).getMessage();
        assertTrue(message.contains(words), message);
    }

    @Test
    void derivativesOfAllFunctionsMatchDifferences() {
        List<String> texts = new ArrayList<>(List.of("x^y", "x^2.5", "x/(x+y)", "if(x < y, x^2, x^3)", "2^x"));
        for (Operation operation : Operation.values()) {
            if (operation.isFunction()) {
                texts.add(Text.keyword(operation) + (operation.arity == 1 ? "(x*y)" : "(x*y, x+y)"));
            }
        }
        for (String text : texts) {
            double difference = (value(parse(text), 0.4 + 1e-6, 0.7) - value(parse(text), 0.4 - 1e-6, 0.7)) / 2e-6;
            assertEquals(difference, value(parse("diff(" + text + ", x)"), 0.4, 0.7), 1e-8, text);
        }
    }

    @Test
    void sharesCommonSubexpressions() {
        // x, y, their product, its sine, and that one plus its square.
        assertEquals(5, new Tape(List.of(parse("sin(x*y)^2 + sin(y*x)"))).length());
    }

    /** With one rounding, x² less a copy of itself would leave its rounding error, of either sign. */
    @Test
    void aProductInASumIsRoundedOnItsOwn() {
        double[][] points = {{0.1, 0.7, 1.1, 2.3, 3.1}, {0.1, 0.7, 1.1, 2.3, 3.1}};
        double[][] out = new double[1][5];
        new FormulaField("f", List.of(parse("x*x - y*y"))).sampler(5).sample(points, 5, out);
        assertArrayEquals(new double[5], out[0]);
    }

    @Test
    void minAndMaxPassNaNOn() {
        for (String text : List.of("min(x, y)", "max(x, y)")) {
            assertEquals(Double.NaN, value(parse(text), Double.NaN, 1));
            assertEquals(Double.NaN, value(parse(text), 1, Double.NaN));
        }
    }

    @Test
    void takesLongFormulasAndRefusesThosePastTheLimits() {
        assertEquals(20_000, value(parse("diff(" + "x+".repeat(19_999) + "x, x)"), 1, 1));
        for (String text :
                List.of("(".repeat(300) + "x" + ")".repeat(300), "-".repeat(5000) + "x", "x+".repeat(60_000))) {
            assertTrue(assertThrows(InputException.class, () -> parse(text))
                    .getMessage()
                    .contains("limit"));
        }
        String explosive = "diff(".repeat(150) + "tan(".repeat(30) + "x/y" + ")".repeat(30) + ", x), y)".repeat(75);
        assertTrue(assertThrows(InputException.class, () -> parse(explosive))
                .getMessage()
                .contains("more than"));
    }

    private record Sample(String text, double value) {}

    private static Sample sample(Random random, int depth) {
        if (depth == 0) {
            int n = random.nextInt(9);
            return n < 3 ? new Sample("x", 0.3) : n < 5 ? new Sample("y", -1.7) : new Sample("" + (n - 5), n - 5);
        }
        Sample a = sample(random, depth - 1);
        Sample b = sample(random, random.nextInt(depth));
        return switch (random.nextInt(6)) {
            case 0 -> new Sample("(" + a.text + " + " + b.text + ")", a.value + b.value);
            case 1 -> new Sample("(" + a.text + "-" + b.text + ")", a.value - b.value);
            case 2 -> new Sample(a.text + "*" + b.text, a.value * b.value);
            case 3 -> new Sample(a.text + "/(2 + cos(" + b.text + "))", a.value / (2 + Math.cos(b.value)));
            case 4 -> new Sample("-atan(" + a.text + ")^3", -Math.pow(Math.atan(a.value), 3));
            default -> new Sample("min(" + a.text + "," + b.text + ")", Math.min(a.value, b.value));
        };
    }

    @Property(tries = 300, seed = "1")
    void randomFormulasHaveTheValuesThatJavaGives(@ForAll long seed) {
        Sample sample = sample(new Random(seed), 6);
        assertEquals(
                sample.value, value(parse(sample.text), 0.3, -1.7), 1e-9 * (1 + Math.abs(sample.value)), sample.text);
    }
}
