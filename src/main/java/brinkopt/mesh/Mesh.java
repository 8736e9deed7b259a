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
        Arrays.fill(opposite, -1);
        Parallel.ranges(cellCount(), 2048, this::findNeighbours);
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

    /** Each facet has the cell's first corner or its second, so the cells around those two are all that can share it. */
    private void findNeighbours(int from, int to) {
        int size = dimension + 1;
        int[] places = cornersAtVertex.places();
        for (int cell = from; cell < to; cell++) {
            for (int corner = 0; corner < 2; corner++) {
                int vertex = corners[cell * size + corner];
                for (int k = cornersAtVertex.start(vertex), end = cornersAtVertex.end(vertex); k < end; k++) {
                    int other = dimension == 2 ? places[k] / 3 : places[k] / 4;
                    int apart = cornersApart(cell * size, other * size);
                    if (Integer.bitCount(apart) == 1 && (corner == 0 || apart == 1)) {
                        setOpposite(cell * size + Integer.numberOfTrailingZeros(apart), other);
                    }
                }
            }
        }
    }

    /** A bit for each corner of one cell that another lacks. In 2D the last corner is compared twice. */
    private int cornersApart(int place, int otherPlace) {
        int a = corners[otherPlace];
        int b = corners[otherPlace + 1];
        int c = corners[otherPlace + 2];
        int d = corners[otherPlace + dimension];
        int apart = 0;
        for (int k = 0; k <= dimension; k++) {
            int vertex = corners[place + k];
            // The sign bit of x - 1 is set only for x = 0.
            apart |= (~((vertex ^ a) - 1 | (vertex ^ b) - 1 | (vertex ^ c) - 1 | (vertex ^ d) - 1) >>> 31) << k;
        }
        return apart;
    }

    private void setOpposite(int facet, int other) {
        if (opposite[facet] >= 0) {
            throw new InputException("the mesh is not a manifold: three or more cells share a facet at "
                    + Text.point(point(facetVertices(facet)[0]))
                    + ". In Gmsh, join overlapping parts with BooleanFragments and Coherence");
        }
        opposite[facet] = other;
    }
}
