package brinkopt.fem;

import brinkopt.mesh.Simplex;
import brinkopt.sparse.Kernels;
import java.util.Arrays;

/**
 * The scalar velocity element; the pressure is P1 with both. Basis functions are polynomials in the barycentric
 * coordinates λ. Those of the corners come first.
 */
public enum Element {
    /** P2: λ(2λ - 1) at the corners and 4 λa λb on the edges. */
    TAYLOR_HOOD {
        @Override
        public int nodes(int dimension) {
            return (dimension + 1) * (dimension + 2) / 2;
        }

        @Override
        public int degree(int dimension) {
            return 2;
        }

        @Override
        public double value(int node, double[] at) {
            if (node < at.length) {
                return at[node] * (2 * at[node] - 1);
            }
            int[] edge = Simplex.edges(at.length - 1)[node - at.length];
            return 4 * at[edge[0]] * at[edge[1]];
        }

        @Override
        public double derivative(int node, int a, double[] at) {
            if (node < at.length) {
                return a == node ? 4 * at[a] - 1 : 0;
            }
            int[] edge = Simplex.edges(at.length - 1)[node - at.length];
            return a == edge[0] ? 4 * at[edge[1]] : a == edge[1] ? 4 * at[edge[0]] : 0;
        }

        @Override
        public double secondDerivative(int node, int a, int b, double[] at) {
            if (node < at.length) {
                return a == node && b == node ? 4 : 0;
            }
            int[] edge = Simplex.edges(at.length - 1)[node - at.length];
            return Math.min(a, b) == edge[0] && Math.max(a, b) == edge[1] ? 4 : 0;
        }

        @Override
        public double[] position(int node, int dimension) {
            double[] at = new double[dimension + 1];
            int[] edge = node <= dimension ? new int[] {node, node} : Simplex.edges(dimension)[node - at.length];
            at[edge[0]] += 0.5;
            at[edge[1]] += 0.5;
            return at;
        }
    },

    /** P1 and the bubble, the product of all λ scaled to one at the centroid. */
    MINI {
        @Override
        public int nodes(int dimension) {
            return dimension + 2;
        }

        @Override
        public int degree(int dimension) {
            return dimension + 1;
        }

        @Override
        public double value(int node, double[] at) {
            return node < at.length ? at[node] : bubbleWithout(-1, -1, at);
        }

        @Override
        public double derivative(int node, int a, double[] at) {
            return node < at.length ? (a == node ? 1 : 0) : bubbleWithout(a, -1, at);
        }

        @Override
        public double secondDerivative(int node, int a, int b, double[] at) {
            return node < at.length || a == b ? 0 : bubbleWithout(a, b, at);
        }

        @Override
        public double[] position(int node, int dimension) {
            double[] at = new double[dimension + 1];
            Arrays.setAll(at, k -> node > dimension ? 1.0 / at.length : k == node ? 1 : 0);
            return at;
        }

        private double bubbleWithout(int a, int b, double[] at) {
            double product = at.length == 3 ? 27 : 256;
            for (int k = 0; k < at.length; k++) {
                product *= k == a || k == b ? 1 : at[k];
            }
            return product;
        }
    };

    public abstract int nodes(int dimension);

    public abstract int degree(int dimension);

    /** Into how many parts its nodes divide an edge. */
    public int stepsOnEdge() {
        return this == MINI ? 1 : 2;
    }

    public abstract double value(int node, double[] at);

    /** The derivative by λa. */
    public abstract double derivative(int node, int a, double[] at);

    public abstract double secondDerivative(int node, int a, int b, double[] at);

    /** The barycentric coordinates of a node. Each basis function is one at its node, and zero at those before it. */
    public abstract double[] position(int node, int dimension);

    /** The matrix that turns values at the nodes into coefficients. */
    public double[][] interpolation(int dimension) {
        int n = nodes(dimension);
        double[][] matrix = new double[n][n];
        for (int i = 0; i < n; i++) {
            matrix[i][i] = 1;
            for (int j = 0; j < i; j++) {
                Kernels.PLAIN.axpy(-value(j, position(i, dimension)), matrix[j], 0, matrix[i], 0, n);
            }
        }
        return matrix;
    }
}
