package brinkopt.fem;

import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.Parallel;
import brinkopt.sparse.BlockCsr;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * The matrices of a mesh that depend neither on data nor on the control.
 *
 * @param pattern of the scalar velocity matrices
 * @param stiffness ν K, with the rows of fixed nodes
 * @param divergence B = -div, with a row for each vertex and the column d node + c for component c
 * @param gradient the transpose of B, without the rows of fixed nodes
 * @param wallDrag 2 ν (|∂Ω| / |Ω|)² plus the plates' drag: the inverse permeability that brakes a flow about as much as
 *     all walls do
 * @param plateDrag that of the plates around a shallow flow, which no matrix here holds
 */
public record StokesMatrices(
        FlowSpace space,
        double viscosity,
        CellPattern pattern,
        CellPattern pressurePattern,
        Csr stiffness,
        BlockCsr divergence,
        BlockCsr gradient,
        double wallDrag,
        double plateDrag) {

    /** 1/r is no polynomial. With this degree the rule's error is far below the elements'. */
    private static final int HOOP_DEGREE = 9;

    public static StokesMatrices assemble(FlowSpace space, double viscosity, double plateDrag) {
        Mesh mesh = space.mesh();
        // A pattern has work for one thread only.
        Parallel.Both<CellPattern, CellPattern> patterns = Parallel.both(
                () -> new CellPattern(space.cellNodes(), space.nodesPerCell(), space.nodeCount()),
                () -> new CellPattern(mesh.corners(), mesh.dimension() + 1, mesh.vertexCount()));
        CellPattern pattern = patterns.first();
        // The first touch of new memory takes long, and is the work of whoever asks for it.
        Parallel.Both<Csr, DivergenceAssembler> empty =
                Parallel.both(pattern::newMatrix, () -> new DivergenceAssembler(space, pattern));
        Csr stiffness = empty.first();
        DivergenceAssembler assembler = empty.second();
        space.cells().scatter(() -> {
            Simplex simplex = new Simplex(mesh);
            double[] local = new double[space.nodesPerCell() * space.nodesPerCell()];
            return cell -> {
                simplex.moveTo(cell);
                cellStiffness(space, cell, simplex, local);
                pattern.add(cell, viscosity * space.volume(cell), local, stiffness.values());
                assembler.add(cell, simplex);
            };
        });
        BlockCsr divergence = assembler.matrix();
        return new StokesMatrices(
                space,
                viscosity,
                pattern,
                patterns.second(),
                stiffness,
                divergence,
                divergence.transpose(node -> !space.isFixed(node)),
                wallDrag(space.whole(), viscosity) + plateDrag,
                plateDrag);
    }

    /**
     * ν (y_r / r, v_r / r) about an axis, on the components of the nodes. The rows of other nodes than these are empty.
     */
    public Csr hoop(IntPredicate nodes) {
        Tabulation basis = Tabulation.of(space.element(), 2, HOOP_DEGREE);
        Csr scalar = pattern.newMatrix();
        space.cells().scatter(() -> {
            Simplex simplex = new Simplex(space.mesh());
            double[][] points = new double[2][basis.rule().size()];
            double[] radii = points[FlowSpace.RADIAL];
            double[] local = new double[space.nodesPerCell() * space.nodesPerCell()];
            return cell -> {
                basis.rule().map(simplex.moveTo(cell), points);
                for (int q = 0; q < radii.length; q++) {
                    radii[q] = 1 / radii[q];
                }
                basis.mass(radii, 0, local);
                pattern.add(cell, 2 * Math.PI * viscosity * simplex.volume(), local, scalar.values());
            };
        });
        return RowBuilder.build(2 * scalar.rows(), 2 * scalar.rows(), (i, row) -> {
            boolean used = i % 2 == FlowSpace.RADIAL && nodes.test(i / 2);
            for (int k = scalar.starts()[i / 2]; used && k < scalar.starts()[i / 2 + 1]; k++) {
                row.add(2 * scalar.indices()[k] + FlowSpace.RADIAL, scalar.values()[k]);
            }
        });
    }

    /** (p, q) / ν. About an axis a cell has the radius of its centroid throughout. */
    public Csr pressureMass() {
        int size = space.dimension() + 1;
        Csr mass = pressurePattern.newMatrix();
        double[] local = new double[size * size];
        Arrays.setAll(local, k -> (k / size == k % size ? 2.0 : 1.0) / (size * (size + 1)));
        space.cells()
                .scatter(() -> cell -> pressurePattern.add(cell, space.volume(cell) / viscosity, local, mass.values()));
        return mass;
    }

    private static void cellStiffness(FlowSpace space, int cell, Simplex simplex, double[] local) {
        int[][] edges = Simplex.edges(space.dimension());
        List<ReferenceMatrices> tables = space.means().tables();
        Arrays.fill(local, 0);
        for (int e = 0; e < edges.length; e++) {
            double metric = simplex.metric(edges[e][0], edges[e][1]);
            for (int m = 0; m < tables.size(); m++) {
                Kernels.FASTEST.axpy(
                        metric * space.means().share(cell, m), tables.get(m).stiffness()[e], 0, local, 0, local.length);
            }
        }
    }

    private static double wallDrag(FlowSpace space, double viscosity) {
        Simplex simplex = new Simplex(space.mesh());
        int size = space.dimension() + 1;
        double boundary = 0;
        for (int facet : space.mesh().boundaryFacets()) {
            boundary += space.facetMeasure(simplex.moveTo(facet / size), facet % size);
        }
        return 2 * viscosity * Math.pow(boundary / space.measure(), 2);
    }
}
