package brinkopt.linalg.cuda;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.formula.CudaFormulas;
import brinkopt.formula.Expression;
import brinkopt.formula.FormulaField;
import brinkopt.formula.Formulas;
import brinkopt.formula.RandomFormulas;
import brinkopt.linalg.Vector;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The generated source against the CPU's evaluation. */
class CompiledFormulaTest {
    private static final String KERNEL = """
            extern "C" __global__ void run(int count, int rows, const double* x, const double* y, double* values) {
              const int i = blockIdx.x * blockDim.x + threadIdx.x;
              if (i >= count) return;
              const double point[2] = {x[i], y[i]};
              formula::evaluate(point, values + i * rows);
            }
            """;

    @BeforeEach
    void load() {
        StandIns.load();
    }

    private static SortedMap<Integer, Expression> parse(List<String> texts, Map<String, String> definitions) {
        Formulas formulas = new Formulas(2, definitions);
        SortedMap<Integer, Expression> rows = new TreeMap<>();
        texts.forEach(text -> rows.put(rows.size(), formulas.parse(text)));
        return rows;
    }

    /** Zeros and values that are not finite must agree exactly, with their signs. */
    private static void assertSameAsCpu(List<String> texts, double[][] points, double tolerance) {
        SortedMap<Integer, Expression> rows = parse(texts, Map.of());
        int count = points[0].length;
        double[][] expected = new double[texts.size()][count];
        new FormulaField("f", List.copyOf(rows.values())).sampler(count).sample(points, count, expected);
        try (CudaBackend card = (CudaBackend) CudaBackend.open(0)) {
            Vector values = card.vector(count * texts.size());
            card.module(new KernelSource(
                            List.of("operations.cu", "elements.cu"),
                            List.of("-DDIM=2", "-DMINI=0"),
                            CudaFormulas.source(rows) + KERNEL))
                    .launch("run", count, texts.size(), card.vector(points[0]), card.vector(points[1]), values);
            double[] found = values.toArray();
            for (int k = 0; k < found.length; k++) {
                int i = k / texts.size();
                double wanted = expected[k % texts.size()][i];
                String where = texts.get(k % texts.size()) + " at " + points[0][i] + ", " + points[1][i];
                if (wanted == 0 || !Double.isFinite(wanted)) {
                    assertEquals(wanted, found[k], where);
                } else {
                    assertEquals(wanted, found[k], tolerance * Math.abs(wanted), where);
                }
            }
        }
    }

    @Test
    void everyOperationAgreesAtOrdinaryAndSpecialValues() {
        double[] some = {0, -0.0, 1, -1, 0.5, -0.3, 2, -3, 2.5, 800, 1e300, -1e-300, 1 / 0.0, -1 / 0.0, Double.NaN};
        int n = some.length;
        double[][] pairs = {
            IntStream.range(0, n * n).mapToDouble(k -> some[k / n]).toArray(),
            IntStream.range(0, n * n).mapToDouble(k -> some[k % n]).toArray()
        };
        assertSameAsCpu(RandomFormulas.FORMS, pairs, 2e-15);
    }

    @Test
    void randomFormulasAgree() {
        Random random = new Random(15);
        List<String> texts =
                Stream.generate(() -> RandomFormulas.of(random, 3)).limit(150).toList();
        double[][] points = {
            random.doubles(40, -2, 2).toArray(), random.doubles(40, -2, 2).toArray()
        };
        // Composed functions magnify the libraries' differences in the last place.
        assertSameAsCpu(texts, points, 1e-10);
    }

    @Test
    void numbersKeepEveryBit() {
        List<String> texts = List.of(
                "0.1", "pi", "1/3", "-0.0", "4.9e-324", "1.7976931348623157e308", "1/0", "-1/0", "log(-1)", "x - -0.7");
        assertSameAsCpu(texts, new double[][] {{0.1}, {0}}, 0);
    }

    @Test
    void noNameReachesTheSource() {
        Map<String, String> hostile = Map.of("__global__", "x + 1", "rows", "2*y", "v2", "__global__^3", "ünï", "rows");
        assertEquals(
                CudaFormulas.source(parse(List.of("(x + 1)^3 - sin(2*y)"), Map.of())),
                CudaFormulas.source(parse(List.of("v2 -\tsin( ünï )"), hostile)));
    }

    @Test
    void theLimitCountsWhatIsSharedOnce() {
        Formulas formulas = new Formulas(2, Map.of());
        Expression sum = formulas.parse("x");
        // The coordinate and each sum count one.
        for (int k = 1; k < CudaFormulas.MAX_SIZE; k++) {
            sum = formulas.algebra().add(sum, formulas.algebra().constant(k));
        }
        assertTrue(CudaFormulas.fit(List.of(sum, sum)));
        assertFalse(CudaFormulas.fit(List.of(sum, formulas.parse("y"))));
    }
}
