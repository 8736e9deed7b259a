package brinkopt.model;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.kernels.CellProblem;
import brinkopt.fem.kernels.VariationKernels;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Halo;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.sparse.Csr;
import brinkopt.sparse.RowBuilder;
import java.util.stream.IntStream;

/**
 * α ∫ (a h |∇s| + b s + c s/(s + δ)) for the {@link Resolution#solidity} s of a control that is constant on each cell.
 * The first term gives bodies sharp edges. The second forbids a drag everywhere, which would hardly change the flow but
 * would add to the pressure. The third keeps faint patches out. Newton's method takes it in the primal-dual form of
 * Chan, Golub and Mulet.
 */
public final class TotalVariation implements Penalty {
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

    private final Backend backend;
    private final VectorPool pool;
    private final ControlSpace controls;
    private final double alpha;
    private final Resolution resolution;
    private final int dimension;
    private final Csr facets;
    private final Halo halo;
    private final VariationKernels kernels;
    private final Matrix hessian;

    private final Vector stretch;

    private final Vector weightedStretch;

    TotalVariation(Backend backend, VectorPool pool, ControlSpace controls, DiscreteProblem problem) {
        this.backend = backend;
        this.pool = pool;
        this.controls = controls;
        alpha = problem.cells().projection().alpha();
        resolution = requireNonNull(problem.given().control().resolution());
        dimension = problem.space().dimension();
        halo = problem.space().halos().cells();
        facets = facets(problem.cells(), alpha * EDGE_WEIGHT * resolution.spacing());
        double[] volumes = IntStream.range(0, controls.size())
                .mapToDouble(cell ->
                        problem.cells().isControlled(cell) ? problem.space().volume(cell) : 0)
                .toArray();
        kernels = VariationKernels.on(
                backend,
                new VariationKernels.Graph(
                        facets,
                        volumes,
                        resolution.drag(),
                        new VariationKernels.Bulk(
                                alpha * BULK_WEIGHT, alpha * PRICE, FAINT, alpha * SOLID_CURVATURE, SOLID),
                        SMOOTHING,
                        LONG_WAVES));
        hessian = backend.matrix(facets.withValues(new double[facets.entries()]), 1);
        stretch = backend.vector(volumes.length);
        weightedStretch = backend.vector(volumes.length);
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
                        int opposite = IntStream.rangeClosed(0, mesh.dimension())
                                .filter(k -> mesh.neighbour(other, k) == cell)
                                .findFirst()
                                .orElseThrow();
                        row.add(
                                other,
                                factor
                                        * (cell < other
                                                ? simplex.moveTo(cell).facetMeasure(corner)
                                                : simplex.moveTo(other).facetMeasure(opposite)));
                    }
                }
            };
        });
    }

    public double alpha() {
        return alpha;
    }

    public Resolution resolution() {
        return resolution;
    }

    /** The cost of a residual of one standard deviation in one number of the data, doubled. */
    public double unit() {
        return alpha * Math.pow(resolution.spacing(), dimension);
    }

    @Override
    public double value(Vector control) {
        try (VectorPool.Lease scratch = pool.lease()) {
            Vector density = scratch.vector(control.size());
            kernels.evaluate(control, density, scratch.vector(control.size()), scratch.vector(control.size()));
            return controls.dot(density, controls.ones());
        }
    }

    @Override
    public void gradient(Vector control, Vector gradient) {
        try (VectorPool.Lease scratch = pool.lease()) {
            kernels.evaluate(control, scratch.vector(control.size()), gradient, scratch.vector(control.size()));
            halo.update(gradient);
        }
    }

    /** Not that of R, which is concave point by point, but what Gauss and Newton's model misses in a solid. */
    @Override
    public void curvature(Vector control, Vector curvature) {
        try (VectorPool.Lease scratch = pool.lease()) {
            kernels.evaluate(control, scratch.vector(control.size()), scratch.vector(control.size()), curvature);
        }
    }

    /** Zeros for the dual variables, which stand for the jumps' signs. */
    public Vector duals() {
        return backend.vector(facets.entries());
    }

    /** Newton's step of the dual variables, for one of the control. */
    public void advance(Vector before, Vector after, Vector duals) {
        kernels.advance(before, after, duals);
    }

    /**
     * The Hessian by s, on the host and on the device, with what turns it into that by u.
     *
     * @param stretch du/ds
     * @param weightedStretch that times the cells' volumes
     */
    public record Hessian(Csr entries, Matrix matrix, Vector stretch, Vector weightedStretch) {}

    /** That of R plus a curvature 1/c. The sensitivity c then stands in for its inverse. It replaces the one before. */
    public Hessian linearize(Vector control, Vector duals, Vector sensitivity) {
        kernels.linearize(control, duals, sensitivity, hessian.values(), stretch, weightedStretch);
        halo.update(sensitivity);
        return new Hessian(facets.withValues(hessian.values().read()), hessian, stretch, weightedStretch);
    }
}
