package brinkopt.mesh;

import brinkopt.sparse.Incidence;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/** Cuts a mesh with a plane, or in 2D with a line. */
public final class PlaneCut {
    /** A segment or a triangle in a cell, by the barycentric coordinates of its corners. */
    public record Piece(int cell, List<double[]> corners) {}

    /** A vertex within this share of the mesh's size lies on the plane. */
    private static final double ON_PLANE = 1e-10;

    private PlaneCut() {}

    /** The connected part that holds a point of the plane. It is empty if the point is not in the mesh. */
    public static List<Piece> of(Mesh mesh, double[] point, double[] normal) {
        int home = new Locator(mesh).new Search().find(point);
        double tolerance = ON_PLANE * Box.around(mesh).longestSide();
        double[] heights = new double[mesh.vertexCount()];
        Arrays.setAll(
                heights,
                vertex -> Turns.along(normal, mesh.coordinates(), vertex * mesh.dimension())
                        - Turns.along(normal, point, 0));
        Arrays.setAll(heights, vertex -> Math.abs(heights[vertex]) < tolerance ? 0 : heights[vertex]);
        // A plane along facets cuts the cells on one side of it, and on the boundary only one side has any.
        List<Piece> above = home < 0 ? List.of() : from(mesh, home, heights);
        return home < 0 || !above.isEmpty()
                ? above
                : from(mesh, home, Arrays.stream(heights).map(height -> -height).toArray());
    }

    private static List<Piece> from(Mesh mesh, int home, double[] heights) {
        List<Piece> pieces = new ArrayList<>();
        Incidence corners = mesh.cornersAtVertex();
        int size = mesh.dimension() + 1;
        BitSet seen = new BitSet();
        Deque<Integer> open = new ArrayDeque<>(List.of(home));
        seen.set(home);
        while (!open.isEmpty()) {
            int cell = open.remove();
            int here = cell;
            boolean cut = cut(mesh, cell, heights, pieces);
            for (int k = 0; k < size && (cut || cell == home); k++) {
                int vertex = mesh.vertex(cell, k);
                for (int at = corners.start(vertex); heights[vertex] <= 0 && at < corners.end(vertex); at++) {
                    int other = corners.places()[at] / size;
                    // Two pieces meet where the plane passes through a vertex, or crosses an edge, that both cells
                    // have.
                    if (!seen.get(other)
                            && (heights[vertex] == 0
                                    || IntStream.range(0, size)
                                            .map(j -> mesh.vertex(here, j))
                                            .anyMatch(end -> heights[end] > 0 && mesh.cornerAt(other, end) >= 0))) {
                        seen.set(other);
                        open.add(other);
                    }
                }
            }
        }
        return pieces;
    }

    private static boolean cut(Mesh mesh, int cell, double[] heights, List<Piece> pieces) {
        int d = mesh.dimension();
        List<double[]> crossings = new ArrayList<>();
        for (int pair = 0; pair < (d + 1) * (d + 1); pair++) {
            double upper = heights[mesh.vertex(cell, pair / (d + 1))];
            double lower = heights[mesh.vertex(cell, pair % (d + 1))];
            if (upper > 0 && lower <= 0) {
                double[] at = new double[d + 1];
                at[pair % (d + 1)] = upper / (upper - lower);
                at[pair / (d + 1)] = -lower / (upper - lower);
                crossings.add(at);
            }
        }
        // Of a quadrangle's four, the second and the third are a diagonal.
        for (int first = 0; first + d <= crossings.size(); first++) {
            pieces.add(new Piece(cell, crossings.subList(first, first + d)));
        }
        return !crossings.isEmpty();
    }

    /** Of a segment in the plane, or of a triangle in space. */
    public static double measure(List<double[]> corners) {
        double[][] edges = corners.stream()
                .skip(1)
                .map(corner -> IntStream.range(0, corner.length)
                        .mapToDouble(axis -> corner[axis] - corners.get(0)[axis])
                        .toArray())
                .toArray(double[][]::new);
        double square = Turns.along(edges[0], edges[0], 0);
        return edges.length == 1
                ? Math.sqrt(square)
                : Math.sqrt(Math.max(
                                0,
                                square * Turns.along(edges[1], edges[1], 0)
                                        - Math.pow(Turns.along(edges[0], edges[1], 0), 2)))
                        / 2;
    }
}
