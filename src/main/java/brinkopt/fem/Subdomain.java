package brinkopt.fem;

import brinkopt.linalg.Team;
import brinkopt.mesh.Mesh;
import brinkopt.runtime.Memory;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The part of a space that one process works on: its own cells, and as ghosts those that share a vertex with them. A
 * node belongs to the first process that owns a cell at it. So all cells at that node are here, and its rows can be
 * assembled without a message.
 */
public final class Subdomain {
    final FlowSpace whole;
    final Halos halos;

    /** What the whole space calls each of these. The cells and the vertices keep their order. */
    final int[] cells;

    final int[] vertices;
    final int[] nodes;

    /** The process of each cell of the whole. */
    private final int[] owners;

    private Subdomain(Team team, FlowSpace whole, int[] owners, int[] cells, int[] vertices, int[] cellNodes) {
        this.whole = whole;
        this.owners = owners;
        this.cells = cells;
        this.vertices = vertices;
        int n = whole.nodesPerCell();
        nodes = new int[Arrays.stream(cellNodes).max().orElseThrow() + 1];
        int[] firstOwner = new int[nodes.length];
        Arrays.fill(firstOwner, Integer.MAX_VALUE);
        for (int place = 0; place < cellNodes.length; place++) {
            nodes[cellNodes[place]] = whole.node(cells[place / n], place % n);
            firstOwner[cellNodes[place]] = Math.min(firstOwner[cellNodes[place]], owners[cells[place / n]]);
        }
        BitSet owned = new BitSet();
        IntStream.range(0, nodes.length)
                .filter(node -> firstOwner[node] == team.rank())
                .forEach(node -> owned.set(nodes[node]));
        halos = new Halos(
                team,
                team.halo(whole.nodeCount(), nodes, node -> owned.get(nodes[node])),
                team.halo(
                        whole.mesh().vertexCount(),
                        vertices,
                        vertex -> owned.get(whole.nodeAtVertex(vertices[vertex]))),
                team.halo(owners.length, cells, cell -> owners[cells[cell]] == team.rank()));
    }

    /** The space of this process. Alone, that is the whole. */
    public static FlowSpace of(FlowSpace whole, Team team) {
        return of(List.of(whole), team).get(0);
    }

    /** The same for several spaces on one mesh, which is cut alike for all. */
    public static List<FlowSpace> of(List<FlowSpace> wholes, Team team) {
        if (team.equals(Team.ALONE)) {
            return wholes;
        }
        Mesh mesh = wholes.get(0).mesh();
        int corners = mesh.dimension() + 1;
        int[] owners = team.partition(
                mesh.cellCount(),
                cell -> IntStream.range(0, corners)
                        .map(corner -> mesh.neighbour(cell, corner))
                        .filter(other -> other >= 0)
                        .toArray());
        BitSet touched =
                verticesOf(mesh, IntStream.range(0, owners.length).filter(cell -> owners[cell] == team.rank()));
        // A process with no cell of its own gets a ghost, so that none of its arrays is empty.
        int[] cells = touched.isEmpty()
                ? new int[1]
                : IntStream.range(0, owners.length)
                        .filter(cell -> touches(mesh, cell, touched))
                        .toArray();
        int[] vertices = verticesOf(mesh, Arrays.stream(cells)).stream().toArray();
        Mesh own = cutOut(mesh, cells, vertices);
        return wholes.stream()
                .map(whole -> new FlowSpace(
                        own,
                        whole.discretization(),
                        whole.sides(),
                        cellNodes -> new Subdomain(team, whole, owners, cells, vertices, cellNodes)))
                .toList();
    }

    private static boolean touches(Mesh mesh, int cell, BitSet vertices) {
        for (int corner = 0; corner <= mesh.dimension(); corner++) {
            if (vertices.get(mesh.vertex(cell, corner))) {
                return true;
            }
        }
        return false;
    }

    private static BitSet verticesOf(Mesh mesh, IntStream cells) {
        BitSet vertices = new BitSet();
        cells.forEach(cell -> {
            for (int corner = 0; corner <= mesh.dimension(); corner++) {
                vertices.set(mesh.vertex(cell, corner));
            }
        });
        return vertices;
    }

    /** Facets inside the whole get a label of no group, so that no condition applies where they are cut. */
    private static Mesh cutOut(Mesh mesh, int[] cells, int[] vertices) {
        int d = mesh.dimension();
        int inner = mesh.groups().numbersOfLabel().size();
        double[] coordinates = new double[d * vertices.length];
        int[] corners = new int[(d + 1) * cells.length];
        int[] facets = new int[corners.length];
        Arrays.setAll(coordinates, k -> mesh.coordinate(vertices[k / d], k % d));
        Arrays.setAll(corners, k -> Arrays.binarySearch(vertices, mesh.vertex(cells[k / (d + 1)], k % (d + 1))));
        Arrays.setAll(
                facets,
                k -> mesh.neighbour(cells[k / (d + 1)], k % (d + 1)) < 0
                        ? mesh.facetLabel(cells[k / (d + 1)], k % (d + 1))
                        : inner);
        return new Mesh(
                d,
                coordinates,
                corners,
                Arrays.stream(cells).map(mesh::cellLabel).toArray(),
                facets,
                mesh.groups());
    }

    /** The cell here for one of the whole, or a negative number. */
    public int cell(int ofWhole) {
        return Arrays.binarySearch(cells, ofWhole);
    }

    public boolean owns(int cellOfWhole) {
        return owners[cellOfWhole] == halos.team().rank();
    }

    /** The place in a vector of the whole space of a place here, for the fields of this layout. */
    public int place(FlowLayout layout, int place) {
        int pressure = place - layout.velocitySize();
        return pressure < 0
                ? nodes[place / layout.width()] * layout.width() + place % layout.width()
                : whole.nodeCount() * layout.width()
                        + vertices[pressure / layout.fields()] * layout.fields()
                        + pressure % layout.fields();
    }

    public boolean owns(FlowLayout layout, int place) {
        int pressure = place - layout.velocitySize();
        return pressure < 0
                ? halos.nodes().owns(place / layout.width())
                : halos.vertices().owns(pressure / layout.fields());
    }

    private FlowLayout layout() {
        return new FlowLayout(2, whole.dimension(), nodes.length, vertices.length);
    }

    /** This part of a flow of the whole. */
    public double[] flowOf(double[] all) {
        FlowLayout layout = layout();
        return IntStream.range(0, layout.size())
                .mapToDouble(k -> all[place(layout, k)])
                .toArray();
    }

    /** The same for any number of values on each cell. */
    public double[] cellsOf(double[] all) {
        int n = all.length / owners.length;
        return IntStream.range(0, n * cells.length)
                .mapToDouble(k -> all[cells[k / n] * n + k % n])
                .toArray();
    }

    /** The same for one value at each vertex. */
    public double[] verticesOf(double[] all) {
        return Arrays.stream(vertices).mapToDouble(vertex -> all[vertex]).toArray();
    }

    /** The flow of the whole, from the parts of all processes. */
    public double[] gatherFlow(double[] part) {
        FlowLayout layout = layout();
        double[] all = new double[whole.size()];
        IntStream.range(0, part.length).filter(k -> owns(layout, k)).forEach(k -> all[place(layout, k)] = part[k]);
        halos.team().sum(all);
        return all;
    }

    public double[] gatherCells(double[] part) {
        int n = part.length / cells.length;
        double[] all = new double[Memory.arrayLength((long) n * owners.length)];
        IntStream.range(0, cells.length)
                .filter(halos.cells()::owns)
                .forEach(cell -> System.arraycopy(part, cell * n, all, cells[cell] * n, n));
        halos.team().sum(all);
        return all;
    }
}
