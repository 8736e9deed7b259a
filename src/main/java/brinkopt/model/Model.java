package brinkopt.model;

import brinkopt.fem.Coupling;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.kernels.CellKernels;
import brinkopt.linalg.Backend;
import brinkopt.linalg.Matrix;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The discrete problem on a device: minimise misfit(y) + penalty(u) subject to the state equation and the bounds. Its
 * parts give values and derivatives, and know no algorithm.
 */
public record Model(
        Backend backend,
        VectorPool pool,
        DiscreteProblem problem,
        CellKernels kernels,
        Constraints constraints,
        ControlSpace controls,
        Parts parts) {
    /** The four parts of the problem. */
    public record Parts(StateEquation equation, Misfit misfit, Penalty penalty, Bounds bounds) {}

    /** What is made on the device belongs to the backend's scope. */
    public static Model on(Backend backend, DiscreteProblem problem) {
        FlowSpace space = problem.space();
        VectorPool pool = new VectorPool(backend);
        CellKernels kernels = CellKernels.on(backend, problem.cells());
        ControlSpace controls = new ControlSpace(backend, problem.cells());
        Vector load = backend.vector(problem.load());
        Stokes stokes = new Stokes(backend, problem.stokes(), load);
        Constraints constraints = new Constraints(backend, space);
        Drag drag = new Drag(backend, pool, kernels, problem.stokes());
        List<Term> others = new ArrayList<>();
        if (problem.cells().density() > 0) {
            others.add(new Convection(backend, drag, problem));
        }
        if (!problem.given().flow().sides().measured().isEmpty()) {
            others.add(new MeasuredBoundary(backend, pool, problem));
        }
        Parts parts = new Parts(
                new StateEquation(stokes, drag, List.copyOf(others)),
                problem.given().target().comparesRows()
                        ? new RowMisfit(backend, pool, problem, stokes, constraints)
                        : new FieldMisfit(backend, pool, problem, stokes, load, constraints),
                problem.given().control().penalty() == Penalty.Kind.TOTAL_VARIATION
                        ? new TotalVariation(backend, pool, controls, problem)
                        : new QuadraticPenalty(backend, pool, controls, problem.cells(), kernels),
                new Bounds(backend, pool, controls, problem));

        return new Model(backend, pool, problem, kernels, constraints, controls, parts);
    }

    public Model with(Parts others) {
        return new Model(backend, pool, problem, kernels, constraints, controls, others);
    }

    public FlowSpace space() {
        return problem.space();
    }

    public StateEquation equation() {
        return parts.equation;
    }

    public Drag drag() {
        return parts.equation.drag();
    }

    public Misfit misfit() {
        return parts.misfit;
    }

    public Penalty penalty() {
        return parts.penalty;
    }

    public Bounds bounds() {
        return parts.bounds;
    }

    /** The loads less the left sides of the state and the adjoint equation. The control's A may be at hand. */
    public void residual(Vector flow, Vector control, @Nullable Matrix assembled, Vector residual) {
        residual(equation(), flow, control, assembled, residual);
    }

    /** The same for a flow of zeros, which has no inertia. */
    public void loads(Vector zeros, Vector control, Vector residual) {
        residual(equation().withoutInertia(), zeros, control, null, residual);
    }

    private void residual(
            StateEquation equation, Vector flow, Vector control, @Nullable Matrix assembled, Vector residual) {
        equation.residual(flow, control, assembled, residual);
        misfit().addGradient(flow, residual);
        constraints.impose(space().layout().velocities(residual));
        space().halos().dropGhosts(space().layout(), residual);
    }

    /** Subtracts from a residual what a change of the control adds to both equations. */
    public void subtractControl(Vector flow, Vector change, Vector residual) {
        drag().subtract(flow, change, residual);
        constraints.slip(space().layout().velocities(residual));
        space().halos().dropGhosts(space().layout(), residual);
    }

    /** What the cost has beside the misfit and the penalty: the price of the measured boundaries' velocities. */
    public double boundaryCost(Vector flow) {
        return equation().measuredBoundary().map(term -> term.cost(flow)).orElse(0.0);
    }

    public Vector free() {
        return constraints.free();
    }

    /** R′(u) - y·z. Where the flow solves its equations, that is the gradient of the cost as a function of u. */
    public void controlGradient(Vector flow, Vector control, Vector gradient) {
        try (VectorPool.Lease scratch = pool.lease()) {
            Vector products = scratch.vector(control.size());
            drag().products(flow, products);
            penalty().gradient(control, gradient);
            backend.add(1, gradient, -1, products, gradient);
        }
    }

    /** What the Newton matrix has beside its scalar matrices, for a control that is eliminated or one that stays. */
    public List<Coupling> couplings(Vector flow, Vector control, @Nullable Elimination elimination) {
        List<Coupling> couplings = new ArrayList<>(misfit().couplings(flow));
        equation()
                .terms()
                .forEach(term ->
                        couplings.addAll(term.couplings(elimination == null ? flow : elimination.flow(), control)));
        if (elimination != null) {
            couplings.add(drag().controlCoupling(elimination));
        }
        return couplings;
    }
}
