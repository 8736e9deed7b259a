package brinkopt.model.results;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.mesh.PlaneCut;
import brinkopt.mesh.Simplex;
import brinkopt.mesh.Turns;
import brinkopt.model.statement.Plane;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The flux through a surface in a flow, and the mean pressure on it, as weights for the entries of a flow.
 *
 * @param area about an axis, that of the whole turn
 */
public record Gauge(double area, Map<Integer, Double> flux, Map<Integer, Double> pressure) {
    /** Exact for the velocity of either element, times a radius. */
    private static final int DEGREE = 5;

    /** A part of the boundary, with its outward normal. */
    public static Gauge ofBoundary(FlowSpace space, BitSet labels) {
        Builder builder = new Builder(space);
        int size = space.dimension() + 1;
        double[][] corners = Turns.identity(size);
        for (int facet : space.mesh().boundaryFacets()) {
            if (labels.get(space.mesh().facetLabels()[facet])) {
                double[] normal = new Simplex(space.mesh()).moveTo(facet / size).normal(facet % size);
                builder.add(
                        facet / size,
                        IntStream.range(0, size)
                                .filter(k -> k != facet % size)
                                .mapToObj(k -> corners[k])
                                .toList(),
                        normal);
            }
        }
        return builder.build();
    }

    public static Gauge ofSection(FlowSpace space, Plane plane) {
        Builder builder = new Builder(space);
        PlaneCut.of(space.mesh(), plane.point(), plane.normal())
                .forEach(piece -> builder.add(piece.cell(), piece.corners(), plane.normal()));
        return builder.build();
    }

    public static double read(Map<Integer, Double> weights, double[] flow) {
        return weights.entrySet().stream()
                .mapToDouble(each -> each.getValue() * flow[each.getKey()])
                .sum();
    }

    /** The same for all entries. Where only differences of the pressure are determined, it is taken less its mean. */
    public static double[] spread(Map<Integer, Double> weights, FlowSpace space) {
        double[] all = new double[space.size()];
        weights.forEach((place, weight) -> all[place] = weight);
        double[] mean = space.modes()
                .spread(
                        IntStream.range(0, space.mesh().vertexCount())
                                .mapToDouble(vertex -> all[space.pressureIndex(vertex, FlowSpace.STATE)])
                                .toArray(),
                        space.halos());
        IntStream.range(0, mean.length)
                .forEach(vertex -> all[space.pressureIndex(vertex, FlowSpace.STATE)] -= mean[vertex]);
        double total = !space.isAfloat()
                ? 0
                : Arrays.stream(all, space.velocitySize(), all.length).sum();
        for (int k = 0, size = space.dimension() + 1;
                total != 0 && k < space.mesh().corners().length;
                k++) {
            all[space.pressureIndex(space.mesh().corners()[k], FlowSpace.STATE)] -=
                    total * space.volume(k / size) / size / space.measure();
        }
        return all;
    }

    /** The weights of this one's mean pressure less another's. */
    public Map<Integer, Double> dropTo(Gauge other) {
        Map<Integer, Double> drop = new TreeMap<>(pressure);
        other.pressure.forEach((place, weight) -> drop.merge(place, -weight, Double::sum));
        return drop;
    }

    private static final class Builder {
        private final FlowSpace space;
        private final Map<Integer, Double> flux = new TreeMap<>();
        private final Map<Integer, Double> pressure = new TreeMap<>();
        private double area;

        Builder(FlowSpace space) {
            this.space = space;
        }

        /** A segment or a triangle in a cell, by the barycentric coordinates of its corners. */
        void add(int cell, List<double[]> corners, double[] normal) {
            int d = space.dimension();
            Simplex simplex = new Simplex(space.mesh()).moveTo(cell);
            Quadrature rule = Quadrature.of(d - 1, DEGREE);
            double measure =
                    PlaneCut.measure(corners.stream().map(simplex::position).toList());
            for (int q = 0; q < rule.size(); q++) {
                double[] at = new double[d + 1];
                for (int k = 0; k < d; k++) {
                    Kernels.PLAIN.axpy(rule.barycentric()[k][q], corners.get(k), 0, at, 0, d + 1);
                }
                double weight = measure * rule.weights()[q] * space.turn(simplex, at);
                area += weight;
                for (int k = 0; k <= d; k++) {
                    pressure.merge(
                            space.pressureIndex(space.mesh().vertex(cell, k), FlowSpace.STATE),
                            weight * at[k],
                            Double::sum);
                }
                for (int k = 0; k < d * space.nodesPerCell(); k++) {
                    flux.merge(
                            2 * (space.node(cell, k / d) * d + k % d),
                            weight * space.element().value(k / d, at) * normal[k % d],
                            Double::sum);
                }
            }
        }

        Gauge build() {
            // On a facet the basis functions of the other nodes vanish, but for rounding.
            double least = Math.ulp(1f) * Math.ulp(1f) * area;
            flux.values().removeIf(weight -> Math.abs(weight) < least);
            pressure.replaceAll((place, weight) -> weight / area);
            return new Gauge(area, flux, pressure);
        }
    }
}
