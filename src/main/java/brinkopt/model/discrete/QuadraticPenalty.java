package brinkopt.model.discrete;

import brinkopt.fem.kernels.CellProblem;
import brinkopt.fem.kernels.Integral;
import brinkopt.fem.kernels.Integrals;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/** (α/2) ‖u - u₀‖² in a block's space, for a block without bounds. A missing prior u₀ is zero. */
class QuadraticPenalty implements Penalty.Pointwise {
    final Stokes stokes;
    final double alpha;
    private final ParameterSpace space;
    private final @Nullable Vector prior;

    QuadraticPenalty(Stokes stokes, ParameterSpace space, double alpha, double @Nullable [] prior) {
        this.stokes = stokes;
        this.space = space;
        this.alpha = alpha;
        this.prior = prior == null ? null : stokes.backend.vector(prior);
    }

    /** The same for the control, within its bounds and its region. The cell kernels have its formula and integrals. */
    static Penalty ofControl(Stokes stokes, ParameterSpace space) {
        CellProblem cells = stokes.problem.cells();
        return new QuadraticPenalty(stokes, space, cells.projection().alpha(), cells.prior()) {
            @Override
            public void minimize(Vector force, Vector value, Vector sensitivity) {
                stokes.cells.project(force, value, sensitivity);
            }

            @Override
            public double reportedValue(DoubleSupplier value, Integrals integrals) {
                return alpha * integrals.total(Integral.PENALTY) / 2;
            }

            @Override
            public double squaredError(Integrals integrals, int cell) {
                return integrals.terms()[Integral.CONTROL.at(cell)];
            }
        };
    }

    @Override
    public Derivatives at(Vector u, VectorPool.Lease memory) {
        Vector gradient = memory.vector(u.size());
        Vector curvature = memory.vector(u.size());
        addPrior(alpha, u, -alpha, gradient);
        stokes.backend.scale(alpha, space.ones(), curvature);
        return new Derivatives(space.dot(gradient, gradient) / (2 * alpha), gradient, curvature);
    }

    @Override
    public void minimize(Vector force, Vector value, Vector sensitivity) {
        addPrior(1 / alpha, force, 1, value);
        stokes.backend.scale(1 / alpha, space.ones(), sensitivity);
    }

    /** y = a x + b u₀. */
    private void addPrior(double a, Vector x, double b, Vector y) {
        stokes.backend.add(a, x, prior == null ? 0 : b, prior == null ? x : prior, y);
    }
}
