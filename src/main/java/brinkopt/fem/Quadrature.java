package brinkopt.fem;

import brinkopt.formula.Field;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.Memory;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * A rule on a simplex. barycentric[k][q] is coordinate k of point q. The weights are positive and sum to one.
 */
public record Quadrature(double[][] barycentric, double[] weights) {
    public static final int MAX_DEGREE = 40;

    private static final Map<Integer, Quadrature> KNOWN = new HashMap<>();

    /** The collapsed Gauss-Jacobi rule that is exact up to this degree, in 1 to 3 dimensions. */
    public static synchronized Quadrature of(int dimension, int degree) {
        int order = degree / 2 + 1;
        return KNOWN.computeIfAbsent(4 * order + dimension, key -> collapsed(dimension, order));
    }

    /** The symmetric rule of degree two, with a point near each corner. */
    public static synchronized Quadrature nearCorners(int dimension) {
        return KNOWN.computeIfAbsent(-dimension, key -> {
            double other = (1 - 1 / Math.sqrt(dimension + 2)) / (dimension + 1);
            double[][] barycentric = new double[dimension + 1][dimension + 1];
            for (int k = 0; k <= dimension; k++) {
                Arrays.fill(barycentric[k], other);
                barycentric[k][k] = 1 - dimension * other;
            }
            double[] weights = new double[dimension + 1];
            Arrays.fill(weights, 1.0 / weights.length);
            return new Quadrature(barycentric, weights);
        });
    }

    /** A field on a whole mesh, by cell, point and component. */
    public double[] sample(Field field, Mesh mesh) {
        int n = field.components();
        double[] all = new double[Memory.arrayLength((long) mesh.cellCount() * size() * n)];
        Parallel.ranges(mesh.cellCount(), 1024, () -> {
            Simplex simplex = new Simplex(mesh);
            Field.Sampler sampler = field.checkedSampler(size());
            double[][] points = new double[mesh.dimension()][size()];
            double[][] values = new double[n][size()];
            return (from, to) -> {
                for (int cell = from; cell < to; cell++) {
                    map(simplex.moveTo(cell), points);
                    sampler.sample(points, size(), values);
                    for (int k = 0; k < size() * n; k++) {
                        all[cell * size() * n + k] = values[k % n][k / n];
                    }
                }
            };
        });
        return all;
    }

    /** Whether so many values from values[at] on are all the same. */
    public static boolean isConstant(double[] values, int at, int count) {
        return count == 1 || Arrays.mismatch(values, at, at + count - 1, values, at + 1, at + count) < 0;
    }

    public int size() {
        return weights.length;
    }

    public double[] point(int q) {
        double[] point = new double[barycentric.length];
        Arrays.setAll(point, k -> barycentric[k][q]);
        return point;
    }

    /** For a rule on facets: point q on the facet opposite a corner, in the barycentric coordinates of the cell. */
    public double[] onFacet(int q, int corner, double[] out) {
        for (int k = 0; k < out.length; k++) {
            out[k] = k == corner ? 0 : barycentric[k < corner ? k : k - 1][q];
        }
        return out;
    }

    /** The points in a cell: out[axis][q]. */
    public void map(Simplex cell, double[][] out) {
        for (int axis = 0; axis < out.length; axis++) {
            Arrays.fill(out[axis], cell.coordinate(0, axis));
            for (int k = 1; k < barycentric.length; k++) {
                double edge = cell.coordinate(k, axis) - cell.coordinate(0, axis);
                Kernels.FASTEST.axpy(edge, barycentric[k], 0, out[axis], 0, size());
            }
        }
    }

    /** The mean of values at the points. */
    public double mean(double[] values) {
        return Kernels.FASTEST.dot(weights, 0, values, 0, size());
    }

    /** The mean of their squares. The values are overwritten. */
    public double meanSquare(double[] values) {
        Kernels.FASTEST.product(values, 0, values, 0, values, size());
        return mean(values);
    }

    private static Quadrature collapsed(int dimension, int order) {
        int size = (int) Math.pow(order, dimension);
        double[][] barycentric = new double[dimension + 1][size];
        double[] weights = new double[size];
        Arrays.fill(barycentric[0], 1);
        Arrays.fill(weights, 1);
        for (int k = dimension, stride = 1; k >= 1; k--, stride *= order) {
            GaussJacobi line = new GaussJacobi(order, k - 1);
            double[] nodes = new double[order];
            Arrays.setAll(nodes, line::node);
            for (int q = 0; q < size; q++) {
                double node = nodes[q / stride % order];
                barycentric[k][q] = barycentric[0][q] * node;
                barycentric[0][q] -= barycentric[k][q];
                weights[q] *= line.weight(node);
            }
        }
        return new Quadrature(barycentric, weights);
    }
}
