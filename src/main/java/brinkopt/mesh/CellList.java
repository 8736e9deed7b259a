package brinkopt.mesh;

import brinkopt.error.ResourceException;
import brinkopt.runtime.DoubleList;
import brinkopt.runtime.IntList;
import brinkopt.runtime.LongIntMap;
import brinkopt.sparse.Incidence;
import java.util.stream.IntStream;

/** The cells of a mesh in the making, each with its labels and the cell that it came from. */
final class CellList {
    final int dimension;
    final IntList corners;
    final IntList facetLabels;
    final IntList cellLabels;
    final IntList parents;

    private final DoubleList coordinates;
    private final LongIntMap midpoints = new LongIntMap();

    CellList(int dimension, double[] coordinates) {
        this(dimension, coordinates, new int[0], new int[0], new int[0]);
    }

    /** With all cells of a mesh, unchanged. */
    CellList(Mesh mesh) {
        this(mesh.dimension(), mesh.coordinates(), mesh.corners(), mesh.facetLabels(), mesh.cellLabels());
    }

    private CellList(int dimension, double[] coordinates, int[] corners, int[] facetLabels, int[] cellLabels) {
        this.dimension = dimension;
        this.coordinates = new DoubleList(coordinates);
        this.corners = new IntList(corners);
        this.facetLabels = new IntList(facetLabels);
        this.cellLabels = new IntList(cellLabels);
        parents = new IntList(IntStream.range(0, cellLabels.length).toArray());
    }

    int size() {
        return parents.size();
    }

    /** Adds the cell whose vertices and facet labels start at {@code at}. */
    void add(int[] vertices, int[] labels, int at, int label, int parent) {
        if (size() == Mesh.MAX_CELLS) {
            throw new ResourceException("the next mesh would have more than the limit of " + Mesh.MAX_CELLS + " cells");
        }
        for (int k = 0; k <= dimension; k++) {
            corners.add(vertices[at + k]);
            facetLabels.add(labels[at + k]);
        }
        cellLabels.add(label);
        parents.add(parent);
    }

    void addUnchanged(Mesh mesh, int cell) {
        add(mesh.corners(), mesh.facetLabels(), cell * (dimension + 1), mesh.cellLabel(cell), cell);
    }

    int addVertex(double[] point) {
        for (double coordinate : point) {
            coordinates.add(coordinate);
        }
        return coordinates.size() / dimension - 1;
    }

    boolean isSplit(int a, int b) {
        return midpoints.get(LongIntMap.pair(a, b)) != LongIntMap.ABSENT;
    }

    /** The vertex halfway between two others, made at the first call. */
    int midpoint(int a, int b) {
        int vertex = a == b ? a : midpoints.get(LongIntMap.pair(a, b));
        if (vertex == LongIntMap.ABSENT) {
            double[] point = new double[dimension];
            for (int axis = 0; axis < dimension; axis++) {
                point[axis] = 0.5 * (coordinates.get(a * dimension + axis) + coordinates.get(b * dimension + axis));
            }
            vertex = addVertex(point);
            midpoints.put(LongIntMap.pair(a, b), vertex);
        }
        return vertex;
    }

    double squaredDistance(int a, int b) {
        double sum = 0;
        for (int axis = 0; axis < dimension; axis++) {
            double difference = coordinates.get(a * dimension + axis) - coordinates.get(b * dimension + axis);
            sum += difference * difference;
        }
        return sum;
    }

    /** The mesh, with children in the order of their parents and vertices front by front. */
    Refined finish(Groups groups, int parentCount) {
        return finish(groups, Incidence.of(parents.toArray(), parentCount).places());
    }

    /** The same with the cells in the order in which they were added. */
    Refined finish(Groups groups) {
        return finish(groups, IntStream.range(0, size()).toArray());
    }

    private Refined finish(Groups groups, int[] order) {
        int[] newCorners = corners.rows(order, dimension + 1);
        Fronts fronts = new Fronts(newCorners, dimension + 1, coordinates.size() / dimension);
        fronts.renumber(newCorners);
        Mesh mesh = new Mesh(
                dimension,
                points(fronts.order()),
                newCorners,
                cellLabels.rows(order, 1),
                facetLabels.rows(order, dimension + 1),
                groups);
        return new Refined(mesh, parents.rows(order, 1));
    }

    private double[] points(int[] vertices) {
        double[] points = new double[vertices.length * dimension];
        for (int axis = 0; axis < dimension; axis++) {
            for (int k = 0; k < vertices.length; k++) {
                points[k * dimension + axis] = coordinates.get(vertices[k] * dimension + axis);
            }
        }
        return points;
    }
}
