package brinkopt.model.discrete;

import brinkopt.fem.kernels.CellProblem;
import brinkopt.fem.kernels.VariationKernels;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Halo;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.model.statement.Resolution;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.Arrays;

/**
 * α ∫ (a h |∇s| + b s + c s/(s + δ)) for the {@link Resolution#solidity} s of a control that is constant on each cell.
 * The first term gives bodies sharp edges. The second forbids a drag everywhere, which would hardly change the flow but
 * would add to the pressure. The third keeps faint patches out. Newton's method takes it in the primal-dual form of
 * Chan, Golub and Mulet.
 */
final class TotalVariation implements Penalty.Tying {
    /** a and b, in units of a row's variance. They were chosen on solid and porous bodies with 5% noise. */
    private static final double EDGE_WEIGHT = 0.94;

    private static final double BULK_WEIGHT = 0.29;

    /** c and δ. Noise alone raises patches with s of about δ, which gain less than this for each row's volume. */
    private static final double PRICE = 0.2;

    private static final double FAINT = 0.1;

    /** The flow through a solid goes with exp(-s), so the misfit is as curved in s as it is steep: about this α. */
    private static final double SOLID_CURVATURE = 0.5;

    /** From about this u/u* on. */
    private static final double SOLID = 5;

    /** A jump t counts as √(t² + ε²) - ε, so those below ε count less. */
    private static final double SMOOTHING = 0.05;

    /** The flow answers to waves of some cells' length, for which the jumps have about this share of their diagonal. */
    private static final double LONG_WAVES = 0.1;

    private final Stokes stokes;
    private final ParameterSpace controls;
    private final double alpha;
    private final Csr facets;
    private final Halo halo;
    private final VariationKernels kernels;

    TotalVariation(Stokes stokes, ParameterSpace controls, Resolution resolution) {
        this.stokes = stokes;
        this.controls = controls;
        CellProblem cells = stokes.problem.cells();
        alpha = cells.projection().alpha();
        halo = cells.space().halos().cells();
        facets = facets(cells, alpha * EDGE_WEIGHT * resolution.spacing());
        double[] volumes = new double[controls.size()];
        Arrays.setAll(volumes, cell -> cells.isControlled(cell) ? cells.space().volume(cell) : 0);
        VariationKernels.Bulk bulk =
                new VariationKernels.Bulk(alpha * BULK_WEIGHT, alpha * PRICE, FAINT, alpha * SOLID_CURVATURE, SOLID);
        kernels = VariationKernels.on(
                stokes.backend,
                new VariationKernels.Graph(facets, volumes, resolution.drag(), bulk, SMOOTHING, LONG_WAVES));
    }

    /** A multiple of the measure of the facet between each two controlled cells, and zeros on the diagonal. */
    private static Csr facets(CellProblem cells, double factor) {
        Mesh mesh = cells.space().mesh();
        return RowBuilder.build(mesh.cellCount(), mesh.cellCount(), () -> {
            Simplex simplex = new Simplex(mesh);
            return (cell, row) -> {
                row.add(cell, 0);
                for (int corner = 0; cells.isControlled(cell) && corner <= mesh.dimension(); corner++) {
                    int other = mesh.neighbour(cell, corner);
                    if (other >= 0 && cells.isControlled(other)) {
                        // Both rows take the measure from one cell, so that they agree to the last bit.
                        int first = Math.min(cell, other);
                        int opposite = 0;
                        while (mesh.neighbour(first, opposite) != cell + other - first) {
                            opposite++;
                        }
                        row.add(other, factor * cells.space().facetMeasure(simplex.moveTo(first), opposite));
                    }
                }
            };
        });
    }

    @Override
    public double noiseCost() {
        return alpha;
    }

    /** The curvature is not that of R, which is concave, but what Gauss and Newton's model misses in a solid. */
    @Override
    public Derivatives at(Vector u, VectorPool.Lease memory) {
        Vector density = memory.vector(u.size());
        Vector gradient = memory.vector(u.size());
        Vector curvature = memory.vector(u.size());
        kernels.evaluate(u, density, gradient, curvature);
        halo.update(gradient);
        return new Derivatives(controls.dot(density, controls.ones()), gradient, curvature);
    }

    /** They stand for the jumps' signs. */
    @Override
    public Vector duals() {
        return stokes.backend.vector(facets.entries());
    }

    @Override
    public void advance(Vector before, Vector after, Vector duals) {
        kernels.advance(before, after, duals);
    }

    @Override
    public Hessian hessian(Backend scope, Vector u, Vector duals, Vector sensitivity) {
        Matrix matrix = scope.matrix(facets.withValues(new double[facets.entries()]), 1);
        Vector stretch = scope.vector(u.size());
        Vector weighted = scope.vector(u.size());
        kernels.linearize(u, duals, sensitivity, matrix.values(), stretch, weighted);
        halo.update(sensitivity);
        return new Hessian(facets.withValues(matrix.values().read()), matrix, stretch, weighted);
    }
}
