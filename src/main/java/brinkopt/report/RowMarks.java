package brinkopt.report;

import brinkopt.mesh.Box;
import brinkopt.model.statistics.Rows;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The row that each pixel shows. A row of a grid marks its box, any other a small square, and where marks overlap the
 * nearest row wins. Nothing is interpolated or averaged, so gaps and noise look as they are.
 */
final class RowMarks {
    static final int NONE = -1;

    /** The side of the small square, as a share of the picture's longer side. */
    private static final double MARK = 0.02;
    /** A grid whose spacings differ by more than this factor is a set of lines or planes, and not of boxes. */
    static final double FLATTEST_BOX = 4;
    /** Marks are this much larger, so that rounding leaves no seams between them. */
    private static final double OVERLAP = 1.001;
    /** Noise does not compress, so in all its pictures a view with more marks than these would exceed a megabyte. */
    private static final int MOST_MARKS = 120_000;

    private final Section section;
    private final View view;
    private final Rows rows;
    private final int[] shown;
    private final float[] distances;
    /** In pixels. */
    private final double halfWidth;

    private final double halfHeight;

    private RowMarks(Section section, Rows rows) {
        this.section = section;
        this.rows = rows;
        view = section.view;
        shown = new int[section.cells.length];
        distances = new float[shown.length];
        Arrays.fill(shown, NONE);
        halfWidth = halfMark(view.across(), section.width);
        halfHeight = halfMark(view.up(), section.height);
    }

    /** For each pixel, one of the rows that pass the test, or {@link #NONE}. */
    static int[] of(Section section, Rows rows, IntPredicate test) {
        RowMarks marks = new RowMarks(section, rows);
        View view = section.view;
        double[] depths = view.cuts().stream().mapToDouble(View.Cut::position).toArray();
        double reach = view.isSliced() ? OVERLAP * Math.max(view.step(), marks.boxSide(view.normal())) / 2 : 1;
        for (int row = 0; row < rows.count(); row++) {
            double depth = view.isSliced() ? marks.coordinate(row, view.normal()) : 0;
            for (int cut = 0; cut < depths.length && depths[cut] <= depth + reach; cut++) {
                if (depths[cut] >= depth - reach && test.test(row)) {
                    for (int half : view.halves()) {
                        marks.mark(row, half, cut, (depths[cut] - depth) / reach);
                    }
                }
            }
        }
        return view.isSliced() && marks.count() > MOST_MARKS ? marks.coarsened() : marks.shown;
    }

    /** About how many marks show: the pixels that differ from their neighbours to the left and above. */
    private long count() {
        return IntStream.range(section.width, shown.length)
                .filter(pixel -> shown[pixel] != shown[pixel - 1] && shown[pixel] != shown[pixel - section.width])
                .count();
    }

    /** With one row for each two by two pixels. */
    private int[] coarsened() {
        return IntStream.range(0, shown.length)
                .map(pixel -> shown[
                        pixel - pixel % section.width % 2 - pixel / section.width % section.height % 2 * section.width])
                .toArray();
    }

    /** Zero unless the rows fill that axis with boxes. A turned box reaches as far as its diagonal. */
    private double boxSide(int axis) {
        double[] spacing = rows.spacing();
        double finest = Arrays.stream(spacing).filter(h -> h > 0).min().orElse(0);
        return finest > 0 && spacing[axis] <= FLATTEST_BOX * finest
                ? spacing[axis] * (rows.grid().isTurned() ? Math.sqrt(2) : 1)
                : 0;
    }

    private double halfMark(int axis, int pixels) {
        double side = boxSide(axis) > 0
                ? boxSide(axis) / view.box().side(axis) * pixels
                : MARK * Math.max(section.width, section.height);
        return OVERLAP * Math.max(1, side) / 2;
    }

    private double coordinate(int row, int axis) {
        return rows.positions()[row * rows.dimension() + axis];
    }

    /** The row lies off the slice by a share of its reach. */
    private void mark(int row, int half, int cut, double off) {
        Box box = view.box();
        int across = view.across();
        double x = (coordinate(row, across) - box.lower()[across]) / box.side(across) * section.width - 0.5;
        double y = (box.upper()[view.up()] - half * coordinate(row, view.up())) / box.side(view.up()) * section.height
                - 0.5;
        for (int j = (int) Math.max(0, Math.ceil(y - halfHeight)); j <= y + halfHeight && j < section.height; j++) {
            for (int i = (int) Math.max(0, Math.ceil(x - halfWidth)); i <= x + halfWidth && i < section.width; i++) {
                int pixel = section.firstPixel(cut) + j * section.width + i;
                double sideways = (i - x) / halfWidth;
                double upwards = (j - y) / halfHeight;
                float distance = (float) (sideways * sideways + upwards * upwards + off * off);
                if (shown[pixel] == NONE || distance < distances[pixel]) {
                    shown[pixel] = row;
                    distances[pixel] = distance;
                }
            }
        }
    }
}
