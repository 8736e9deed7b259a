package brinkopt.fem;

import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** An element's basis at the points of a rule. */
public final class Tabulation {
    /** A derivative of a basis function by λa, or by λa and λb, that is not zero everywhere. */
    public record Term(int node, int a, int b, double[] values) {}

    private static final IdentityHashMap<Quadrature, Map<Element, Tabulation>> KNOWN = new IdentityHashMap<>();

    private final Quadrature rule;
    private final double[][] values;
    private final Slice[] weighted;
    private final double[][] weightedPairs;
    final Term[] derivatives;
    final Term[] secondDerivatives;

    private Tabulation(Element element, int dimension, Quadrature rule) {
        this.rule = rule;
        int n = element.nodes(dimension);
        double[][] points =
                IntStream.range(0, rule.size()).mapToObj(rule::point).toArray(double[][]::new);
        values = new double[n][];
        weighted = new Slice[n];
        weightedPairs = new double[n * n][];
        List<Term> first = new ArrayList<>();
        List<Term> second = new ArrayList<>();
        for (int i = 0; i < n; i++) {
            int node = i;
            values[i] = tabulate(points, at -> element.value(node, at));
            weighted[i] = Slice.of(new double[rule.size()]);
            Kernels.PLAIN.product(values[i], 0, rule.weights(), 0, weighted[i].data(), rule.size());
            for (int j = 0; j <= i; j++) {
                weightedPairs[i * n + j] = new double[rule.size()];
                weightedPairs[j * n + i] = weightedPairs[i * n + j];
                Kernels.PLAIN.product(weighted[i].data(), 0, values[j], 0, weightedPairs[i * n + j], rule.size());
            }
            for (int pair = 0; pair < (dimension + 1) * (dimension + 1); pair++) {
                int a = pair / (dimension + 1);
                int b = pair % (dimension + 1);
                if (a == b) {
                    keep(first, new Term(i, a, a, tabulate(points, at -> element.derivative(node, a, at))));
                }
                if (a <= b) {
                    keep(second, new Term(i, a, b, tabulate(points, at -> element.secondDerivative(node, a, b, at))));
                }
            }
        }
        derivatives = first.toArray(new Term[0]);
        secondDerivatives = second.toArray(new Term[0]);
    }

    public static Tabulation of(Element element, int dimension, int degree) {
        return at(element, dimension, Quadrature.of(dimension, degree));
    }

    public static synchronized Tabulation at(Element element, int dimension, Quadrature rule) {
        return KNOWN.computeIfAbsent(rule, key -> new EnumMap<>(Element.class))
                .computeIfAbsent(element, key -> new Tabulation(element, dimension, rule));
    }

    /** Callers must not change them, nor the next. */
    public Term[] derivatives() {
        return derivatives;
    }

    public Term[] secondDerivatives() {
        return secondDerivatives;
    }

    private static double[] tabulate(double[][] points, ToDoubleFunction<double[]> function) {
        double[] values = new double[points.length];
        for (int q = 0; q < values.length; q++) {
            values[q] = function.applyAsDouble(points[q]);
        }
        return values;
    }

    private static void keep(List<Term> terms, Term term) {
        if (!Arrays.equals(term.values, new double[term.values.length])) {
            terms.add(term);
        }
    }

    public Quadrature rule() {
        return rule;
    }

    /** φi at the points. */
    public double[] values(int node) {
        return values[node];
    }

    /** The means of φi g over a cell, from out[at] on, for g at the points. */
    public void moments(double[] g, double[] out, int at) {
        Kernels.FASTEST.dots(g, weighted, 0, rule.size(), out, at);
    }

    /** The means of φi φj g into out[i n + j], for g at the points from g[at] on. */
    public void mass(double[] g, int at, double[] out) {
        int n = values.length;
        for (int i = 0; i < n; i++) {
            for (int j = 0; j <= i; j++) {
                out[i * n + j] = Kernels.FASTEST.dot(weightedPairs[i * n + j], 0, g, at, rule.size());
                out[j * n + i] = out[i * n + j];
            }
        }
    }
}
