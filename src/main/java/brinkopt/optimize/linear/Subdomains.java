package brinkopt.optimize.linear;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Transfer;
import brinkopt.mesh.Box;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.IntList;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Incidence;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Cuts a mesh into compact parts by coordinate bisection, and lets them overlap. */
final class Subdomains {
    /** The places in a flow vector of a part's unknowns, in rising order, and those of them that it owns. */
    record Subdomain(int[] places, BitSet owned) {}

    private Subdomains() {}

    /** Each has the pressures up to so many layers of cells beyond its own vertices, and the velocities around them. */
    static List<Subdomain> of(FlowSpace space, int count, int layers) {
        Mesh mesh = space.mesh();
        int[] partOfVertex = new int[mesh.vertexCount()];
        bisect(mesh, IntStream.range(0, mesh.vertexCount()).toArray(), 0, count, partOfVertex);
        int[] partOfNode = Arrays.stream(Transfer.placeOfEachNode(space))
                .map(place -> {
                    int i = place % space.nodesPerCell();
                    return partOfVertex[
                            mesh.vertex(
                                    place / space.nodesPerCell(),
                                    i <= mesh.dimension()
                                            ? i
                                            : Simplex.edges(mesh.dimension())[i - mesh.dimension() - 1][0])];
                })
                .toArray();
        Incidence members = Incidence.of(partOfVertex, count);
        Subdomain[] parts = new Subdomain[count];
        Parallel.ranges(count, 1, (part, end) -> {
            int[] vertices = Arrays.copyOfRange(members.places(), members.start(part), members.end(part));
            for (int layer = 0; layer < layers; layer++) {
                vertices = around(mesh, vertices, mesh.corners(), mesh.dimension() + 1);
            }
            IntList places = new IntList();
            BitSet owned = new BitSet();
            for (int node : around(mesh, vertices, space.cellNodes(), space.nodesPerCell())) {
                for (int slot = 0; !space.isFixed(node) && slot < space.width(); slot++) {
                    owned.set(places.size(), partOfNode[node] == part);
                    places.add(node * space.width() + slot);
                }
            }
            for (int k = 0; k < 2 * vertices.length; k++) {
                owned.set(places.size(), partOfVertex[vertices[k / 2]] == part);
                places.add(space.pressureIndex(vertices[k / 2], k % 2));
            }
            parts[part] = new Subdomain(places.toArray(), owned);
        });
        return List.of(parts);
    }

    /** What a table by cell lists for the cells at these vertices, each once and in rising order. */
    private static int[] around(Mesh mesh, int[] vertices, int[] table, int perCell) {
        Incidence corners = mesh.cornersAtVertex();
        BitSet found = new BitSet();
        for (int vertex : vertices) {
            for (int k = corners.start(vertex); k < corners.end(vertex); k++) {
                int first = corners.places()[k] / (mesh.dimension() + 1) * perCell;
                for (int i = first; i < first + perCell; i++) {
                    found.set(table[i]);
                }
            }
        }
        return found.stream().toArray();
    }

    private static void bisect(Mesh mesh, int[] vertices, int first, int count, int[] partOfVertex) {
        if (count == 1) {
            Arrays.stream(vertices).forEach(vertex -> partOfVertex[vertex] = first);
            return;
        }
        Box box = Box.around(
                mesh.dimension(),
                Arrays.stream(vertices)
                        .mapToObj(mesh::point)
                        .flatMapToDouble(Arrays::stream)
                        .toArray());
        int axis = IntStream.range(0, mesh.dimension())
                .filter(a -> box.side(a) >= 0.999 * box.longestSide())
                .findFirst()
                .orElseThrow();
        int[] sorted = Arrays.stream(vertices)
                .boxed()
                .sorted(Comparator.comparingDouble(v -> mesh.coordinate(v, axis)))
                .mapToInt(v -> v)
                .toArray();
        int cut = (int) ((long) sorted.length * (count / 2) / count);
        bisect(mesh, Arrays.copyOf(sorted, cut), first, count / 2, partOfVertex);
        bisect(
                mesh,
                Arrays.copyOfRange(sorted, cut, sorted.length),
                first + count / 2,
                count - count / 2,
                partOfVertex);
    }
}
