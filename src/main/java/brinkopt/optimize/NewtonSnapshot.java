package brinkopt.optimize;

import brinkopt.error.ConvergenceException;
import brinkopt.error.InputException;
import brinkopt.fem.FlowSpace;
import brinkopt.linalg.Layout;
import brinkopt.linalg.Vector;
import brinkopt.linalg.VectorPool;
import brinkopt.linalg.krylov.Outcome;
import brinkopt.model.Measured;
import brinkopt.model.Model;
import brinkopt.model.PointwisePenalty;
import brinkopt.optimize.linear.AssembledSystem;
import brinkopt.runtime.Text;
import brinkopt.sparse.Csr;
import java.util.Arrays;

/**
 * One Newton system, with the unknowns in the order y, p, z, -r, and the step that solves it.
 *
 * @param blocks how the unknowns fall into those four
 */
public record NewtonSnapshot(Csr matrix, double[] rightSide, double[] step, Layout blocks) {
    /** Others check their solvers against the step, so it is solved nearly to rounding. */
    private static final double REDUCTION = 1e-11;

    /** A step with a larger residual is not worth exporting. */
    private static final double USABLE = 1e-6;

    /** The system of the plain method's step with this number, counted from one. */
    public static NewtonSnapshot of(KktSystem system, int number) {
        Measured measured = system.model.problem().given().target().measured();
        if (!(system.model.penalty() instanceof PointwisePenalty)
                || (measured != null && measured.kind() == Measured.Kind.VOXELS)) {
            throw new InputException("with total variation or voxels the Newton matrix is never assembled; export takes"
                    + " the quadratic penalty, and target.fit = \"points\" or \"field\"");
        }
        Iterate next = Iterate.first(system.model, null);
        for (int count = 1; ; count++) {
            try (Residual now = system.residual(next)) {
                VectorPool.Lease memory = system.model.pool().lease();
                Vector step = memory.vector(now.vector().size());
                Outcome outcome = system.solve(now, null, step, REDUCTION);
                if (!(outcome.reduction() < USABLE)) {
                    throw new ConvergenceException("the system of Newton step " + count + " was not solved: "
                            + Text.number(outcome.reduction())
                            + " of its residual is left; take an earlier step, or solver.method = \"direct\"");
                }
                if (count == number) {
                    return assemble(system, now, step.read());
                }
                next = now.at().projectedAfter(system.model, step, memory);
            }
        }
    }

    private static NewtonSnapshot assemble(KktSystem system, Residual from, double[] step) {
        Model model = system.model;
        FlowSpace space = model.space();
        AssembledSystem assembled = new AssembledSystem(
                model.problem().stokes(),
                model.misfit().scalarHessian(),
                space.layout(),
                AssembledSystem.Order.BY_FIELDS);
        double[] ones = new double[space.size()];
        Arrays.fill(ones, 1);

        int[] anchorOfPart = new int[space.modes().parts()];
        space.modes().anchors().stream()
                .forEach(vertex -> anchorOfPart[space.modes().part(vertex)] = vertex);
        int[] places = assembled.places();
        double[] solution = Arrays.stream(places)
                .mapToDouble(k -> {
                    int part = k < space.velocitySize() ? -1 : space.modes().part((k - space.velocitySize()) / 2);
                    return step[k]
                            - (part >= 0 && space.modes().isEnclosed(part)
                                    ? step[space.pressureIndex(anchorOfPart[part], k % 2)]
                                    : 0);
                })
                .toArray();
        return new NewtonSnapshot(
                assembled.matrix(system.linearize(from.at()).linearization(), ones),
                assembled.rightSide(from.vector().read(), ones),
                solution,
                assembled.keptBlocks());
    }
}
