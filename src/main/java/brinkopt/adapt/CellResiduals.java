package brinkopt.adapt;

import brinkopt.fem.FlowLayout;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.StokesMatrices;
import brinkopt.fem.kernels.CellResidual;
import brinkopt.fem.kernels.Integral;
import brinkopt.fem.kernels.Integrals;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Halo;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Preconditioner;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Minres;
import brinkopt.model.discrete.BoundaryFlow;
import brinkopt.model.discrete.Lagrangian;
import brinkopt.model.discrete.Linearization;
import brinkopt.model.discrete.Model;
import brinkopt.model.discrete.Stokes;
import brinkopt.optimize.Jacobian;
import brinkopt.optimize.KktSystem;
import brinkopt.optimize.Residual;
import brinkopt.sparse.Csr;
import brinkopt.sparse.Kernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Collects the shares that the parts of an experiment have in the estimators, and integrates them cell by cell.
 *
 * <p>Rows load the adjoint at points or on boxes, so it has a kink at each, and for points not even a finite energy.
 * Refining towards those would never end. So such a load is smoothed, and the estimator is that of the adjoint for the
 * smooth load.
 */
public final class CellResiduals implements Linearization.Shares {
    /** The estimators need two digits of a load. A mass matrix is well conditioned, so that takes some ten products. */
    private static final Accuracy ACCURACY = new Accuracy(1e-4, 0, 2000);

    /** The adjoint's answer to what the filter takes out is solved for with this reduction. */
    private static final double ROUGHLY = 1e-3;

    private final Stokes stokes;
    private final FlowSpace space;
    private final List<Linearization> projected = new ArrayList<>();
    private final List<Vector> drags = new ArrayList<>();
    private double density;
    private double filter;
    private double[] weights;

    private CellResiduals(Stokes stokes) {
        this.stokes = stokes;
        space = stokes.space;
        weights = new double[space.dimension()];
    }

    /** The integrals behind one experiment's estimators and cost. */
    public static Integrals of(KktSystem system, Lagrangian at, Residual solved, int experiment) {
        Model model = at.model();
        CellResiduals parts =
                new CellResiduals(model.experiments().get(experiment).stokes());
        at.parts().get(experiment).forEach(part -> part.addShare(parts));
        Vector flow = model.of(experiment, at.at().flow());
        try (Backend scope = model.backend().scope()) {
            Vector rough =
                    scope.vector(parts.projected.isEmpty() ? 0 : at.at().flow().size());
            Vector load = parts.projected.isEmpty() ? null : parts.load(scope, flow, model.of(experiment, rough));
            double[] terms = parts.terms(flow, load);
            if (parts.filter > 0) {
                at.constrain(rough);
                Vector smooth = scope.vector(rough.size());
                system.solve(
                        new Jacobian(at.at(), at.at(), List.of()),
                        solved.with(rough, solved.scales()),
                        smooth,
                        ROUGHLY);
                scope.add(1, at.at().flow(), -1, smooth, smooth);
                double[] others = parts.terms(model.of(experiment, smooth), load);
                take(
                        List.of(Integral.ADJOINT_RESIDUAL, Integral.ADJOINT_JUMP, Integral.ADJOINT_DIVERGENCE),
                        others,
                        terms);
            }
            return new Integrals(terms, scope.team());
        }
    }

    private static void take(List<Integral> some, double[] from, double[] terms) {
        for (Integral term : some) {
            IntStream.range(0, terms.length / Integral.COUNT).map(term::at).forEach(k -> terms[k] = from[k]);
        }
    }

    @Override
    public void drag(Vector value) {
        drags.add(value);
    }

    @Override
    public void convection(double more) {
        density += more;
    }

    @Override
    public void target(double[] byComponent) {
        weights = byComponent;
    }

    @Override
    public void project(Linearization part, double length) {
        projected.add(part);
        filter = Math.max(filter, length);
    }

    private double[] terms(Vector flow, @Nullable Vector load) {
        double[] terms = stokes.cells.integrals(flow, new CellResidual(drags.get(0), density, weights, load));
        if (drags.size() > 1) {
            // The control's own integrals come from it alone, and the residuals from the whole drag.
            try (VectorPool.Lease scratch = stokes.pool.lease()) {
                Vector sum = scratch.copyOf(drags.get(0));
                drags.stream().skip(1).forEach(drag -> stokes.backend.add(1, sum, 1, drag, sum));
                take(
                        List.of(Integral.STATE_RESIDUAL, Integral.ADJOINT_RESIDUAL),
                        stokes.cells.integrals(flow, new CellResidual(sum, density, weights, load)),
                        terms);
            }
        }
        new BoundaryFlow(stokes.problem.given(), space, flow.read()).addResiduals(terms);
        IntStream.range(0, space.mesh().cellCount())
                .filter(cell -> !space.halos().cells().owns(cell))
                .forEach(cell -> Arrays.fill(terms, cell * Integral.COUNT, (cell + 1) * Integral.COUNT, 0));
        return terms;
    }

    /**
     * The function f with (f, v) + δ² (∇f, ∇v) = the parts' moments, on all nodes, for the filter's length δ. The
     * moments that f lacks are left in the last vector.
     */
    private Vector load(Backend scope, Vector flow, Vector moments) {
        FlowLayout layout = space.layout();
        StokesMatrices matrices = stokes.matrices;

        Matrix scalar = scope.matrix(matrices.pattern().newMatrix(), layout.width());
        for (Linearization part : projected) {
            part.addResidual(moments);
            part.addScalarMatrix(scalar.values());
        }
        scope.multiply(scalar, -1, layout.velocities(flow), layout.velocities(moments), layout.velocities(moments));
        space.halos().dropGhosts(layout, moments);
        Vector load = scope.vector(layout.size());
        Csr mass = matrices.pattern().newMatrix();
        space.cells().scatter(() -> {
            double[] local = space.reference().mass().clone();
            return cell -> matrices.pattern()
                    .add(cell, space.volume(cell), space.means().mass(cell, local), mass.values());
        });
        double weight = filter * filter / matrices.viscosity();
        Kernels.PLAIN.axpy(weight, matrices.stiffness().values(), 0, mass.values(), 0, mass.entries());
        solve(scope, mass, space.halos().nodes(), layout.velocities(moments), layout.velocities(load));
        scope.multiply(stokes.stiffness, weight, layout.velocities(load), null, layout.velocities(moments));
        stokes.dropFixed(moments);
        // That mass matrix is divided by the viscosity.
        scope.scale(1 / matrices.viscosity(), layout.pressures(moments), layout.pressures(moments));
        solve(
                scope,
                matrices.pressureMass(),
                space.halos().vertices(),
                layout.pressures(moments),
                layout.pressures(load));
        scope.zero(layout.pressures(moments));
        return load;
    }

    private static void solve(Backend scope, Csr entries, Halo halo, Vector b, Vector x) {
        Matrix mass = scope.matrix(entries, b.size() / entries.rows());
        Vector inverse = scope.vector(
                Arrays.stream(entries.diagonal()).map(entry -> 1 / entry).toArray());
        Operator product = (v, y) -> {
            mass.apply(v, y);
            halo.dropGhosts(y);
        };
        Preconditioner jacobi = (r, y) -> {
            scope.scaleRows(1, inverse, r, y);
            halo.update(y);
        };
        new Minres(scope, product, b.size()).solve(jacobi, b, x, ACCURACY);
    }
}
