package brinkopt.model.results;

import brinkopt.fem.CellFlow;
import brinkopt.fem.FlowSpace;
import brinkopt.fem.Quadrature;
import brinkopt.mesh.Box;
import brinkopt.mesh.Turns;
import brinkopt.model.statement.Problem;
import brinkopt.model.statement.Resolution;
import brinkopt.sparse.Slice;
import java.util.Optional;

/**
 * Whether measured velocities fix the size of the drag. Where drag rules a flow, any multiple of it gives the same
 * velocities at that multiple of the pressure. Only shear in free fluid tells them apart, or a known depth or pressure.
 */
public final class DragScale {
    /**
     * In u*: total variation leaves less than this in free fluid. The quadratic penalty leaves speckle of up to one.
     */
    private static final double FREE = 0.03;

    /** Of the square of the speed: with less than this share in free fluid, the bodies are a medium. */
    private static final double LEAST_FREE = 0.5;

    /** Of the squared vorticity that a channel of the domain's size has at the same speed. */
    private static final double LEAST_SHEAR = 0.02;

    private DragScale() {}

    /** For a problem that knows no depth and no pressure. */
    public static Optional<String> warning(Problem problem, Solution solution) {
        Resolution resolution = problem.control().resolution();
        if (resolution == null || problem.target().measured() == null) {
            return Optional.empty();
        }
        FlowSpace space = solution.space();
        int d = space.dimension();
        double free = problem.control().bounds().lower()
                + resolution.drag() * (problem.control().penalty() == Problem.PenaltyKind.QUADRATIC ? 1 : FREE);
        CellFlow flow = new CellFlow(space, Slice.of(solution.flow()));
        double[] middle = Quadrature.of(d, 0).point(0);
        double[][] axes = Turns.identity(d);
        double squares = 0;
        double inFree = 0;
        double vorticity = 0;
        for (int cell = 0; cell < space.mesh().cellCount(); cell++) {
            flow.moveTo(cell);
            double[][] slopes = new double[d][2 * d];
            double square = 0;
            for (int axis = 0; axis < d; axis++) {
                flow.addDerivativesAt(middle, axes[axis], slopes[axis]);
                square += space.volume(cell) * Math.pow(flow.velocityAt(middle, 2 * axis), 2);
                for (int other = 0; other < axis; other++) {
                    vorticity += space.volume(cell) * Math.pow(slopes[axis][2 * other] - slopes[other][2 * axis], 2);
                }
            }
            squares += square;
            inFree += solution.meanControl(cell) < free ? square : 0;
        }
        double channel = 10 / Math.pow(Box.around(space.mesh()).shortestSide(), 2);
        boolean medium = inFree < LEAST_FREE * squares || problem.control().penalty() == Problem.PenaltyKind.SMOOTH;
        if (!medium && vorticity >= LEAST_SHEAR * channel * squares) {
            return Optional.empty();
        }
        return Optional.of("the velocities do not fix the size of the drag, since "
                + (medium ? "most of the flow passes through a porous medium" : "the flow has hardly any shear")
                + "; the control and the pressure may be off by a large factor. "
                + (d == 2 && !space.isAxisymmetric() ? "For a shallow chip give flow.depth. Else give" : "Give")
                + " a known pressure: on two boundaries, or at taps in target.pressure_file");
    }
}
