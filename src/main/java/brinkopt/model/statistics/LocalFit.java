package brinkopt.model.statistics;

import brinkopt.mesh.Nearest;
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
    private final Nearest.Search nearest;
    private final int d;

    /** Each term is the product of two coordinates, of which number d is one. */
    private final int[][] terms;

    /** The terms at the rows and, last, at the point. */
    private final double[][] columns;

    /** What each row found adds to the polynomial's value at the point. */
    private final double[] shares;

    LocalFit(Rows rows, Nearest all, int count) {
        this.rows = rows;
        d = rows.dimension();
        nearest = all.new Search(count);
        terms = IntStream.rangeClosed(0, d)
                .map(a -> d - a)
                .boxed()
                .flatMap(a -> IntStream.rangeClosed(0, a).mapToObj(b -> new int[] {a, a - b}))
                .toArray(int[][]::new);
        shares = new double[nearest.found.length];
        columns = new double[terms.length][shares.length + 1];
    }

    /** Fits a quadratic, by Gram and Schmidt. */
    void moveTo(double[] point) {
        nearest.find(point);
        int n = shares.length;
        double radius = Math.sqrt(nearest.squares[n - 1]) + Double.MIN_NORMAL;
        Arrays.fill(shares, 0);
        int kept = 0;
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
        return axis == d ? 1 : (rows.positions()[nearest.found[k] * d + axis] - point[axis]) / radius;
    }

    double value(int component) {
        double sum = 0;
        for (int k = 0; k < shares.length; k++) {
            sum += shares[k] * rows.velocities()[nearest.found[k] * d + component];
        }
        return sum;
    }

    /** The value's variance over that of a row. At a row it is also that row's leverage. */
    double variance() {
        return Kernels.PLAIN.dot(shares, 0, shares, 0, shares.length);
    }
}
