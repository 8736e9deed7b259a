package brinkopt.optimize;

import brinkopt.error.ConvergenceException;
import brinkopt.fem.FlowLayout;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.krylov.Accuracy;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Lagrangian;
import brinkopt.model.discrete.Model;
import brinkopt.optimize.linear.Coarsenings;
import brinkopt.optimize.linear.Footprint;
import brinkopt.optimize.linear.Method;
import brinkopt.optimize.linear.NewtonSolver;
import brinkopt.optimize.linear.Norms;
import brinkopt.optimize.linear.Staleness;
import brinkopt.runtime.Text;
import java.util.List;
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

    /**
     * A uniform flow has no energy, so a state has at least this share of the norm that it would have between walls.
     */
    private static final double UNIFORM_FLOW = 1e-2;

    /** Pressure may balance nearly all of a force, such as gravity. So a force counts only for its rounding errors. */
    private static final double FORCE_SHARE = 1e-4;

    /** Beside the fields' scales, a linear residual this small is rounding noise. */
    private static final double ROUNDING = 1e-15;

    /** A Newton matrix can be singular, so a few solves may fail before the run does. */
    private static final int FAILURES_ALLOWED = 8;

    /** A rough solve leaves this share of its first residual: of the step between meshes, which η bounds. */
    private static final double ROUGH = 0.05;

    /** It is never looser than this, at which active sets have all but settled. */
    private static final double ROUGHEST = 1e-3;

    final Model model;
    final SolverSettings settings;
    private final FlowLayout layout;
    private final Effort effort;

    private @Nullable NewtonSolver linear;

    /** The iterate whose scalar matrices the linear solver holds, and its whole matrix. */
    private @Nullable Iterate assembled;

    private @Nullable Jacobian prepared;

    /** The parts at one point at a time, since they can be large, and their memory. */
    private @Nullable Lagrangian parts;

    private @Nullable Iterate linearized;
    private final VectorPool.Lease held;

    /** The loads only set floors, so their norms are seldom renewed. */
    private Norms loadNorms;

    private double dragOfLoadNorms;

    /** Those of a coarser mesh, until the linear solver has them. */
    private List<Coarsenings> inherited;

    private int failedSolves;
    private double firstError = Double.NaN;

    /** The layout says whether linear systems have both fields, or the state alone. */
    public KktSystem(Model model, FlowLayout layout, SolverSettings settings, Effort effort, Groundwork known) {
        inherited = known.coarsenings();
        loadNorms = known.loadNorms();
        dragOfLoadNorms = known.drag();
        this.model = model;
        this.layout = layout;
        this.settings = settings;
        this.effort = effort;
        held = model.lease();
    }

    /** For both fields. */
    public KktSystem(Model model, SolverSettings settings) {
        this(model, model.space().layout(), settings, new Effort(standing -> {}), Groundwork.NONE);
    }

    /** For the states alone, if the method allows. */
    public static KktSystem ofStates(Model model, SolverSettings settings, Effort effort) {
        return new KktSystem(model, states(model, settings), settings, effort, Groundwork.NONE);
    }

    /** Its layout. With inertia MINRES needs both fields, for their symmetry. */
    public static FlowLayout states(Model model, SolverSettings settings) {
        boolean alone = model.isLinear() || settings.method() != Method.MINRES;
        return alone ? model.space().layout().stateAlone() : model.space().layout();
    }

    /** For the next mesh. */
    public Groundwork groundwork() {
        return new Groundwork(linear == null ? List.of() : linear.coarsenings(), loadNorms, dragOfLoadNorms);
    }

    /** That of the settings or, in a rough solve, a looser one once the first residual is known. */
    double tolerance() {
        double rough = settings.rough() && firstError > 0 ? Math.min(ROUGHEST, ROUGH * firstError) : 0;
        return Math.max(settings.tolerance(), rough);
    }

    /** Whether its linear systems have the adjoints. */
    boolean hasAdjoints() {
        return layout.fields() > 1;
    }

    public Effort effort() {
        return effort;
    }

    public Footprint footprint() {
        return linear == null ? Footprint.NONE : linear.footprint();
    }

    public Residual residual(Iterate at) {
        NewtonSolver solver = assemble(at);
        return effort.timed(Effort.Phase.RESIDUALS, () -> {
            Vector vector = at.memory().vector(at.flow().size());
            double drag = solver.meanDrag();
            parts(at).residual(solver.scalarMatrices(), vector);
            Norms errors = solver.dualNorms(vector);
            Norms energies = solver.energyNorms(at.flow());
            if (Staleness.LEVELS.isReached(drag / dragOfLoadNorms)) {
                loadNorms = energies.state() + energies.adjoint() == 0 ? errors : loadNorms(solver, at);
                dragOfLoadNorms = drag;
            }
            double uniform = model.stokes().speed(model.of(0, at.flow()))
                    * Math.sqrt(model.bounds().drag(0) * model.space().measure());
            double state = Math.max(energies.state(), UNIFORM_FLOW * uniform)
                    + FORCE_SHARE * loadNorms.state()
                    + errors.state();
            double adjoint =
                    energies.adjoint() + errors.adjoint() + SMALL_ADJOINT * (loadNorms.adjoint() + state / drag);
            if (adjoint == 0) {
                return new Residual(at, vector, energies, errors, new Norms(1, 1), 0);
            }
            Norms scales = new Norms(Math.max(state, SMALL_STATE * drag * adjoint), adjoint);
            double error = Math.max(errors.state() / scales.state(), errors.adjoint() / adjoint);
            firstError = Double.isNaN(firstError) ? error : firstError;
            return new Residual(at, vector, energies, errors, scales, error);
        });
    }

    /** The loads are the residual of no flow, which has no inertia. */
    private Norms loadNorms(NewtonSolver solver, Iterate at) {
        try (VectorPool.Lease scratch = model.lease()) {
            Vector rest = scratch.vector(at.flow().size());
            Vector loads = scratch.vector(rest.size());
            model.backend().zero(rest);
            model.at(model.iterate(rest, at.control(), 0, scratch)).residual(solver.scalarMatrices(), loads);
            return solver.dualNorms(loads);
        }
    }

    private Lagrangian parts(Iterate point) {
        if (parts == null || !point.equals(linearized)) {
            held.close();
            prepared = null;
            linearized = point;
            parts = model.at(point.with(point.flow(), held));
        }
        return parts;
    }

    /** Those of a Newton matrix. They last until the next call of any method. */
    Lagrangian parts(Jacobian jacobian) {
        return parts(jacobian.point());
    }

    /** The linear solver, with a whole Newton matrix. It holds that until the next call. */
    public NewtonSolver linearize(Jacobian jacobian) {
        NewtonSolver solver = assemble(jacobian.at());
        if (!jacobian.isSame(prepared)) {
            prepared = null;
            prepared = effort.timed(Effort.Phase.UPDATES, () -> {
                solver.prepare(parts(jacobian.point()), jacobian.eliminations());
                return jacobian;
            });
        }
        return solver;
    }

    private NewtonSolver assemble(Iterate at) {
        if (linear != null && at.equals(assembled)) {
            return linear;
        }
        return effort.timed(Effort.Phase.UPDATES, () -> {
            if (linear == null) {
                linear = new NewtonSolver(
                        parts(at), layout, settings.method(), settings.lastResort(), inherited, effort::setUp);
                inherited = List.of();
            } else {
                linear.update(parts(at));
            }
            assembled = at;
            return linear;
        });
    }

    /** Solves J x = b, for the vector of a residual. */
    public Outcome solve(Jacobian jacobian, Residual b, Vector x, double reduction) {
        NewtonSolver solver = linearize(jacobian);
        Accuracy accuracy = new Accuracy(reduction, ROUNDING, settings.maxLinearIterations());
        int before = solver.footprint().factorizations();
        Outcome outcome =
                effort.timed(Effort.Phase.LINEAR, () -> solver.solve(b.vector(), x, b.errors(), b.scales(), accuracy));

        effort.countSolve(outcome.iterations(), solver.footprint().factorizations() - before);
        return outcome;
    }

    /** Whether a direction was found. Too many that were not end the run. */
    boolean accepts(Direction direction) {
        if (direction.failure() != null && ++failedSolves > FAILURES_ALLOWED) {
            throw breakdown(failedSolves + " Newton systems", direction.failure());
        }
        return direction.failure() == null;
    }

    ConvergenceException breakdown(String where, String cause) {
        boolean alpha = !model.stokes().problem.given().control().isGiven();
        String advice = switch (settings.method()) {
            case MINRES -> "; try solver.method = \"gmres\", which copes better with a small alpha";
            case GMRES ->
                "; try a larger solver.max_linear_iterations" + (alpha ? " or control.alpha" : "")
                        + (settings.lastResort()
                                ? ", or solver.method = \"direct\""
                                : ", or solver.last_resort = true");
            case DIRECT, MUMPS -> alpha ? "; try a larger control.alpha" : "";
        };
        String method = Text.keyword(settings.method());
        return new ConvergenceException(method + " broke down on " + where + ": " + cause + advice);
    }

    /** Counts a Newton step, if the limit allows one more. */
    void count(Regime regime, double error) {

        if (effort.newtonSteps() >= settings.maxNewtonSteps()) {
            String limit = "Newton's method did not converge in solver.max_newton_steps = " + settings.maxNewtonSteps();
            throw new ConvergenceException(
                    limit + " steps: the relative residual is " + Text.number(error) + regime.advice);
        }
        effort.countNewtonStep(regime, error);
    }

    @Override
    public void close() {
        held.close();
        if (linear != null) {
            linear.close();
        }
    }
}
