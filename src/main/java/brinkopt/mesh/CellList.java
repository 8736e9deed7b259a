package brinkopt.mesh;

import brinkopt.error.ResourceException;
import brinkopt.runtime.DoubleList;
import brinkopt.runtime.IntList;
import brinkopt.runtime.LongIntMap;
import brinkopt.sparse.Incidence;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The cells of a mesh in the making, each with its labels and the cell that it came from. */
final class CellList {
    final int dimension;
    final IntList corners = new IntList();
    final IntList facetLabels = new IntList();
    final IntList cellLabels = new IntList();
    final IntList parents = new IntList();

    private final DoubleList coordinates;
    private final LongIntMap midpoints = new LongIntMap();

    CellList(int dimension, double[] coordinates) {
        this.dimension = dimension;
        this.coordinates = new DoubleList(coordinates);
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
        int size = dimension + 1;
        int[] newCorners = new int[corners.size()];
        int[] newFacetLabels = new int[corners.size()];
        for (int place = 0; place < newCorners.length; place++) {
            int old = order[place / size] * size + place % size;
            newCorners[place] = corners.get(old);
            newFacetLabels[place] = facetLabels.get(old);
        }
        Fronts fronts = new Fronts(newCorners, size, coordinates.size() / dimension);
        Arrays.setAll(newCorners, place -> fronts.numbers[newCorners[place]]);
        int[] vertices = fronts.order();
        double[] used = new double[vertices.length * dimension];
        Arrays.setAll(used, k -> coordinates.get(vertices[k / dimension] * dimension + k % dimension));
        int[] labels = Arrays.stream(order).map(cellLabels::get).toArray();
        return new Refined(
                new Mesh(dimension, used, newCorners, labels, newFacetLabels, groups),
                Arrays.stream(order).map(parents::get).toArray());
    }
}
