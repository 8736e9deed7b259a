package brinkopt.fem;

import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.RowWriter;
import java.util.Arrays;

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
        Csr divergence,
        Csr gradient,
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
        Csr divergence = withoutZeros(space, stiffness, starts, blocks);
        // A transpose has work for one thread only.
        Parallel.Both<Csr, CellPattern> last = Parallel.both(
                () -> divergence.transpose(column -> !space.isFixed(column / d)),
                () -> new CellPattern(mesh.corners(), d + 1, mesh.vertexCount()));
        return new StokesMatrices(
                space,
                viscosity,
                pattern,
                last.second(),
                stiffness,
                divergence,
                last.first(),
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

    /** Drops the entries that cancel between cells, up to rounding: a third or more of them. */
    private static Csr withoutZeros(FlowSpace space, Csr stiffness, int[] starts, double[] blocks) {
        int d = space.dimension();
        return RowWriter.build(starts.length - 1, space.nodeCount() * d, (vertex, row) -> {
            double largest = 0;
            for (int k = starts[vertex]; k < starts[vertex + 1]; k++) {
                largest = Math.abs(blocks[k]) > largest ? Math.abs(blocks[k]) : largest;
            }
            int place = stiffness.starts()[space.nodeAtVertex(vertex)];
            for (int k = starts[vertex]; k < starts[vertex + 1]; place++) {
                for (int c = 0; c < d; c++, k++) {
                    if (Math.abs(blocks[k]) > ROUNDING * largest) {
                        row.put(stiffness.indices()[place] * d + c, blocks[k]);
                    }
                }
            }
        });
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
