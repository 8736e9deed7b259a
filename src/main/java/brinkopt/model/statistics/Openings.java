package brinkopt.model.statistics;

import brinkopt.mesh.LatticeMesh;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.mesh.Turns;
import brinkopt.runtime.DisjointSets;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;

/**
 * Finds where a vessel ends within its scan, as a branch does that fades or was cut from a mask. The flow there runs
 * into the wall without slowing, which before a true wall it does with the square of the distance.
 */
public final class Openings {
    /** In voxels, the two depths below the wall at which the flow is read. */
    private static final double NEAR = 0.7;

    private static final double FAR = 2.2;

    /**
     * The near flow across the wall is more than these shares of its own speed, of the far one, and of the mean speed.
     */
    private static final double ACROSS = 0.7;

    private static final double KEPT = 0.6;
    private static final double FAST = 0.25;

    /** In voxels' faces. A smaller patch may be noise. */
    private static final double SMALLEST = 2.5;

    private Openings() {}

    /** A {@link LatticeMesh} with each such patch of its wall, and the facets around that, as one more end. */
    public static Mesh of(Mesh mesh, Rows all, double voxel) {
        int d = mesh.dimension();
        int[] walls = LatticeMesh.wallFacets(mesh);
        UnaryOperator<double[]> mean = all.localMeans(d + 1);
        double least = FAST * all.speed();
        Simplex simplex = new Simplex(mesh);
        int[] crossed = Arrays.stream(walls)
                .filter(facet -> {
                    double[] normal = simplex.moveTo(facet / (d + 1)).normal(facet % (d + 1));
                    double[][] flows = DoubleStream.of(NEAR, FAR)
                            .mapToObj(depth -> {
                                double[] point = simplex.position(simplex.middle(facet % (d + 1)));
                                Kernels.PLAIN.axpy(-depth * voxel, normal, 0, point, 0, d);
                                return mean.apply(point);
                            })
                            .toArray(double[][]::new);
                    double across = Turns.along(normal, flows[0], 0);
                    double far = Turns.along(normal, flows[1], 0);
                    return across * far > 0
                            && Math.abs(across)
                                    > Math.max(
                                            Math.max(least, KEPT * Math.abs(far)),
                                            ACROSS * Math.sqrt(Turns.along(flows[0], flows[0], 0)));
                })
                .toArray();
        DisjointSets patches = new DisjointSets(mesh.vertexCount());
        Arrays.stream(crossed)
                .mapToObj(mesh::facetVertices)
                .forEach(facet -> Arrays.stream(facet).forEach(vertex -> patches.join(vertex, facet[0])));
        Map<Integer, Double> areas = new TreeMap<>();
        Arrays.stream(crossed)
                .forEach(facet -> areas.merge(
                        patches.root(mesh.facetVertices(facet)[0]),
                        simplex.moveTo(facet / (d + 1)).facetMeasure(facet % (d + 1)),
                        Double::sum));
        areas.values().removeIf(area -> area < SMALLEST * Math.pow(voxel, d - 1));
        Mesh opened = mesh;
        for (int root : areas.keySet()) {
            opened = LatticeMesh.withEnd(
                    opened,
                    Arrays.stream(LatticeMesh.wallFacets(opened))
                            .filter(facet -> Arrays.stream(mesh.facetVertices(facet))
                                    .anyMatch(vertex -> patches.root(vertex) == root))
                            .toArray());
        }
        return opened;
    }
}
