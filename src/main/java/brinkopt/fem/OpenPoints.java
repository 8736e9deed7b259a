package brinkopt.fem;

import brinkopt.mesh.Simplex;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The points of a rule on the open facets of a space.
 *
 * @param values from the coefficients of the nodes to a function's values at the points
 * @param normals outward, with d numbers a point
 * @param spacings of the nodes across the facet's cell
 * @param facets of each point, as (d + 1) cell + corner
 */
public record OpenPoints(Csr values, double[] weights, double[] normals, double[] spacings, int[] facets) {
    /** Exact for the product of two quadratics. */
    private static final int DEGREE = 4;

    public static OpenPoints of(FlowSpace space) {
        int d = space.dimension();
        Quadrature rule = Quadrature.of(d - 1, DEGREE);
        int[] open = space.facets().open();
        int[] facets = IntStream.range(0, open.length * rule.size())
                .map(k -> open[k / rule.size()])
                .toArray();
        IntFunction<double[]> at = k -> rule.onFacet(k % rule.size(), facets[k] % (d + 1), new double[d + 1]);
        Csr values = RowBuilder.build(facets.length, space.nodeCount(), (k, row) -> {
            for (int i : space.nodesOnFacet(facets[k] % (d + 1))) {
                row.add(space.node(facets[k] / (d + 1), i), space.element().value(i, at.apply(k)));
            }
        });
        OpenPoints points = new OpenPoints(
                values, new double[facets.length], new double[d * facets.length], new double[facets.length], facets);
        Simplex simplex = new Simplex(space.mesh());
        for (int k = 0; k < facets.length; k++) {
            int corner = facets[k] % (d + 1);
            simplex.moveTo(facets[k] / (d + 1));
            points.weights[k] =
                    rule.weights()[k % rule.size()] * simplex.facetMeasure(corner) * space.turn(simplex, at.apply(k));
            System.arraycopy(simplex.normal(corner), 0, points.normals, k * d, d);
            points.spacings[k] = simplex.diameter() / space.element().stepsOnEdge();
        }
        return points;
    }

    public int count() {
        return weights.length;
    }

    /** The part along the normal of one field's velocity at a point, from both fields at all points. */
    public double across(double[] velocities, int point, int field) {
        int d = normals.length / count();
        double sum = 0;
        for (int k = point * d; k < (point + 1) * d; k++) {
            sum += normals[k] * velocities[2 * k + field];
        }
        return sum;
    }
}
