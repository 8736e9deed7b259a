package brinkopt.report;

import brinkopt.formula.Field;
import brinkopt.mesh.Box;
import brinkopt.mesh.Locator;
import brinkopt.model.ExactSolution;
import brinkopt.model.Problem;
import brinkopt.model.Solution;
import brinkopt.model.SolutionProbe;
import brinkopt.runtime.Parallel;
import brinkopt.runtime.Text;
import brinkopt.sparse.Kernels;
import java.util.function.IntPredicate;

/**
 * A solution at the pixels of a plane through its mesh, row by row from the top. Outside the mesh a cell is -1 and a
 * value NaN. The size does not depend on the mesh's.
 */
final class Section {
    final int across;
    final int up;
    final Box box;
    final String plane;
    final int width;
    final int height;
    final int[] cells;
    final double[] control;
    final double[] exactControl;
    /** Of the state and of the adjoint. */
    final double[][] speeds;

    /** The plane of two axes, in 3D through the middle of the mesh. */
    Section(Problem problem, Solution solution, Locator locator, int across, int up, int pixels) {
        this.across = across;
        this.up = up;
        box = Box.around(solution.space().mesh());
        int d = box.lower().length;
        double longer = Math.max(box.side(across), box.side(up));
        width = (int) Math.max(pixels / 8.0, pixels * box.side(across) / longer);
        height = (int) Math.max(pixels / 8.0, pixels * box.side(up) / longer);
        int normal = 3 - across - up;
        plane = d == 2
                ? ""
                : ", " + "xyz".charAt(normal) + " = " + Text.number(box.lower()[normal] + box.side(normal) / 2);
        cells = new int[width * height];
        control = new double[cells.length];
        exactControl = new double[problem.exact() == null ? 0 : cells.length];
        speeds = new double[2][cells.length];
        Parallel.ranges(height, 16, () -> {
            SolutionProbe probe = new SolutionProbe(problem, solution, locator);
            ExactSolution exact = problem.exact();
            Field.Sampler sampler = exact == null ? null : exact.control().sampler(width);
            double[][] points = new double[d][width];
            double[][] values = new double[1][width];
            return (from, to) -> {
                for (int row = from; row < to; row++) {
                    sampleRow(row, probe, points);
                    if (sampler != null) {
                        sampler.sample(points, width, values);
                        System.arraycopy(values[0], 0, exactControl, row * width, width);
                    }
                }
            };
        });
    }

    private void sampleRow(int row, SolutionProbe probe, double[][] points) {
        double[] point = new double[points.length];
        for (int column = 0; column < width; column++) {
            for (int axis = 0; axis < point.length; axis++) {
                // Just off the middle, where a regular mesh has facets.
                double share =
                        axis == across ? (column + 0.5) / width : axis == up ? 1 - (row + 0.5) / height : 0.50001;
                point[axis] = box.lower()[axis] + share * box.side(axis);
                points[axis][column] = point[axis];
            }
            int pixel = row * width + column;
            cells[pixel] = probe.moveTo(point);
            control[pixel] = cells[pixel] < 0 ? Double.NaN : probe.control();
            for (int field = 0; field < 2; field++) {
                double[] velocity = cells[pixel] < 0 ? new double[] {Double.NaN} : probe.velocity(field);
                speeds[field][pixel] = Math.sqrt(Kernels.PLAIN.dot(velocity, 0, velocity, 0, velocity.length));
            }
        }
    }

    /** Whether a pixel inside the mesh has another one within so many steps right or down for which a test holds. */
    boolean borders(int pixel, int steps, IntPredicate other) {
        for (int k = 1; k <= steps && cells[pixel] >= 0; k++) {
            int right = pixel % width + k < width ? pixel + k : pixel;
            int below = pixel + k * width < cells.length ? pixel + k * width : pixel;
            if ((cells[right] >= 0 && other.test(right)) || (cells[below] >= 0 && other.test(below))) {
                return true;
            }
        }
        return false;
    }
}
