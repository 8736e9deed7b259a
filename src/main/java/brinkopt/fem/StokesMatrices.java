package brinkopt.fem;

import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.BlockCsr;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.List;

/**
 * The matrices of a mesh that depend neither on data nor on the control.
 *
 * @param pattern of the scalar velocity matrices
 * @param stiffness ν K, with the rows of fixed nodes
 * @param divergence B = -div, with a row for each vertex and the column d node + c for component c
 * @param gradient the transpose of B, without the rows of fixed nodes
 * @param wallDrag 2 ν (|∂Ω| / |Ω|)², the inverse permeability that brakes a flow about as much as the walls do
 */
public record StokesMatrices(
        FlowSpace space,
        double viscosity,
        CellPattern pattern,
        CellPattern pressurePattern,
        Csr stiffness,
        BlockCsr divergence,
        BlockCsr gradient,
        double wallDrag) {

    /** An entry below a unit in the last place of its row's largest is what cancellation left. */
    private static final double ROUNDING = 2e-16;

    public static StokesMatrices assemble(FlowSpace space, double viscosity) {
        CellPattern pattern = new CellPattern(space.cellNodes(), space.nodesPerCell(), space.nodeCount());
        Csr stiffness = pattern.newMatrix();
        Mesh mesh = space.mesh();
        int d = mesh.dimension();
        // A vertex's row of B has d entries for each entry in the stiffness row of the node at that vertex.
        int[] starts = new int[mesh.vertexCount() + 1];
        for (int vertex = 0; vertex < mesh.vertexCount(); vertex++) {
            int node = space.nodeAtVertex(vertex);
            starts[vertex + 1] = d * (stiffness.starts()[node + 1] - stiffness.starts()[node]);
        }
        Csr.accumulate(starts);
        double[] blocks = new double[starts[mesh.vertexCount()]];
        space.cells().scatter(() -> {
            Simplex simplex = new Simplex(mesh);
            double[] local = new double[space.nodesPerCell() * space.nodesPerCell()];
            return cell -> {
                simplex.moveTo(cell);
                cellStiffness(space, simplex, local);
                pattern.add(cell, viscosity * simplex.volume(), local, stiffness.values());
                for (int k = 0; k <= d; k++) {
                    int shift = starts[mesh.vertex(cell, k)] - d * stiffness.starts()[space.node(cell, k)];
                    addDivergence(space, simplex, pattern, cell, k, blocks, shift);
                }
            };
        });
        // Dropping and transposing have work for one thread only.
        Parallel.Both<List<BlockCsr>, CellPattern> last = Parallel.both(
                () -> {
                    BlockCsr divergence = withoutZeros(space, stiffness, starts, blocks);
                    return List.of(divergence, divergence.transpose(node -> !space.isFixed(node)));
                },
                () -> new CellPattern(mesh.corners(), d + 1, mesh.vertexCount()));
        return new StokesMatrices(
                space,
                viscosity,
                pattern,
                last.second(),
                stiffness,
                last.first().get(0),
                last.first().get(1),
                wallDrag(space.whole(), viscosity));
    }

    /** (p, q) / ν. */
    public Csr pressureMass() {
        int size = space.dimension() + 1;
        Csr mass = pressurePattern.newMatrix();
        double[] local = new double[size * size];
        Arrays.setAll(local, k -> (k / size == k % size ? 2.0 : 1.0) / (size * (size + 1)));
        space.cells()
                .scatter(() -> cell -> pressurePattern.add(cell, space.volume(cell) / viscosity, local, mass.values()));
        return mass;
    }

    private static void cellStiffness(FlowSpace space, Simplex simplex, double[] local) {
        int[][] edges = Simplex.edges(space.dimension());
        Arrays.fill(local, 0);
        for (int e = 0; e < edges.length; e++) {
            double metric = simplex.metric(edges[e][0], edges[e][1]);
            Kernels.PLAIN.axpy(metric, space.reference().stiffness()[e], 0, local, 0, local.length);
        }
    }

    private static void addDivergence(
            FlowSpace space, Simplex simplex, CellPattern pattern, int cell, int corner, double[] blocks, int shift) {
        int d = space.dimension();
        int n = space.nodesPerCell();
        for (int j = 0; j < n; j++) {
            int at = shift + d * pattern.place(cell, corner, j);
            for (int a = 0; a <= d; a++) {
                double factor = simplex.volume() * space.reference().divergence()[a][corner * n + j];
                for (int c = 0; factor != 0 && c < d; c++) {
                    blocks[at + c] -= factor * simplex.gradient(a, c);
                }
            }
        }
    }

    /** Drops the blocks that cancel between cells, up to rounding: with Taylor-Hood in 2D a third of them. */
    private static BlockCsr withoutZeros(FlowSpace space, Csr stiffness, int[] starts, double[] blocks) {
        int d = space.dimension();
        int vertices = starts.length - 1;
        Csr kept = new Csr(vertices, space.nodeCount(), new int[vertices + 1], new int[blocks.length / d], blocks);
        for (int vertex = 0; vertex < vertices; vertex++) {
            int place = stiffness.starts()[space.nodeAtVertex(vertex)];
            kept.starts()[vertex + 1] =
                    moveUp(d, starts[vertex], starts[vertex + 1], stiffness.indices(), place, kept, vertex);
        }
        return new BlockCsr(kept, d, false);
    }

    /** Appends a row's blocks to those that were kept, in the same array. Returns how many there are then. */
    private static int moveUp(int d, int from, int to, int[] nodes, int firstNode, Csr kept, int row) {
        double[] values = kept.values();
        double largest = 0;
        for (int k = from; k < to; k++) {
            largest = Math.abs(values[k]) > largest ? Math.abs(values[k]) : largest;
        }
        int count = kept.starts()[row];
        for (int k = from, place = firstNode; k < to; place++) {
            double size = 0;
            for (int c = 0; c < d; c++, k++) {
                values[count * d + c] = Math.abs(values[k]) > ROUNDING * largest ? values[k] : 0;
                size += Math.abs(values[count * d + c]);
            }
            kept.indices()[count] = nodes[place];
            count += size > 0 ? 1 : 0;
        }
        return count;
    }

    private static double wallDrag(FlowSpace space, double viscosity) {
        Simplex simplex = new Simplex(space.mesh());
        int size = space.dimension() + 1;
        double boundary = 0;
        for (int facet : space.mesh().boundaryFacets()) {
            boundary += simplex.moveTo(facet / size).facetMeasure(facet % size);
        }
        return 2 * viscosity * Math.pow(boundary / space.measure(), 2);
    }
}
