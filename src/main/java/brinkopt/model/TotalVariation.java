package brinkopt.model;

import brinkopt.linalg.Backend;
import brinkopt.fem.kernels.CellProblem;
import brinkopt.sparse.Csr;
import brinkopt.linalg.amg.Hierarchy;
import brinkopt.runtime.HostWork;
import java.util.stream.IntStream;
import brinkopt.linalg.Matrix;
import brinkopt.mesh.Mesh;
import brinkopt.linalg.amg.Multigrid;
import org.jspecify.annotations.Nullable;
import brinkopt.linalg.Precision;
import brinkopt.linalg.Preconditioner;
import brinkopt.sparse.RowBuilder;
import brinkopt.mesh.Simplex;
import brinkopt.fem.kernels.VariationKernels;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import static java.util.Objects.requireNonNull;

/**
 * α ∫ (a h |∇s| + b s) for the {@link Resolution#solidity} s of a control that is constant on each cell. The first term
 * gives bodies sharp edges. The second forbids a drag everywhere, which would hardly change the flow but would add to
 * the pressure. Newton's method takes it in the primal-dual form of Chan, Golub and Mulet.
 */
public final class TotalVariation implements Penalty {
    /** a and b, in units of a row's variance. They were chosen on solid and porous bodies with 5% noise. */
    private static final double EDGE_WEIGHT = Double.parseDouble(System.getProperty("ta", "0.94"));

    private static final double BULK_WEIGHT = Double.parseDouble(System.getProperty("tb", "0.29"));

    /** A jump t counts as √(t² + ε²) - ε, so those below ε count less. */
    private static final double SMOOTHING = Double.parseDouble(System.getProperty("te", "0.05"));

    /** The flow answers to waves of some cells' length, for which the jumps have about this share of their diagonal. */
    private static final double LONG_WAVES = Double.parseDouble(System.getProperty("lw", "0.1"));

    private static final Multigrid.Cycle CYCLE = new Multigrid.Cycle(true, 2, 2);

    private final Backend backend;
    private final VectorPool pool;
    private final ControlSpace controls;
    private final double alpha;
    private final Resolution resolution;
    private final int dimension;
    private final Csr facets;
    private final VariationKernels kernels;
    private final Matrix hessian;

    /** du/ds, and that times the cells' volumes. */
    private final Vector stretch;

    private final Vector weightedStretch;
    private final Vector load;
    private final Vector step;
    private @Nullable Backend levels;

    TotalVariation(Backend backend, VectorPool pool, ControlSpace controls, DiscreteProblem problem) {
        this.backend = backend;
        this.pool = pool;
        this.controls = controls;
        alpha = problem.cells().projection().alpha();
        resolution = requireNonNull(problem.given().control().resolution());
        dimension = problem.space().dimension();
        facets = facets(problem.cells(), alpha * EDGE_WEIGHT * resolution.spacing());
        double[] volumes = IntStream.range(0, controls.size()).mapToDouble(controls::weight).toArray();
        kernels = VariationKernels.on(backend, new VariationKernels.Graph(facets, volumes, resolution.drag(), alpha * BULK_WEIGHT, SMOOTHING, LONG_WAVES));
        hessian = backend.matrix(facets.withValues(new double[facets.entries()]), 1);
        stretch = backend.vector(volumes.length);
        weightedStretch = backend.vector(volumes.length);
        load = backend.vector(volumes.length);
        step = backend.vector(volumes.length);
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
                        int opposite = IntStream.rangeClosed(0, mesh.dimension()).filter(k -> mesh.neighbour(other, k) == cell).findFirst().orElseThrow();
                        row.add(other, factor * (cell < other ? simplex.moveTo(cell).facetMeasure(corner) : simplex.moveTo(other).facetMeasure(opposite)));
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
            kernels.evaluate(control, density, scratch.vector(control.size()));
            return controls.dot(density, controls.ones());
        }
    }

    @Override
    public void gradient(Vector control, Vector gradient) {
        try (VectorPool.Lease scratch = pool.lease()) {
            kernels.evaluate(control, scratch.vector(control.size()), gradient);
        }
    }

    /** The concavity of s in u is left out, so that the rest stays positive. */
    @Override
    public void curvature(Vector control, Vector curvature) {
        backend.zero(curvature);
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
     * One multigrid cycle for (1/c + R″)⁻¹. That is symmetric and a little smaller than the inverse, so it only damps
     * the step. The sensitivity c becomes what stands in for it. It replaces the one before.
     */
    public Preconditioner inverse(Vector control, Vector duals, Vector sensitivity, HostWork host) {
        kernels.linearize(control, duals, sensitivity, hessian.values(), stretch, weightedStretch);
        if (levels != null) {
            levels.close();
        }
        levels = backend.scope();
        Csr entries = facets.withValues(hessian.values().read());
        Preconditioner cycle = new Multigrid(levels, host.run(() -> Hierarchy.coarsen(entries, null)), hessian, null, new Multigrid.Form(1, Precision.DOUBLE, Multigrid.LOWEST), host).cycle(CYCLE);
        return (force, change) -> {
            backend.scaleRows(1, weightedStretch, force, load);
            cycle.apply(load, step);
            backend.scaleRows(1, stretch, step, change);
        };
    }
}
