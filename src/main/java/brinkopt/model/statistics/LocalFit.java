package brinkopt.model.statistics;

import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Least-squares polynomials through the rows near a point, on one thread. Terms that the rows cannot tell from those
 * before them, as across a line of rows, are left out.
 */
final class LocalFit {
    /** A term counts if this share of its square is new. Less would magnify the noise more than tenfold. */
    private static final double NEW = 1e-2;

    /** Rows that reach less far along an axis, in the mean square and over the radius, show no slope there. */
    private static final double FLAT = 1e-3;

    private final Rows rows;

    private final int d;

    /** Each term is the product of two coordinates, of which number d is one. */
    private final int[][] terms;

    /** The terms at the rows and, last, at the point. */
    private final double[][] columns;

    /** The rows of the fit, of which the first {@code count} are in use. */
    final int[] found;

    private int count;
    private int kept;

    /** What each row found adds to the polynomial's value at the point. */
    private final double[] shares;

    /** For up to so many rows. */
    LocalFit(Rows rows, int most) {
        this.rows = rows;
        d = rows.dimension();
        found = new int[most];
        terms = IntStream.rangeClosed(0, d)
                .map(a -> d - a)
                .boxed()
                .flatMap(a -> IntStream.rangeClosed(0, a).mapToObj(b -> new int[] {a, a - b}))
                .toArray(int[][]::new);
        shares = new double[most];
        columns = new double[terms.length][shares.length + 1];
    }

    /** Fits a quadratic through so many of the rows found, by Gram and Schmidt. */
    void moveTo(double[] point, int n) {
        count = n;
        double radius = Double.MIN_NORMAL;
        for (int k = 0; k < n; k++) {
            double square = 0;
            for (int axis = 0; axis < d; axis++) {
                square += Math.pow(coordinate(k, axis, point, 1), 2);
            }
            radius = Math.max(radius, Math.sqrt(square));
        }
        Arrays.fill(shares, 0);
        kept = 0;
        for (int[] term : terms) {
            double[] column = columns[kept];
            for (int k = 0; k < n; k++) {
                column[k] = coordinate(k, term[0], point, radius) * coordinate(k, term[1], point, radius);
            }
            column[n] = term[1] == d ? 1 : 0;
            double before = Kernels.PLAIN.dot(column, 0, column, 0, n);
            for (int j = 0; j < kept; j++) {
                Kernels.PLAIN.axpy(-Kernels.PLAIN.dot(column, 0, columns[j], 0, n), columns[j], 0, column, 0, n + 1);
            }
            double square = Kernels.PLAIN.dot(column, 0, column, 0, n);
            if (square > NEW * before && square > FLAT * n && 2 * kept < n) {
                Arrays.setAll(column, k -> column[k] / Math.sqrt(square));
                Kernels.PLAIN.axpy(column[n], column, 0, shares, 0, n);
                kept++;
            }
        }
    }

    private double coordinate(int k, int axis, double[] point, double radius) {
        return axis == d ? 1 : (rows.positions()[found[k] * d + axis] - point[axis]) / radius;
    }

    double value(int component) {
        return product(shares, component);
    }

    private double product(double[] factors, int component) {
        double sum = 0;
        for (int k = 0; k < count; k++) {
            sum += factors[k] * rows.velocities()[found[k] * d + component];
        }
        return sum;
    }

    /** The variance of the rows about the polynomial. */
    double scatter(int component) {
        double squares = 0;
        for (int k = 0; k < count; k++) {
            squares += Math.pow(rows.velocities()[found[k] * d + component], 2);
        }
        for (int j = 0; j < kept; j++) {
            squares -= Math.pow(product(columns[j], component), 2);
        }
        return Math.max(0, squares) / Math.max(1, count - kept);
    }

    /** The value's variance over that of a row. At a row it is also that row's leverage. */
    double variance() {
        return Kernels.PLAIN.dot(shares, 0, shares, 0, shares.length);
    }
}
