package brinkopt.model.results;

import brinkopt.fem.CellFlow;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Region;
import brinkopt.formula.Field;
import brinkopt.mesh.Locator;
import brinkopt.model.statement.Problem;
import brinkopt.sparse.Kernels;
import brinkopt.sparse.Slice;

/** Evaluates a solution at points, on one thread. */
public final class SolutionProbe {
    private final Problem.Control control;
    private final Solution solution;
    private final FlowSpace space;
    private final Locator.Search search;
    private final CellFlow flow;
    private final Field.Sampler prior;
    private final Region.Indicator controlled;
    private double[] point;
    private int cell = -1;

    public SolutionProbe(Problem problem, Solution solution, Locator locator) {
        this.control = problem.control();
        this.solution = solution;
        space = solution.space();
        search = locator.new Search();
        flow = new CellFlow(space, Slice.of(solution.flow()));
        prior = control.prior().sampler(1);
        controlled = control.region().indicator(1);
        point = new double[space.dimension()];
    }

    /** Returns the point's cell, or -1 if it is outside. The other methods need a point inside. */
    public int moveTo(double[] position) {
        int next = search.find(position);
        if (next >= 0 && next != cell) {
            cell = next;
            flow.moveTo(cell);
        }
        point = position.clone();
        return next;
    }

    public double[] velocity(int field) {
        double[] velocity = new double[point.length];
        for (int c = 0; c < velocity.length; c++) {
            velocity[c] = flow.velocityAt(search.barycentric(), 2 * c + field);
        }
        return velocity;
    }

    public double pressure(int field) {
        return (field == FlowSpace.STATE ? 1 : -1) * flow.pressureAt(search.barycentric(), field);
    }

    /** The cell's value, or in the semidiscrete scheme what the projection gives at the point. */
    public double control() {
        if (space.isFullyDiscrete()) {
            return solution.control()[cell];
        }
        double[] acts = new double[1];
        controlled.sample(space.mesh().cellLabel(cell), Field.column(point), acts);
        double product = Kernels.PLAIN.dot(velocity(FlowSpace.STATE), 0, velocity(FlowSpace.ADJOINT), 0, point.length);
        return control.projection().control(prior.at(point), product, acts[0] != 0);
    }
}
