package brinkopt.model.statement;

import brinkopt.fem.Quadrature;
import brinkopt.formula.Field;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Evaluates a velocity at the same points of one facet after another. A facet is (d + 1) cell + corner. */
final class Probe {
    final Simplex simplex;

    /** On the present facet, by axis or component and then by point. */
    final double[][] points;

    final double[][] values;
    private final Field.Sampler sampler;
    private final double[][][] barycentric;

    /** The function gives the points in barycentric coordinates, from the facet's corner and their number. */
    Probe(Mesh mesh, IntFunction<Field.Sampler> sampler, int count, BiFunction<Integer, Integer, double[]> point) {
        simplex = new Simplex(mesh);
        points = new double[mesh.dimension()][count];
        values = new double[mesh.dimension()][count];
        this.sampler = sampler.apply(count);
        barycentric = new double[mesh.dimension() + 1][count][];
        IntStream.rangeClosed(0, mesh.dimension()).forEach(c -> Arrays.setAll(barycentric[c], k -> point.apply(c, k)));
    }

    /** At the points of a rule on facets. */
    Probe(Mesh mesh, IntFunction<Field.Sampler> sampler, Quadrature rule) {
        this(mesh, sampler, rule.size(), (corner, q) -> rule.onFacet(q, corner, new double[mesh.dimension() + 1]));
    }

    Probe moveTo(int facet) {
        simplex.moveTo(facet / barycentric.length);
        for (int axis = 0; axis < points.length; axis++) {
            for (int q = 0; q < points[axis].length; q++) {
                points[axis][q] = simplex.position(barycentric[facet % barycentric.length][q], axis);
            }
        }
        sampler.sample(points, points[0].length, values);
        return this;
    }

    int fastest() {
        return IntStream.range(0, points[0].length).reduce(0, (a, b) -> speed(b) > speed(a) ? b : a);
    }

    double speed(int q) {
        return Arrays.stream(values).mapToDouble(component -> component[q]).reduce(0, Math::hypot);
    }
}
