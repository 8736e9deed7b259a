package brinkopt.model.discrete;

import brinkopt.linalg.Halo;
import brinkopt.linalg.Operator;
import brinkopt.linalg.Vector;
import brinkopt.sparse.Csr;
import java.util.List;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/**
 * A penalty near a control, as the normal distribution of coordinates s on which the control depends. Its costs are
 * halves of a sum of χ². Functions have their owners' values in the ghosts, and moments have zeros there.
 *
 * @param precision R, from a function to moments
 * @param toCells from the coordinates to a function on the cells, which the stretch then turns into a change of u
 * @param toMoments its transpose, times the cells' volumes
 * @param guide a matrix B for multigrid, such that B W⁻¹ B is about R plus the misfit's Hessian
 * @param middle W
 * @param noise random moments with the covariance W, the same on any number of processes
 * @param weak a hint: functions of which the data say far less than the guide has it. With those, W is diagonal
 * @param pulls the penalty's gradient by the control, or parts of it, that this distribution does not explain. Each
 * causes a bias
 */
public record Gaussian(
        Halo halo,
        Operator precision,
        Csr toCells,
        Csr toMoments,
        double[] stretch,
        Csr guide,
        Csr middle,
        Function<RandomGenerator, double[]> noise,
        List<double[]> weak,
        List<Vector> pulls) {
    public int size() {
        return guide.rows();
    }
}
