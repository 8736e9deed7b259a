package brinkopt.report;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Region;
import brinkopt.mesh.Mesh;
import brinkopt.sparse.Kernels;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The flow at the pixels of a section. */
final class FlowSection {
    /** Below this share of the largest speed, a flow may be the error of the mesh, and gets no streamline. */
    private static final double STILL = 0.005;
    /** Below this share, a flow in a body only seeps through a solid, and gets none either. */
    private static final double SEEPING = 0.05;

    final Section section;
    /** With d numbers a pixel. */
    final double[] velocity;

    final double[] speed;
    final double[] adjointSpeed;
    final double[] pressure;
    /** Whether a pixel is in the observed region. */
    final boolean[] observed;

    private final int d;

    FlowSection(Section section, Mesh mesh, Region observedRegion) {
        this.section = section;
        d = mesh.dimension();
        velocity = section.values(d);
        speed = section.values(1);
        adjointSpeed = section.values(1);
        pressure = section.values(1);
        observed = new boolean[pressure.length];
        section.sample(() -> {
            Region.Indicator region = observedRegion.indicator(1);
            double[][] points = new double[d][1];
            double[] inside = new double[1];
            return (pixel, probe, point) -> {
                double[] state = probe.velocity(FlowSpace.STATE);
                for (int axis = 0; axis < d; axis++) {
                    velocity[pixel * d + axis] = state[axis];
                    points[axis][0] = point[axis];
                }
                speed[pixel] = length(state);
                adjointSpeed[pixel] = length(probe.velocity(FlowSpace.ADJOINT));
                pressure[pixel] = probe.pressure(FlowSpace.STATE);
                region.sample(mesh.cellLabel(section.cells[pixel]), points, inside);
                observed[pixel] = inside[0] != 0;
            };
        });
    }

    private static double length(double[] vector) {
        return Math.sqrt(Kernels.PLAIN.dot(vector, 0, vector, 0, vector.length));
    }

    /** Of the velocity within a slice, as it is seen in a frame. A body has a control above the least drag. */
    List<List<Streamlines.Point>> streamlines(int cut, Frame frame, double largestSpeed, double leastDrag) {
        return Streamlines.of(frame.width(), frame.height(), (x, y) -> {
            double column = x * section.width / frame.width() - 0.5;
            double row = y * section.height / frame.height() - 0.5;
            int pixel = section.firstPixel(cut) + ((int) row) * section.width + (int) column;
            boolean seeps = section.control[pixel] > leastDrag && speed[pixel] < SEEPING * largestSpeed;
            return seeps ? null : direction(cut, frame, column, row, STILL * largestSpeed);
        });
    }

    private Streamlines.@Nullable Point direction(int cut, Frame frame, double column, double row, double slowest) {
        View view = section.view;
        double across = interpolate(cut, column, row, view.across());
        double up =
                interpolate(cut, column, row, view.up()) * (view.mirrored() && 2 * row + 1 > section.height ? -1 : 1);
        return Math.sqrt(across * across + up * up) > slowest
                ? new Streamlines.Point(
                        across * frame.width() / view.box().side(view.across()),
                        -up * frame.height() / view.box().side(view.up()))
                : null;
    }

    /** Bilinear between the pixels' centres. */
    private double interpolate(int cut, double column, double row, int component) {
        int i = Math.max(0, Math.min(section.width - 2, (int) column));
        int j = Math.max(0, Math.min(section.height - 2, (int) row));
        int at = (section.firstPixel(cut) + j * section.width + i) * d + component;
        int below = at + section.width * d;
        double upper = velocity[at] + (column - i) * (velocity[at + d] - velocity[at]);
        double lower = velocity[below] + (column - i) * (velocity[below + d] - velocity[below]);
        return upper + (row - j) * (lower - upper);
    }
}
