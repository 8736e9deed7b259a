package brinkopt.fem.kernels;

import brinkopt.fem.CellFlow;
import brinkopt.fem.Element;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Interval;
import brinkopt.fem.Quadrature;
import brinkopt.linalg.cpu.HostVector;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.sparse.Slice;
import java.util.Arrays;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** The element, jump and control terms of the estimators, for one cell at a time. */
final class CellIntegrator implements IntConsumer {
    private final CellProblem problem;
    private final FlowSpace space;
    private final Mesh mesh;
    private final int d;
    private final Quadrature rule;
    private final Quadrature facetRule;
    private final CellResidual parts;
    private final double[] control;
    private final double[] terms;

    /** The squared jumps of both fields on one facet. */
    private final double[] squares = new double[2];

    private final @Nullable SmoothData smooth;
    private final @Nullable QuadraticTerms exact;
    private final double[][] noPrior;
    private final CellData data;
    private final CellFlow flow;
    private final CellFlow across;
    private final @Nullable CellFlow load;
    private final double[][] loads;
    private final double[][] velocities;
    private final double[] u;
    private final double[] row;
    private final double[] scratch;
    private final double[] here;
    private final double[] there;
    private final double[] normal;
    private final double[] opposite;
    private final double[] jump;
    private final double[] pressureForces;

    /** With smooth data, the terms within cells are taken in closed form. */
    CellIntegrator(CellProblem problem, Slice x, CellResidual parts, @Nullable SmoothData smooth, double[] terms) {
        this.smooth = smooth;
        this.problem = problem;
        this.parts = parts;
        control = HostVector.whole(parts.control());
        this.terms = terms;
        space = problem.space();
        mesh = space.mesh();
        d = mesh.dimension();
        rule = space.basis().rule();
        facetRule = space.facetRule();
        data = new CellData(problem.fields(), space);
        flow = new CellFlow(space, x);
        across = new CellFlow(space, x);
        velocities = flow.rows(2 * d);
        load = parts.load() == null ? null : new CellFlow(space, HostVector.of(parts.load()));
        loads = flow.rows(2 * d);
        u = new double[rule.size()];
        row = new double[rule.size()];
        scratch = new double[rule.size()];
        here = new double[d + 1];
        there = new double[d + 1];
        normal = new double[d];
        opposite = new double[d];
        jump = new double[2 * d];
        pressureForces = new double[2 * d];
        exact = isQuadratic(space) ? new QuadraticTerms(space, problem.viscosity(), terms) : null;
        noPrior = flow.rows(CellData.FORCE);
        Arrays.fill(noPrior[CellData.CONTROLLED], 1);
    }

    private static boolean isQuadratic(FlowSpace space) {
        return space.element() == Element.TAYLOR_HOOD && !space.isAxisymmetric();
    }

    /** Whether all of a residual but the data is a quadratic, and the space's rule would integrate its square. */
    static boolean hasClosedForm(FlowSpace space, CellResidual parts) {
        return isQuadratic(space)
                && space.isFullyDiscrete()
                && space.discretization().quadratureDegree() >= 4
                && parts.density() == 0
                && parts.load() == null;
    }

    @Override
    public void accept(int cell) {
        flow.moveTo(cell);
        if (exact != null && smooth != null) {
            inClosedForm(cell, exact, smooth);
        } else {
            byQuadrature(cell);
        }
        for (int corner = 0; corner <= d; corner++) {
            int other = mesh.neighbour(cell, corner);
            if (other > cell) {
                if (exact != null) {
                    exact.jumps(cell, corner, flow, across.moveTo(other), squares);
                } else {
                    jumps(cell, corner);
                }
                for (int field = 0; field < 2; field++) {
                    terms[Integral.STATE_JUMP.at(cell) + field] += squares[field];
                    terms[Integral.STATE_JUMP.at(other) + field] += squares[field];
                    squares[field] = 0;
                }
            }
        }
    }

    private void inClosedForm(int cell, QuadraticTerms closed, SmoothData given) {
        boolean observed = problem.fields().observed.admits(mesh.cellLabel(cell));
        closed.addResiduals(cell, flow, given, control[cell], observed ? parts.weights() : new double[d]);
        closed.addDivergences(cell, flow);
        if (problem.prior() == null) {
            // On most cells the projection is one of its bounds throughout, or zero where the control does not act.
            Interval products = closed.products(flow);
            boolean acts = problem.isControlled(cell);
            double least = problem.projection().control(0, products.lower(), acts);
            if (least == problem.projection().control(0, products.upper(), acts)) {
                terms[Integral.CONTROL.at(cell)] =
                        space.volume(cell) * (least - control[cell]) * (least - control[cell]);
                terms[Integral.PENALTY.at(cell)] = acts ? space.volume(cell) * control[cell] * control[cell] : 0;
                return;
            }
        }
        flow.velocities(velocities);
        Arrays.fill(u, control[cell]);
        controlTerms(cell, problem.prior() == null ? noPrior : data.sample(cell));
    }

    private void byQuadrature(int cell) {
        double[][] given = data.sample(cell);
        flow.velocities(velocities);
        if (load != null) {
            load.moveTo(cell).velocities(loads);
        }
        if (space.isFullyDiscrete()) {
            Arrays.fill(u, control[cell]);
        } else {
            System.arraycopy(control, cell * u.length, u, 0, u.length);
        }
        Arrays.fill(pressureForces, 0);
        flow.subtractPressureGradients(pressureForces);
        // Where nothing is observed there is no adjoint.
        int fields = load == null && problem.fields().observed.isNowhere() ? 1 : 2;
        for (int slot = 0; slot < 2 * d; slot += 2 / fields) {
            residual(cell, slot, given);
        }
        for (int field = 0; field < fields; field++) {
            Arrays.fill(row, 0);
            for (int c = 0; c < d; c++) {
                flow.addDerivative(1, 2 * c + field, c, row);
            }
            flow.addWidening(1, field, row);
            if (load != null) {
                load.addPressure(1, field, row);
            }
            addSquare(Integral.STATE_DIVERGENCE.at(cell) + field, cell);
        }
        controlTerms(cell, given);
    }

    /**
     * load + ν Δv - u v - ∇q, less the convection, for one component of v = y or z, where the adjoint's load is the
     * misfit.
     */
    private void residual(int cell, int slot, double[][] given) {
        int field = slot % 2;
        if (field == FlowSpace.STATE) {
            System.arraycopy(given[CellData.FORCE + slot / 2], 0, row, 0, row.length);
        } else {
            misfit(cell, slot / 2, given);
        }
        flow.addLaplacian(problem.viscosity(), slot, row);
        flow.addConvection(-parts.density(), slot, velocities, scratch, row);
        double[] velocity = velocities[slot];
        double[] more = loads[slot];
        for (int q = 0; q < row.length; q++) {
            row[q] += more[q] + pressureForces[slot] - u[q] * velocity[q];
        }
        addSquare(Integral.STATE_RESIDUAL.at(cell) + field, cell);
    }

    /** Leaves w (y - y_Ω) in the row, and adds w (y - y_Ω)² to the cost. */
    private void misfit(int cell, int component, double[][] given) {
        double weight = parts.weights()[component];
        if (weight == 0) {
            Arrays.fill(row, 0);
            return;
        }
        double[] observed = given[CellData.OBSERVED];
        double[] velocity = velocities[2 * component];
        double[] target = given[CellData.target(d) + component];
        for (int q = 0; q < row.length; q++) {
            scratch[q] = observed[q] * velocity[q] - target[q];
            row[q] = weight * scratch[q];
        }
        terms[Integral.MISFIT.at(cell)] +=
                weight * space.volume(cell) * space.means().meanSquare(cell, scratch);
    }

    private void controlTerms(int cell, double[][] given) {
        double[] prior = given[CellData.PRIOR];
        double[] controlled = given[CellData.CONTROLLED];
        if (space.isFullyDiscrete()) {

            for (int q = 0; q < row.length; q++) {
                double product = flow.product(velocities, velocities, q);
                row[q] = problem.projection().control(prior[q], product, controlled[q] != 0) - u[q];
            }
            addSquare(Integral.CONTROL.at(cell), cell);
        }
        for (int q = 0; q < row.length; q++) {
            row[q] = problem.isControlled(space.isFullyDiscrete() ? cell : cell * u.length + q) ? u[q] - prior[q] : 0;
        }
        addSquare(Integral.PENALTY.at(cell), cell);
    }

    private void addSquare(int term, int cell) {
        terms[term] += space.volume(cell) * space.means().meanSquare(cell, row);
    }

    /** ν [∂v/∂n] on an inner facet, where the pressure is continuous. */
    private void jumps(int cell, int corner) {
        Simplex simplex = flow.simplex();
        int other = mesh.neighbour(cell, corner);
        double length = Math.sqrt(simplex.metric(corner, corner));
        for (int axis = 0; axis < d; axis++) {
            opposite[axis] = simplex.gradient(corner, axis) / length;
            normal[axis] = -opposite[axis];
        }
        across.moveTo(other);
        for (int q = 0; q < facetRule.size(); q++) {
            Arrays.fill(jump, 0);
            facetRule.onFacet(q, corner, here);
            flow.addDerivativesAt(here, normal, jump);
            for (int k = 0; k <= d; k++) {
                int shared = mesh.cornerAt(cell, mesh.vertex(other, k));
                there[k] = shared < 0 ? 0 : here[shared];
            }
            across.addDerivativesAt(there, opposite, jump);
            double weight = facetRule.weights()[q] * simplex.facetMeasure(corner) * space.turn(simplex, here);
            for (int slot = 0; slot < 2 * d; slot++) {
                double stress = problem.viscosity() * jump[slot];
                squares[slot % 2] += weight * stress * stress;
            }
        }
    }
}
