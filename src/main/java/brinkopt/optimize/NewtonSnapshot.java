package brinkopt.optimize;

import brinkopt.error.ConvergenceException;
import brinkopt.error.InputException;
import brinkopt.linalg.Layout;
import brinkopt.model.discrete.Penalty;
import brinkopt.optimize.linear.AssembledSystem;
import brinkopt.sparse.Csr;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One Newton system, with the unknowns in the order y, p, z, -r, and the step that solves it.
 *
 * @param blocks how the unknowns fall into those four
 */
public record NewtonSnapshot(Csr matrix, double[] rightSide, double[] step, Layout blocks) {
    /** Others check their solvers against the step, so it is solved nearly to rounding. */
    private static final double REDUCTION = 1e-12;

    /** The system of the plain method's step with this number, counted from one. */
    public static NewtonSnapshot of(KktSystem system, int number) {
        InputException refusal =
                new InputException("with total variation or voxels the Newton matrix is never assembled; export takes"
                        + " the quadratic penalty, and target.fit = \"points\" or \"field\"");
        if (system.model.control().penalty() instanceof Penalty.Tying) {
            throw refusal;
        }
        List<NewtonSnapshot> found = new ArrayList<>();
        Newton.follow(system, new ProjectedStep(system, null) {
            private int count;

            @Override
            public Newton.@Nullable Rule next() {
                return count < number ? this : null;
            }

            @Override
            double reduction() {
                return REDUCTION;
            }

            @Override
            boolean leaps(double growth) {
                return false;
            }

            @Override
            public void take(Direction direction) {
                AssembledSystem assembled =
                        system.linearize(jacobian).assembled().orElseThrow(() -> refusal);
                if (direction.failure() != null) {
                    throw new ConvergenceException("the system of Newton step " + (count + 1) + " was not solved: "
                            + direction.failure() + "; take an earlier step, or solver.method = \"direct\"");
                }
                if (++count < number) {
                    super.take(direction);
                    return;
                }
                double[] b = assembled.rightSide(point().vector().read());
                double[] x = assembled.unknowns(direction.flow().read());
                found.add(new NewtonSnapshot(assembled.matrix(), b, x, assembled.keptBlocks()));
            }
        });
        return found.get(0);
    }
}
