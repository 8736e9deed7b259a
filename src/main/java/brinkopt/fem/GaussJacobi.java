package brinkopt.fem;

/**
 * The Gauss rule on (0,1) for the weight (1 - t)^a. Its nodes are the eigenvalues of the Jacobi matrix (Golub and
 * Welsch). Bisection finds them in less time than a library's eigensolver takes to load.
 */
final class GaussJacobi {
    private final double[] diagonal;

    /** Entry n couples rows n - 1 and n. */
    private final double[] beside;

    GaussJacobi(int order, int a) {
        diagonal = new double[order];
        beside = new double[order];
        for (int n = 0; n < order; n++) {
            double s = 2.0 * n + a;
            diagonal[n] = 0.5 - (a == 0 ? 0 : 0.5 * a * a / (s * (s + 2)));
            beside[n] = n == 0 ? 0 : n * (n + a) / (s * Math.sqrt(s * s - 1));
        }
    }

    /** The nodes fall as k rises. */
    double node(int k) {
        double low = 0;
        double high = 1;
        for (double middle = 0.5; low < middle && middle < high; middle = (low + high) / 2) {
            if (nodesFrom(middle) > k) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** 1 / Σ pn(node)² over the orthonormal polynomials. The weights sum to one. */
    double weight(double node) {
        double previous = 0;
        double current = 1;
        double sum = 1;
        for (int n = 1; n < diagonal.length; n++) {
            double next = ((node - diagonal[n - 1]) * current - beside[n - 1] * previous) / beside[n];
            previous = current;
            current = next;
            sum += next * next;
        }
        return 1 / sum;
    }

    /** By Sylvester's law, as many nodes lie at or above t as J - t I has pivots that are not negative. */
    private int nodesFrom(double t) {
        int count = 0;
        double pivot = 1;
        for (int n = 0; n < diagonal.length; n++) {
            pivot = diagonal[n] - t - beside[n] * beside[n] / pivot;
            count += pivot >= 0 ? 1 : 0;
        }
        return count;
    }
}
