package brinkopt.report;

import brinkopt.formula.Field;
import brinkopt.mesh.Locator;
import brinkopt.model.results.Solution;
import brinkopt.model.results.SolutionProbe;
import brinkopt.model.statement.Problem;
import brinkopt.runtime.Parallel;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A solution at the pixels of a view: slice by slice, and in each row by row from the top. Outside the mesh a cell is
 * -1 and a value NaN.
 */
final class Section {
    static final int NO_OTHER = Integer.MAX_VALUE;

    final View view;
    final int width;
    final int height;
    final int[] cells;
    final double[] control;

    private final Supplier<SolutionProbe> probes;

    /** Takes what it needs from a probe that stands at a pixel inside the mesh, on one thread. */
    @FunctionalInterface
    interface Reading {
        void take(int pixel, SolutionProbe probe, double[] point);
    }

    /** With so many pixels along the longer side. Nothing is sampled yet. */
    Section(Problem problem, Solution solution, Locator locator, View view, int longer) {
        this.view = view;
        width = (int) (longer * view.proportion(view.across()));
        height = (int) (longer * view.proportion(view.up()));
        cells = new int[width * height * view.cuts().size()];
        control = values(1);
        probes = () -> new SolutionProbe(problem, solution, locator);
    }

    /** Room for so many values a pixel. */
    double[] values(int components) {
        double[] values = new double[cells.length * components];
        Arrays.fill(values, Double.NaN);
        return values;
    }

    /** Finds the cells and the control, and lets a reading take more. */
    void sample(Supplier<Reading> readings) {
        Parallel.ranges(cells.length / width, 16, () -> {
            SolutionProbe probe = probes.get();
            Reading reading = readings.get();
            double[] point = new double[view.box().lower().length];
            return (from, to) -> {
                for (int pixel = from * width; pixel < to * width; pixel++) {
                    cells[pixel] = probe.moveTo(locate(pixel, point));
                    if (cells[pixel] >= 0) {
                        control[pixel] = probe.control();
                        reading.take(pixel, probe, point);
                    }
                }
            };
        });
    }

    /** The components of a field at every pixel, inside the mesh or not. None if there is no field. */
    double[] valuesOf(@Nullable Field field) {
        if (field == null) {
            return new double[0];
        }
        int count = field.components();
        double[] values = values(count);
        Parallel.ranges(cells.length / width, 16, () -> {
            Field.Sampler sampler = field.sampler(width);
            double[] point = new double[view.box().lower().length];
            double[][] points = new double[point.length][width];
            double[][] found = new double[count][width];
            return (from, to) -> {
                for (int first = from * width; first < to * width; first += width) {
                    for (int column = 0; column < width; column++) {
                        locate(first + column, point);
                        for (int axis = 0; axis < point.length; axis++) {
                            points[axis][column] = point[axis];
                        }
                    }
                    sampler.sample(points, width, found);
                    for (int k = 0; k < width * count; k++) {
                        values[first * count + k] = found[k % count][k / count];
                    }
                }
            };
        });
        return values;
    }

    private double[] locate(int pixel, double[] point) {
        int line = pixel / width;
        double[] lower = view.box().lower();
        point[view.across()] = lower[view.across()]
                + (pixel % width + 0.5) / width * view.box().side(view.across());
        point[view.up()] = lower[view.up()]
                + (1 - (line % height + 0.5) / height) * view.box().side(view.up());
        point[view.up()] = view.mirrored() ? Math.abs(point[view.up()]) : point[view.up()];
        if (view.isSliced()) {
            point[view.normal()] = view.depth(line / height);
        }
        return point;
    }

    int firstPixel(int cut) {
        return cut * width * height;
    }

    /** A slice as an image. The function gives the place in the palette for a pixel inside the mesh. */
    String image(int cut, int[] palette, IntUnaryOperator shade) {
        int first = firstPixel(cut);
        return Png.link(
                width, height, palette, k -> cells[first + k] < 0 ? ColourScale.OUTSIDE : shade.applyAsInt(first + k));
    }

    /** In a single slice, the least mark unlike a pixel's own within so many steps right or down, inside the mesh. */
    int leastOther(int pixel, int steps, int[] marks) {
        int least = NO_OTHER;
        for (int k = 1, room = width - pixel % width; k <= steps; k++) {
            int right = k < room ? pixel + k : pixel;
            int below = pixel + k * width < cells.length ? pixel + k * width : pixel;
            least = marks[right] != marks[pixel] && cells[right] >= 0 ? Math.min(least, marks[right]) : least;
            least = marks[below] != marks[pixel] && cells[below] >= 0 ? Math.min(least, marks[below]) : least;
        }
        return least;
    }
}
