package brinkopt.mesh;

import brinkopt.error.InputException;
import brinkopt.runtime.DisjointSets;
import brinkopt.runtime.IntList;
import brinkopt.runtime.Parallel;
import brinkopt.runtime.Text;
import brinkopt.sparse.Incidence;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * A conforming mesh of simplices, of either orientation. It never changes. Corner k of cell c is the place
 * c (d + 1) + k, which also names the facet opposite that corner. Cells and facets carry labels of {@link Groups}.
 */
public final class Mesh {
    /** Far above what fits in memory today, and low enough that tables by cell have int indices. */
    public static final int MAX_CELLS = 20_000_000;

    private final int dimension;
    private final double[] coordinates;
    private final int[] corners;
    private final int[] cellLabels;
    private final int[] facetLabels;
    private final Groups groups;
    private final Incidence cornersAtVertex;
    private final int[] opposite;
    private final int[] boundaryFacets;

    public Mesh(
            int dimension, double[] coordinates, int[] corners, int[] cellLabels, int[] facetLabels, Groups groups) {
        this.dimension = dimension;
        this.coordinates = coordinates;
        this.corners = corners;
        this.cellLabels = cellLabels;
        this.facetLabels = facetLabels;
        this.groups = groups;
        this.cornersAtVertex = Incidence.of(corners, vertexCount());
        this.opposite = new int[corners.length];
        Parallel.ranges(corners.length, 4096, this::findOpposites);
        boundaryFacets = placesOfNegatives(opposite);
    }

    public int dimension() {
        return dimension;
    }

    public int vertexCount() {
        return coordinates.length / dimension;
    }

    public int cellCount() {
        return cellLabels.length;
    }

    public double coordinate(int vertex, int axis) {
        return coordinates[vertex * dimension + axis];
    }

    public double[] point(int vertex) {
        return Arrays.copyOfRange(coordinates, vertex * dimension, (vertex + 1) * dimension);
    }

    public int vertex(int cell, int corner) {
        return corners[cell * (dimension + 1) + corner];
    }

    /** Those of the facet at a place. */
    public int[] facetVertices(int facet) {
        int size = dimension + 1;
        return IntStream.range(1, size)
                .map(k -> vertex(facet / size, (facet + k) % size))
                .toArray();
    }

    /** The same in the order that {@link Outline} has for a facet with its cell inside. */
    public int[] outwardVertices(int facet) {
        int size = dimension + 1;
        int[] vertices = IntStream.range(0, size)
                .filter(k -> k != facet % size)
                .map(k -> vertex(facet / size, k))
                .toArray();
        if (new Simplex(this).moveTo(facet / size).isPositivelyOriented() == (facet % size % 2 == 1)) {
            int first = vertices[0];
            vertices[0] = vertices[1];
            vertices[1] = first;
        }
        return vertices;
    }

    /** The same cells between other points. */
    public Mesh movedTo(double[] others) {
        return new Mesh(dimension, others, corners, cellLabels, facetLabels, groups);
    }

    public int cellLabel(int cell) {
        return cellLabels[cell];
    }

    public int facetLabel(int cell, int corner) {
        return facetLabels[cell * (dimension + 1) + corner];
    }

    /** The cell across the facet opposite a corner, or -1 on the boundary. */
    public int neighbour(int cell, int corner) {
        return opposite[cell * (dimension + 1) + corner];
    }

    public Groups groups() {
        return groups;
    }

    public Incidence cornersAtVertex() {
        return cornersAtVertex;
    }

    /** The flat tables, for bulk copies. Callers must not change them. */
    public double[] coordinates() {
        return coordinates;
    }

    public int[] corners() {
        return corners;
    }

    public int[] cellLabels() {
        return cellLabels;
    }

    public int[] facetLabels() {
        return facetLabels;
    }

    /** The corner of a cell at a vertex, or -1. */
    public int cornerAt(int cell, int vertex) {
        for (int k = 0; k <= dimension; k++) {
            if (vertex(cell, k) == vertex) {
                return k;
            }
        }
        return -1;
    }

    /** The facets on the boundary, as places c (d + 1) + k. */
    public int[] boundaryFacets() {
        return boundaryFacets.clone();
    }

    private static int[] placesOfNegatives(int[] opposite) {
        IntList facets = new IntList();
        for (int facet = 0; facet < opposite.length; facet++) {
            if (opposite[facet] < 0) {
                facets.add(facet);
            }
        }
        return facets.toArray();
    }

    /** The labels that occur on the boundary. */
    public BitSet boundaryLabels() {
        BitSet labels = new BitSet();
        Arrays.stream(boundaryFacets()).forEach(facet -> labels.set(facetLabels[facet]));
        return labels;
    }

    public double measure() {
        Simplex simplex = new Simplex(this);
        double total = 0;
        for (int cell = 0; cell < cellCount(); cell++) {
            total += simplex.moveTo(cell).volume();
        }
        return total;
    }

    /** The connected part of each vertex, numbered from zero. */
    public int[] vertexParts() {
        DisjointSets parts = new DisjointSets(vertexCount());
        for (int cell = 0; cell < cellCount(); cell++) {
            joinCorners(cell, parts);
        }
        return parts.labels();
    }

    private void joinCorners(int cell, DisjointSets parts) {
        for (int k = 1; k <= dimension; k++) {
            parts.join(vertex(cell, k), vertex(cell, 0));
        }
    }

    private void findOpposites(int from, int to) {
        for (int facet = from; facet < to; facet++) {
            int cell = dimension == 2 ? facet / 3 : facet / 4;
            opposite[facet] = findOpposite(cell, facet - cell * (dimension + 1));
        }
    }

    private int findOpposite(int cell, int corner) {
        int first = vertex(cell, corner == 0 ? 1 : 0);
        int second = vertex(cell, corner <= 1 ? 2 : 1);
        int last = vertex(cell, corner == dimension ? dimension - 1 : dimension);
        int found = -1;
        for (int k = cornersAtVertex.start(first); k < cornersAtVertex.end(first); k++) {
            int place = cornersAtVertex.places()[k];
            int other = dimension == 2 ? place / 3 : place / 4;
            if (other != cell && cornerAt(other, second) >= 0 && cornerAt(other, last) >= 0) {
                if (found >= 0) {
                    throw new InputException("the mesh is not a manifold: three or more cells share a facet at "
                            + Text.point(point(first))
                            + ". In Gmsh, join overlapping parts with BooleanFragments and Coherence");
                }
                found = other;
            }
        }
        return found;
    }
}
