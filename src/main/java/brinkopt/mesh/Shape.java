package brinkopt.mesh;

import brinkopt.error.InputException;
import brinkopt.runtime.DoubleList;
import java.util.List;
import java.util.Set;

/** The built-in meshes. Their boundary groups are left and right (x), bottom and top (y), front and back (z). */
public enum Shape {
    /** (0,1)², each small square cut into four by its diagonals. */
    SQUARE(2, 4),
    /** (-1,1)² less [0,1]×[-1,0], cut like the square. It has no named sides. */
    L_SHAPE(2, 12),
    /** (0,1)³, each small cube cut into six around its main diagonal. */
    CUBE(3, 6);

    private static final List<String> SIDES = List.of("left", "right", "bottom", "top", "front", "back");
    static final int[][] AXIS_ORDERS = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};

    private final int dimension;
    private final int cellsAtOne;

    Shape(int dimension, int cellsAtOne) {
        this.dimension = dimension;
        this.cellsAtOne = cellsAtOne;
    }

    /** The mesh with n cells a unit length. */
    public Mesh mesh(int n) {
        if (n < 1 || cellsAtOne * Math.pow(n, dimension) > Mesh.MAX_CELLS) {
            throw new InputException(n + " gives no mesh of 1 to " + Mesh.MAX_CELLS + " cells, which is the limit");
        }
        int first = this == L_SHAPE ? -n : 0;
        int span = n - first;
        double[] coordinates = coordinates(n, first);
        MeshBuilder builder = new MeshBuilder(dimension, coordinates);
        nameSides(builder, dimension);
        int[] strides = {1, span + 1, (span + 1) * (span + 1)};
        for (int box = 0; box < Math.pow(span, dimension); box++) {
            int i = box % span;
            int j = box / span % span;
            int origin = i + j * strides[1] + box / span / span * strides[2];
            if (this == CUBE) {
                for (int[] axes : AXIS_ORDERS) {
                    int second = origin + strides[axes[0]];
                    int third = second + strides[axes[1]];
                    add(builder, coordinates, new int[] {origin, second, third, third + strides[axes[2]]});
                }
            } else if (i + first < 0 || j + first >= 0) {
                int[] ring = {origin, origin + 1, origin + 1 + strides[1], origin + strides[1]};
                for (int k = 0; k < 4; k++) {
                    add(builder, coordinates, new int[] {ring[k], ring[(k + 1) % 4], strides[2] + box});
                }
            }
        }
        return builder.build();
    }

    /** The grid's points with x running fastest, and in 2D the centres of its squares after them. */
    private double[] coordinates(int n, int first) {
        DoubleList coordinates = new DoubleList();
        for (int centres = 0; centres <= 3 - dimension; centres++) {
            int count = n - first + 1 - centres;
            for (int point = 0; point < Math.pow(count, dimension); point++) {
                for (int axis = 0, rest = point; axis < dimension; axis++, rest /= count) {
                    coordinates.add((first + rest % count + 0.5 * centres) / n);
                }
            }
        }
        return coordinates.toArray();
    }

    private void add(MeshBuilder builder, double[] coordinates, int[] cell) {
        builder.add(cell, 0);
        if (this != L_SHAPE) {
            addSides(builder, cell, (vertex, side) -> coordinates[vertex * dimension + side / 2] == side % 2);
        }
    }

    /** Whether a vertex lies on a side. */
    interface Sides {
        boolean holds(int vertex, int side);
    }

    static void nameSides(MeshBuilder builder, int dimension) {
        for (int side = 0; side < 2 * dimension; side++) {
            builder.name(dimension - 1, side + 1, SIDES.get(side));
        }
    }

    static void addSides(MeshBuilder builder, int[] cell, Sides sides) {
        int[] facet = new int[cell.length - 1];
        for (int side = 0; side < 2 * facet.length; side++) {
            int count = 0;
            for (int vertex : cell) {
                if (sides.holds(vertex, side)) {
                    facet[count++] = vertex;
                }
            }
            if (count == facet.length) {
                builder.add(facet.clone(), builder.label(Set.of(side + 1)));
            }
        }
    }
}
