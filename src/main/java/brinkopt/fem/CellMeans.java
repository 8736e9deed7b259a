package brinkopt.fem;

import brinkopt.mesh.Mesh;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Means over a cell. In an axisymmetric space they are those over the ring that the cell sweeps, and so have the weight
 * r / r̄ = Σ λm rm / r̄, for the distance r from the axis and its value r̄ at the centroid. Functions are given at the
 * points of the space's rule.
 */
public final class CellMeans {
    private final Tabulation basis;
    private final List<ReferenceMatrices> tables;

    /** rm / r̄ by cell and corner, or null. */
    private final double @Nullable [] shares;

    CellMeans(Mesh mesh, Element element, Tabulation basis, ReferenceMatrices plain, boolean axisymmetric) {
        this.basis = basis;
        IntStream corners = IntStream.rangeClosed(0, mesh.dimension());
        tables = axisymmetric
                ? corners.mapToObj(m -> ReferenceMatrices.of(element, 2, m)).toList()
                : List.of(plain);
        shares = axisymmetric ? sharesOf(mesh) : null;
    }

    private static double[] sharesOf(Mesh mesh) {
        double[] all = new double[mesh.corners().length];
        for (int k = 0; k < all.length; k++) {
            all[k] = mesh.coordinate(mesh.corners()[k], FlowSpace.RADIAL);
        }
        for (int k = 0; k < all.length; k += 3) {
            double inverse = 3 / (all[k] + all[k + 1] + all[k + 2]);
            for (int m = k; m < k + 3; m++) {
                all[m] *= inverse;
            }
        }
        return all;
    }

    /** A cell's exact matrices are the sum of these, each times its {@link #share}. */
    public List<ReferenceMatrices> tables() {
        return tables;
    }

    public double share(int cell, int table) {
        return shares == null ? 1 : shares[3 * cell + table];
    }

    /** Those of all cells, or null if each has one table. Callers must not change them. */
    public double @Nullable [] shares() {
        return shares;
    }

    /** That of a corner's λ. */
    double ofHat(int cell, int corner) {
        return shares == null ? 1.0 / basis.rule().barycentric().length : (3 + shares[3 * cell + corner]) / 12;
    }

    /** The weight of a point of any rule. */
    public double weight(int cell, Quadrature rule, int q) {
        if (shares == null) {
            return rule.weights()[q];
        }
        double[][] at = rule.barycentric();
        return rule.weights()[q]
                * (at[0][q] * shares[3 * cell] + at[1][q] * shares[3 * cell + 1] + at[2][q] * shares[3 * cell + 2]);
    }

    /** The means of φi φj, which may be left in the scratch array. Callers must not change them. */
    public double[] mass(int cell, double[] scratch) {
        if (shares == null) {
            return tables.get(0).mass();
        }
        Arrays.fill(scratch, 0);
        for (int m = 0; m < 3; m++) {
            Kernels.FASTEST.axpy(shares[3 * cell + m], tables.get(m).mass(), 0, scratch, 0, scratch.length);
        }
        return scratch;
    }

    /** The means of φi φj g into out[i n + j], for g from g[at] on. */
    public void mass(int cell, double[] g, int at, double[] out) {
        basis.mass(weighted(cell, g, at), shares == null ? at : 0, out);
    }

    /** The means of φi g. */
    public void moments(int cell, double[] g, double[] out) {
        basis.moments(weighted(cell, g, 0), out, 0);
    }

    public double mean(int cell, double[] g, int at) {
        double[] weights = basis.rule().weights();
        return Kernels.FASTEST.dot(weights, 0, weighted(cell, g, at), shares == null ? at : 0, weights.length);
    }

    /** The values are overwritten. */
    public double meanSquare(int cell, double[] g) {
        Kernels.FASTEST.product(g, 0, g, 0, g, basis.rule().size());
        return mean(cell, g, 0);
    }

    /** g itself in the plane, and else a new array. */
    double[] weighted(int cell, double[] g, int at) {
        if (shares == null) {
            return g;
        }
        double[] product = new double[basis.rule().size()];
        for (int m = 0; m < 3; m++) {
            Kernels.FASTEST.axpy(shares[3 * cell + m], basis.rule().barycentric()[m], 0, product, 0, product.length);
        }
        Kernels.FASTEST.product(g, at, product, 0, product, product.length);
        return product;
    }
}
