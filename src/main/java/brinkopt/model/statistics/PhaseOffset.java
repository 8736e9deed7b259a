package brinkopt.model.statistics;

import brinkopt.mesh.Grid;
import brinkopt.mesh.Image;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.math3.stat.regression.MillerUpdatingRegression;
import org.apache.commons.math3.stat.regression.RegressionResults;

/** The phase that eddy currents add to a scan: a polynomial, fitted where tissue is still. */
public final class PhaseOffset {
    /** With fewer voxels the fit would add more error than it removes. */
    public static final int FEWEST = 500;

    /** So many fix it far below the noise. */
    private static final int MOST = 30_000;

    /**
     * Voxels beyond so many median residuals are left out, in so many rounds: they hold other vessels, or no signal.
     */
    private static final double CUT = 4;

    private static final int ROUNDS = 3;

    /** The quadratic terms are taken if they lower the sum of χ² by this, which noise alone does by about six. */
    private static final double WORTH = 40;

    private PhaseOffset() {}

    /** On a part of the phase's grid. */
    public static Image of(Image phase, BitSet still, Grid part) {
        int[] all = still.stream().toArray();
        int[] sample = all.length <= MOST
                ? all
                : new SplittableRandom(1)
                        .ints(MOST, 0, all.length)
                        .map(k -> all[k])
                        .distinct()
                        .toArray();
        Grid grid = phase.grid();
        int linear = 1 + grid.dimension();
        int[] kept = sample;
        for (int round = 0; round < ROUNDS; round++) {
            double[] fit = fit(phase, kept, linear).getParameterEstimates();
            IntToDoubleFunction off = voxel -> Math.abs(phase.get(voxel) - value(fit, grid, voxel));
            double limit = CUT * Median.of(Arrays.stream(sample).mapToDouble(off));
            kept = Arrays.stream(sample)
                    .filter(voxel -> off.applyAsDouble(voxel) <= limit)
                    .toArray();
        }
        RegressionResults plane = fit(phase, kept, linear);
        RegressionResults curved = fit(phase, kept, terms(grid, 0).length);
        double[] best = (plane.getErrorSumSquares() - curved.getErrorSumSquares() > WORTH * curved.getMeanSquareError()
                        ? curved
                        : plane)
                .getParameterEstimates();
        return Image.of(part, voxel -> value(best, grid, grid.voxel(part.position(voxel), 0)));
    }

    private static RegressionResults fit(Image phase, int[] voxels, int count) {
        MillerUpdatingRegression regression = new MillerUpdatingRegression(count, false);
        Arrays.stream(voxels)
                .forEach(voxel ->
                        regression.addObservation(Arrays.copyOf(terms(phase.grid(), voxel), count), phase.get(voxel)));
        return regression.regress();
    }

    /** A term that the voxels do not fix has NaN for its coefficient. */
    private static double value(double[] coefficients, Grid grid, int voxel) {
        double[] terms = terms(grid, voxel);
        double sum = 0;
        for (int k = 0; k < coefficients.length; k++) {
            sum += Double.isNaN(coefficients[k]) ? 0 : coefficients[k] * terms[k];
        }
        return sum;
    }

    /** One, the coordinates, and their products. */
    private static double[] terms(Grid grid, int voxel) {
        int size = grid.dimension() + 1;
        double[] terms = new double[size * (size + 1) / 2];
        for (int axis = 0; axis < size; axis++) {
            terms[axis] = axis == 0 ? 1 : (double) grid.index(voxel, axis - 1) / grid.sizes()[axis - 1] - 0.5;
        }
        for (int i = 1, k = size; i < size; i++) {
            for (int j = i; j < size; j++) {
                terms[k++] = terms[i] * terms[j];
            }
        }
        return terms;
    }
}
