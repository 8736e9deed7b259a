package brinkopt.mesh;

import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Refinements that need no closure: of every cell into 2^d, and of some cells at their centroids. */
public final class Subdivision {
    // A child is a list of vertices, and the digits ab stand for the midpoint of the corners a and b.
    private static final int[][] SIMILAR_TRIANGLES = children("00 01 02", "01 11 12", "02 12 22", "01 12 02");
    private static final int[][] AROUND_RIGHT_ANGLE_AT_0 = children("00 01 12", "01 11 12", "00 12 02", "02 12 22");
    /** Bey's order, in which cubes of six tetrahedra stay such cubes. The octahedron is cut along 02-13. */
    private static final int[][] TETRAHEDRA = children(
            "00 01 02 03",
            "01 11 12 13",
            "02 12 22 23",
            "03 13 23 33",
            "01 02 03 13",
            "01 02 12 13",
            "02 03 13 23",
            "02 12 13 23");

    private static final int[][] TRIANGLE_ORDERS = {{0, 1, 2}, {1, 2, 0}, {2, 0, 1}};
    private static final int[][] TETRAHEDRON_ORDERS = {{0, 1, 2, 3}, {0, 1, 3, 2}, {0, 2, 1, 3}};

    /** Lengths and angles this close are equal but for rounding. */
    private static final double TIE = 1e-9;

    private Subdivision() {}

    /** Halves every edge. A built-in mesh with n cells a unit length becomes the one with 2n. */
    public static Refined uniform(Mesh mesh) {
        int size = mesh.dimension() + 1;
        CellList cells = new CellList(mesh.dimension(), mesh.coordinates());
        int[] vertices = new int[size];
        int[] labels = new int[size];
        for (int cell = 0; cell < mesh.cellCount(); cell++) {
            int[] rightAngle = size == 3 ? rightAngleFirst(mesh, cell, cells) : null;
            int[] order = size == 4
                    ? shortestDiagonal(mesh, cell, cells)
                    : rightAngle == null ? TRIANGLE_ORDERS[0] : rightAngle;
            for (int[] child :
                    size == 4 ? TETRAHEDRA : rightAngle == null ? SIMILAR_TRIANGLES : AROUND_RIGHT_ANGLE_AT_0) {
                for (int k = 0; k < size; k++) {
                    vertices[k] = cells.midpoint(
                            mesh.vertex(cell, order[child[k] / 10]), mesh.vertex(cell, order[child[k] % 10]));
                    int facet = facetAround(child, k);
                    labels[k] = facet < size ? mesh.facetLabel(cell, order[facet]) : 0;
                }
                cells.add(vertices, labels, 0, mesh.cellLabel(cell), cell);
            }
        }
        return cells.finish(mesh.groups());
    }

    /** Cuts each marked cell into d + 1 around a new vertex at its centroid. */
    public static Refined atCentroids(Mesh mesh, BitSet marked) {
        int size = mesh.dimension() + 1;
        CellList cells = new CellList(mesh.dimension(), mesh.coordinates());
        Simplex simplex = new Simplex(mesh);
        for (int cell = 0; cell < mesh.cellCount(); cell++) {
            if (!marked.get(cell)) {
                cells.addUnchanged(mesh, cell);
                continue;
            }
            int centroid = cells.addVertex(simplex.moveTo(cell).centroid());
            for (int k = 0; k < size; k++) {
                int[] vertices = Arrays.copyOfRange(mesh.corners(), cell * size, (cell + 1) * size);
                int[] labels = new int[size];
                vertices[k] = centroid;
                labels[k] = mesh.facetLabel(cell, k);
                cells.add(vertices, labels, 0, mesh.cellLabel(cell), cell);
            }
        }
        return cells.finish(mesh.groups());
    }

    /** The parent's facet in which a child's facet lies: the first corner that none of its vertices involves. */
    private static int facetAround(int[] child, int opposite) {
        int involved = 0;
        for (int k = 0; k < child.length; k++) {
            involved |= k == opposite ? 0 : (1 << (child[k] / 10)) | (1 << (child[k] % 10));
        }
        return Integer.numberOfTrailingZeros(~involved);
    }

    private static int @Nullable [] rightAngleFirst(Mesh mesh, int cell, CellList cells) {
        for (int[] order : TRIANGLE_ORDERS) {
            int a = mesh.vertex(cell, order[0]);
            int b = mesh.vertex(cell, order[1]);
            int c = mesh.vertex(cell, order[2]);
            double legs = cells.squaredDistance(a, b) + cells.squaredDistance(a, c);
            if (Math.abs(legs - cells.squaredDistance(b, c)) < TIE * legs) {
                return order;
            }
        }
        return null;
    }

    private static int[] shortestDiagonal(Mesh mesh, int cell, CellList cells) {
        int[] best = TETRAHEDRON_ORDERS[0];
        double shortest = Double.POSITIVE_INFINITY;
        for (int[] order : TETRAHEDRON_ORDERS) {
            double length = cells.squaredDistance(
                    cells.midpoint(mesh.vertex(cell, order[0]), mesh.vertex(cell, order[2])),
                    cells.midpoint(mesh.vertex(cell, order[1]), mesh.vertex(cell, order[3])));
            if (length < shortest * (1 - TIE)) {
                best = order;
                shortest = length;
            }
        }
        return best;
    }

    private static int[][] children(String... lists) {
        return Arrays.stream(lists)
                .map(list -> Arrays.stream(list.split(" ", -1))
                        .mapToInt(Integer::parseInt)
                        .toArray())
                .toArray(int[][]::new);
    }
}
