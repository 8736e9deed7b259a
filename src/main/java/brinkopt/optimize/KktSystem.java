package brinkopt.optimize;

import brinkopt.error.ConvergenceException;
import brinkopt.fem.FlowLayout;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.Model;
import brinkopt.optimize.linear.FieldNorms;
import brinkopt.optimize.linear.Footprint;
import brinkopt.optimize.linear.NewtonSolver;
import brinkopt.runtime.Text;
import org.jspecify.annotations.Nullable;

/**
 * The optimality system of a model: residuals of iterates, and Newton steps from them. Each method takes the iterate
 * that it is about, so calls may come in any order. The matrices of the last iterate are kept, to save time.
 */
public final class KktSystem implements AutoCloseable {
    /** An adjoint smaller than this share of what drives it is measured against that, since it may be exactly zero. */
    private static final double SMALL_ADJOINT = 1e-2;

    /** Likewise for a state, as a share of the force that the adjoint stands for. */
    private static final double SMALL_STATE = 1e-8;

    /** Pressure may balance nearly all of a force, such as gravity. So a force counts only for its rounding errors. */
    private static final double FORCE_SHARE = 1e-4;

    /** The loads only set floors, so their norms are renewed only when the mean drag has changed by this factor. */
    private static final double LOAD_DRIFT = 10;

    /** Beside the fields' scales, a linear residual this small is rounding noise. */
    private static final double ROUNDING = 1e-15;

    /** A Newton matrix can be singular, so a few solves may fail before the run does. */
    private static final int FAILURES_ALLOWED = 8;

    final Model model;
    final SolverSettings settings;
    private final FlowLayout layout;
    private final Effort effort;

    private @Nullable NewtonSolver linear;

    /** The iterates whose A, and whose whole matrix, the linear solver holds. */
    private @Nullable Iterate assembled;

    private @Nullable Iterate prepared;
    private FieldNorms loadNorms = new FieldNorms(0, 0);
    private double dragOfLoadNorms;
    private int failedSolves;

    /** The layout says whether linear systems have both fields, or the state alone. */
    public KktSystem(Model model, FlowLayout layout, SolverSettings settings, Effort effort) {
        this.model = model;
        this.layout = layout;
        this.settings = settings;
        this.effort = effort;
    }

    /** For both fields. */
    public KktSystem(Model model, SolverSettings settings) {
        this(model, model.space().layout(), settings, new Effort(standing -> {}));
    }

    public Effort effort() {
        return effort;
    }

    /** Takes a share of the density from now on. Residuals from before no longer hold. */
    void setInertia(double share) {
        model.equation().convection().ifPresent(term -> term.setShare(share));
        prepared = null;
    }

    /** Whether steps change the velocities of the measured boundaries. */
    void setBoundariesFitted(boolean fitted) {
        model.equation().measuredBoundary().ifPresent(term -> term.setFitted(fitted));
        prepared = null;
    }

    boolean hasInertia() {
        return model.equation().convection().isPresent();
    }

    public Footprint footprint() {
        return linear == null ? new Footprint(0, 0) : linear.footprint();
    }

    public Residual residual(Iterate at) {
        NewtonSolver solver = assemble(at);
        return effort.timed(Effort.Phase.RESIDUALS, () -> {
            Vector vector = at.memory().vector(at.flow().size());
            double drag = solver.meanDrag();
            model.residual(at.flow(), at.control(), solver.scalarMatrix(), vector);
            FieldNorms errors = solver.dualNorms(vector);
            FieldNorms energies = solver.energyNorms(at.flow());
            if (!(drag < LOAD_DRIFT * dragOfLoadNorms && drag > dragOfLoadNorms / LOAD_DRIFT)) {
                loadNorms = energies.state() + energies.adjoint() == 0 ? errors : loadNorms(solver, at);
                dragOfLoadNorms = drag;
            }
            double state = energies.state() + FORCE_SHARE * loadNorms.state() + errors.state();
            double adjoint =
                    energies.adjoint() + errors.adjoint() + SMALL_ADJOINT * (loadNorms.adjoint() + state / drag);
            if (adjoint == 0) {
                return new Residual(at, vector, energies, errors, new FieldNorms(1, 1), 0);
            }
            FieldNorms scales = new FieldNorms(Math.max(state, SMALL_STATE * drag * adjoint), adjoint);
            return new Residual(
                    at,
                    vector,
                    energies,
                    errors,
                    scales,
                    Math.max(errors.state() / scales.state(), errors.adjoint() / adjoint));
        });
    }

    /** The loads are the residual of no flow. */
    private FieldNorms loadNorms(NewtonSolver solver, Iterate at) {
        try (VectorPool.Lease scratch = model.pool().lease()) {
            Vector rest = scratch.vector(at.flow().size());
            Vector loads = scratch.vector(rest.size());
            model.backend().zero(rest);
            model.loads(rest, at.control(), loads);
            return solver.dualNorms(loads);
        }
    }

    /** The linear solver, with the whole Newton matrix of an iterate. It holds that until the next call. */
    public NewtonSolver linearize(Iterate at) {
        NewtonSolver solver = assemble(at);
        if (prepared == null || !at.equals(prepared)) {
            prepared = null;
            prepared = effort.timed(Effort.Phase.UPDATES, () -> {
                solver.prepare(at.flow(), at.control(), at.elimination());
                return at;
            });
        }
        return solver;
    }

    private NewtonSolver assemble(Iterate at) {
        if (linear != null && assembled != null && at.memory().equals(assembled.memory())) {
            return linear;
        }
        prepared = null;
        // Each process has computed the control on its ghost cells itself, and rounding must not part them.
        model.space().halos().cells().update(at.control());
        return effort.timed(Effort.Phase.UPDATES, () -> {
            if (linear == null) {
                linear = new NewtonSolver(model, layout, settings.method(), at.flow(), at.control(), effort.host());
            } else {
                linear.update(at.flow(), at.control());
            }
            assembled = at;
            return linear;
        });
    }

    /** Solves J x = b with the Newton matrix of an iterate. A missing b is its residual, whose size is known. */
    public Outcome solve(Residual from, @Nullable Vector b, Vector x, double reduction) {
        NewtonSolver solver = linearize(from.at());
        Accuracy accuracy = new Accuracy(reduction, ROUNDING, settings.maxLinearIterations());
        FieldNorms sizes = b == null ? from.errors() : new FieldNorms(0, 0);
        Vector right = b == null ? from.vector() : b;
        Outcome outcome =
                effort.timed(Effort.Phase.LINEAR, () -> solver.solve(right, x, sizes, from.scales(), accuracy));
        effort.countSolve(outcome.iterations());

        return outcome;
    }

    /** The same, and says whether that gained at least half the digits that were asked for. */
    boolean solves(Residual from, @Nullable Vector b, Vector x, double reduction) {
        String cause;
        try {
            Outcome outcome = solve(from, b, x, reduction);
            if (outcome.reduction() <= Math.sqrt(reduction)) {
                return true;
            }
            cause = "it left " + Text.number(outcome.reduction()) + " of the residual after " + outcome.iterations()
                    + " iterations";
        } catch (ConvergenceException e) {
            cause = String.valueOf(e.getMessage());
        }
        // The next try may borrow the same vectors for another elimination.
        prepared = null;
        if (++failedSolves > FAILURES_ALLOWED) {
            throw breakdown(failedSolves + " Newton systems", cause);
        }
        return false;
    }

    ConvergenceException breakdown(String where, String cause) {
        String advice = switch (settings.method()) {
            case MINRES -> "; try solver.method = \"gmres\", which copes better with a small alpha";
            case GMRES -> "; try a larger solver.max_linear_iterations or control.alpha, or solver.method = \"direct\"";
            case DIRECT, MUMPS -> "; try a larger control.alpha";
        };
        return new ConvergenceException(
                Text.keyword(settings.method()) + " broke down on " + where + ": " + cause + advice);
    }

    /** Counts a Newton step, if the limit allows one more. */
    void beginNewtonStep(Regime regime, double error) {
        if (effort.newtonSteps() >= settings.maxNewtonSteps()) {
            throw new ConvergenceException(
                    "Newton's method did not converge in solver.max_newton_steps = " + settings.maxNewtonSteps()
                            + " steps: the relative residual is " + Text.number(error) + regime.advice());
        }
        effort.countNewtonStep(regime, error);
    }

    @Override
    public void close() {
        if (linear != null) {
            linear.close();
        }
    }
}
