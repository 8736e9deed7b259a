package brinkopt.fem;

import brinkopt.mesh.Simplex;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The exact element matrices of a cell of volume one, with entry (i, j) at i n + j.
 *
 * @param means those of φi
 * @param shares of the lumped mass. Row sums of P2 are zero or negative at the corners, so this is the scaled diagonal
 * @param mass the means of φi φj
 * @param stiffness for each edge ab the factor of ∇λa·∇λb in the mean of ∇φi·∇φj
 * @param divergence for each corner a the means of λi ∂φj/∂λa
 */
public record ReferenceMatrices(
        double[] means, double[] shares, double[] mass, double[][] stiffness, double[][] divergence) {

    /** The integrals are of order one, and those below this are zero but for rounding. */
    private static final double ROUNDING = 1e-14;

    private static final Map<Integer, ReferenceMatrices> KNOWN = new HashMap<>();

    static synchronized ReferenceMatrices of(Element element, int dimension) {
        // No two elements of one dimension have as many nodes.
        return KNOWN.computeIfAbsent(4 * element.nodes(dimension) + dimension, key -> of(element, dimension, -1));
    }

    /** The same with the weight λ of a corner in each mean, or with none for -1. */
    static ReferenceMatrices of(Element element, int dimension, int corner) {
        int n = element.nodes(dimension);
        int[][] edges = Simplex.edges(dimension);
        Tabulation basis = Tabulation.of(element, dimension, 2 * element.degree(dimension));
        Quadrature rule = basis.rule();
        ReferenceMatrices matrices = new ReferenceMatrices(
                new double[n],
                new double[n],
                new double[n * n],
                new double[edges.length][n * n],
                new double[dimension + 1][(dimension + 1) * n]);
        double[] weight = weight(rule, corner);
        basis.moments(weight, matrices.means, 0);
        basis.mass(weight, 0, matrices.mass);
        double[][] interpolation = element.interpolation(dimension);
        double total = IntStream.range(0, n)
                .mapToDouble(i -> matrices.mass[i * n + i]
                        * Arrays.stream(interpolation[i]).sum())
                .sum();
        Arrays.setAll(matrices.shares, i -> matrices.mass[i * n + i] / total);
        double[] along = new double[n];
        for (int q = 0; q < rule.size(); q++) {
            double[] at = rule.point(q);
            // The gradients of the λ sum to zero, so ∇f·∇g = -Σ (∂a f - ∂b f)(∂a g - ∂b g) ∇λa·∇λb over the edges.
            for (int e = 0; e < edges.length; e++) {
                for (int i = 0; i < n; i++) {
                    along[i] = element.derivative(i, edges[e][0], at) - element.derivative(i, edges[e][1], at);
                }
                addOuterProduct(-rule.weights()[q] * weight[q], along, along, matrices.stiffness[e]);
            }
            for (int a = 0; a <= dimension; a++) {
                for (int j = 0; j < n; j++) {
                    along[j] = element.derivative(j, a, at);
                }
                addOuterProduct(rule.weights()[q] * weight[q], at, along, matrices.divergence[a]);
            }
        }
        for (double[] table : matrices.divergence) {
            // Integrals that vanish are made exactly zero, so that they stay out of the matrix.
            Arrays.setAll(table, i -> Math.abs(table[i]) < ROUNDING ? 0 : table[i]);
        }
        return matrices;
    }

    private static double[] weight(Quadrature rule, int corner) {
        return IntStream.range(0, rule.size())
                .mapToDouble(q -> corner < 0 ? 1 : rule.barycentric()[corner][q])
                .toArray();
    }

    /**
     * For each of a space's {@link CellMeans#tables} and each corner a, the means of φi φk ∂φj/∂λa, at (i n + j) n + k.
     */
    public static double[][][] convection(FlowSpace space) {
        int n = space.nodesPerCell();
        int d = space.dimension();
        Tabulation basis =
                Tabulation.of(space.element(), d, 3 * space.element().degree(d) - (space.isAxisymmetric() ? 0 : 1));
        double[][][] means = new double[space.means().tables().size()][d + 1][n * n * n];
        double[] pairs = new double[n * n];
        for (int table = 0; table < means.length; table++) {
            for (Tabulation.Term term : basis.derivatives) {
                double[] weighted = weight(basis.rule(), space.isAxisymmetric() ? table : -1);
                Kernels.PLAIN.product(weighted, 0, term.values(), 0, weighted, weighted.length);
                basis.mass(weighted, 0, pairs);
                for (int i = 0; i < n; i++) {
                    System.arraycopy(pairs, i * n, means[table][term.a()], (i * n + term.node()) * n, n);
                }
            }
        }
        return means;
    }

    private static void addOuterProduct(double weight, double[] left, double[] right, double[] matrix) {
        for (int i = 0; i < left.length; i++) {
            Kernels.PLAIN.axpy(weight * left[i], right, 0, matrix, i * right.length, right.length);
        }
    }
}
