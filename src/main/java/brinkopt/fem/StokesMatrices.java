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

    public static StokesMatrices assemble(FlowSpace space, double viscosity) {
        CellPattern pattern = new CellPattern(space.cellNodes(), space.nodesPerCell(), space.nodeCount());
        // The first touch of new memory takes long, and is the work of whoever asks for it.
        Parallel.Both<Csr, DivergenceAssembler> empty =
                Parallel.both(pattern::newMatrix, () -> new DivergenceAssembler(space, pattern));
        Csr stiffness = empty.first();
        DivergenceAssembler assembler = empty.second();
        Mesh mesh = space.mesh();
        space.cells().scatter(() -> {
            Simplex simplex = new Simplex(mesh);
            double[] local = new double[space.nodesPerCell() * space.nodesPerCell()];
            return cell -> {
                simplex.moveTo(cell);
                cellStiffness(space, simplex, local);
                pattern.add(cell, viscosity * simplex.volume(), local, stiffness.values());
                assembler.add(cell, simplex);
            };
        });
        // Dropping and transposing have work for one thread only.
        Parallel.Both<List<BlockCsr>, CellPattern> last = Parallel.both(
                () -> {
                    BlockCsr divergence = assembler.matrix();
                    return List.of(divergence, divergence.transpose(node -> !space.isFixed(node)));
                },
                () -> new CellPattern(mesh.corners(), mesh.dimension() + 1, mesh.vertexCount()));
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
            Kernels.FASTEST.axpy(metric, space.reference().stiffness()[e], 0, local, 0, local.length);
        }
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
