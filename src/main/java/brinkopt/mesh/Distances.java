package brinkopt.mesh;

import brinkopt.sparse.Incidence;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.util.MathArrays;

/** Lengths of the shortest ways along a mesh's edges, by Dijkstra's method. */
public final class Distances {
    private record Visit(int vertex, double distance) {}

    private Distances() {}

    /** Of each vertex from a group of boundary facets. */
    public static double[] from(Mesh mesh, String group) {
        int size = mesh.dimension() + 1;
        BitSet labels = mesh.groups().find(size - 2, group).orElseThrow();
        double[] distances = DoubleStream.generate(() -> Double.POSITIVE_INFINITY)
                .limit(mesh.vertexCount())
                .toArray();
        PriorityQueue<Visit> open = new PriorityQueue<>(Comparator.comparingDouble(Visit::distance));
        Arrays.stream(mesh.boundaryFacets())
                .filter(facet -> labels.get(mesh.facetLabels()[facet]))
                .flatMap(facet -> Arrays.stream(mesh.facetVertices(facet)))
                .forEach(vertex -> open.add(new Visit(vertex, 0)));
        Incidence corners = mesh.cornersAtVertex();
        while (!open.isEmpty()) {
            Visit next = open.remove();
            if (next.distance < distances[next.vertex]) {
                distances[next.vertex] = next.distance;
                Arrays.stream(corners.places(), corners.start(next.vertex), corners.end(next.vertex))
                        .flatMap(place -> Arrays.stream(mesh.facetVertices(place)))
                        .distinct()
                        .filter(other -> Double.isInfinite(distances[other]))
                        .forEach(other -> open.add(new Visit(
                                other,
                                next.distance + MathArrays.distance(mesh.point(next.vertex), mesh.point(other)))));
            }
        }
        return distances;
    }
}
