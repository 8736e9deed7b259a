package brinkopt.fem;

import brinkopt.mesh.Mesh;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The constants by which a pressure is undetermined: one for each connected part of the mesh that has no outflow. */
public final class PressureModes {
    private final int[] partOfVertex;
    private final boolean[] open;
    /** The integral of each vertex's hat function. */
    private final double[] weights;

    private final double[] measures;

    /** For a part of a mesh, the anchors of the whole that lie in it. */
    private final @Nullable BitSet anchorsOfWhole;

    /** The pressure has its level where it drives a flow through one of the draining facets. */
    PressureModes(Mesh mesh, double[] volumes, CellMeans means, int[] draining) {
        anchorsOfWhole = null;
        int size = mesh.dimension() + 1;
        partOfVertex = mesh.vertexParts();
        open = new boolean[Arrays.stream(partOfVertex).max().orElse(-1) + 1];
        weights = new double[mesh.vertexCount()];
        measures = new double[open.length];
        int[] corners = mesh.corners();
        for (int cell = 0; cell < volumes.length; cell++) {
            measures[partOfVertex[corners[cell * size]]] += volumes[cell];

            for (int place = cell * size; place < (cell + 1) * size; place++) {
                weights[corners[place]] += volumes[cell] * means.ofHat(cell, place - cell * size);
            }
        }
        for (int facet : draining) {
            open[partOfVertex[corners[facet]]] = true;
        }
    }

    /** The same parts, seen from some of the vertices. */
    PressureModes(PressureModes whole, int[] vertices) {
        partOfVertex = Arrays.stream(vertices).map(whole::part).toArray();
        open = whole.open;
        weights = Arrays.stream(vertices)
                .mapToDouble(vertex -> whole.weights[vertex])
                .toArray();
        measures = whole.measures;
        BitSet here = new BitSet();
        whole.anchors().stream()
                .map(vertex -> Arrays.binarySearch(vertices, vertex))
                .filter(vertex -> vertex >= 0)
                .forEach(here::set);
        anchorsOfWhole = here;
    }

    public int count() {
        return (int) IntStream.range(0, parts()).filter(this::isEnclosed).count();
    }

    public int parts() {
        return open.length;
    }

    public int part(int vertex) {
        return partOfVertex[vertex];
    }

    public boolean isEnclosed(int part) {
        return !open[part];
    }

    public double measure(int part) {
        return measures[part];
    }

    /** One vertex of each enclosed part, the one with the largest patch. Fixing the pressure there removes a mode. */
    public BitSet anchors() {
        return anchorsOfWhole == null ? anchors(weights) : anchorsOfWhole;
    }

    /** The same with the vertex that has the largest of these values. */
    public BitSet anchors(double[] values) {
        int[] best = new int[parts()];
        Arrays.fill(best, -1);
        for (int vertex = 0; vertex < weights.length; vertex++) {
            int part = part(vertex);
            best[part] = best[part] < 0 || values[vertex] > values[best[part]] ? vertex : best[part];
        }
        BitSet anchors = new BitSet();
        IntStream.range(0, parts())
                .filter(part -> isEnclosed(part) && best[part] >= 0)
                .forEach(part -> anchors.set(best[part]));
        return anchors;
    }

    /** Gives the pressure x[first + 2 vertex] mean zero in each enclosed part. */
    public void removeMeans(double[] x, int first) {
        double[] integrals = new double[parts()];
        for (int vertex = 0; vertex < weights.length; vertex++) {
            integrals[part(vertex)] += weights[vertex] * x[first + 2 * vertex];
        }
        for (int vertex = 0; vertex < weights.length; vertex++) {
            x[first + 2 * vertex] -= open[part(vertex)] ? 0 : integrals[part(vertex)] / measures[part(vertex)];
        }
    }

    /** The load of the uniform source that has the same integral as this load in each enclosed part. */
    public double[] spread(double[] load, Halos halos) {
        double[] totals = new double[parts()];
        for (int vertex = 0; vertex < weights.length; vertex++) {
            totals[part(vertex)] += open[part(vertex)] || !halos.vertices().owns(vertex) ? 0 : load[vertex];
        }
        halos.team().sum(totals);
        double[] uniform = new double[weights.length];
        Arrays.setAll(uniform, vertex -> totals[part(vertex)] * weights[vertex] / measures[part(vertex)]);
        return uniform;
    }
}
