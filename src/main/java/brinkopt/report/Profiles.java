package brinkopt.report;

import brinkopt.model.results.Fit;
import brinkopt.model.statistics.Rows;
import brinkopt.runtime.Text;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * For rows of a plane flow that lie along a few upright lines: the measured velocity along x on each, beside the fit.
 */
final class Profiles {
    private static final int MOST_LINES = 24;
    private static final int FEWEST_ROWS = 8;
    private static final int COLUMNS = 6;

    /** Of a panel, and from one to the next. */
    private static final int WIDTH = 140;

    private static final int HEIGHT = 150;
    private static final int ACROSS = 170;
    private static final int DOWN = 215;

    private Profiles() {}

    /** Nothing for other rows, such as a grid, which the pictures show well. */
    static Optional<Figure> of(Fit fit, boolean axisymmetric) {
        Rows rows = fit.rows();
        boolean grid = rows.spacing().length > 0
                && rows.spacing()[0] > 0
                && rows.spacing()[0] <= RowMarks.FLATTEST_BOX * rows.spacing()[1];
        if (rows.dimension() == 3 || grid || !fit.components().contains(0)) {
            return Optional.empty();
        }
        Map<Double, List<Integer>> lines = IntStream.range(0, rows.count())
                .filter(row -> !Double.isNaN(fit.fitted()[2 * row]))
                .boxed()
                .sorted(Comparator.comparingDouble(row -> rows.positions()[2 * row + 1]))
                .collect(Collectors.groupingBy(
                        row -> rows.positions()[2 * row] + 0.0, TreeMap::new, Collectors.toList()));
        if (lines.isEmpty() || lines.size() > MOST_LINES || rows.count() < FEWEST_ROWS * lines.size()) {
            return Optional.empty();
        }
        Axis speeds = Axis.ofAll(2 * rows.count(), k -> (k % 2 == 0 ? rows.velocities() : fit.fitted())[k - k % 2]);
        Axis heights = Axis.between(rows.extent().lower()[1], rows.extent().upper()[1]);
        Svg svg = new Svg();
        int k = 0;
        for (Map.Entry<Double, List<Integer>> line : lines.entrySet()) {
            Frame frame = new Frame(
                    FieldPictures.LEFT + k % COLUMNS * ACROSS,
                    Frame.TOP + 20 + k / COLUMNS * DOWN,
                    WIDTH,
                    HEIGHT,
                    speeds,
                    heights);
            svg.text(frame.left() + WIDTH / 2.0, frame.top() - 6, "middle", "x = " + Text.number(line.getKey()));
            frame.drawBorder(svg);
            frame.drawAcross(svg, "velocity along x", 3, 4, Frame.INK);
            if (k++ % COLUMNS == 0) {
                frame.drawUp(svg, 4, 4, Frame.INK);
                svg.text(10, frame.top() + HEIGHT / 2.0, "middle", axisymmetric ? "r" : "y");
            }
            draw(fit, line.getValue(), frame, svg);
        }
        int height = Frame.TOP + 10 + ((k - 1) / COLUMNS + 1) * DOWN;
        svg.text(FieldPictures.LEFT, height, "start", "Dots are measured, and the line is the fit.");
        return Optional.of(Figure.plain(
                "Profiles", FieldPictures.LEFT + Math.max(2, Math.min(k, COLUMNS)) * ACROSS, height + 10, svg));
    }

    private static void draw(Fit fit, List<Integer> line, Frame frame, Svg svg) {
        Strokes dots = new Strokes();
        Strokes curve = new Strokes();
        double[] positions = fit.rows().positions();
        int before = line.get(0);
        for (int row : line) {
            double x = frame.x(fit.rows().velocities()[2 * row]);
            double y = frame.y(positions[2 * row + 1]);
            dots.line(x - 0.25, y, x + 0.25, y);
            curve.line(
                    frame.x(fit.fitted()[2 * before]),
                    frame.y(positions[2 * before + 1]),
                    frame.x(fit.fitted()[2 * row]),
                    y);
            before = row;
        }
        dots.draw(svg, "#0072b2", 3.5, 0.8);
        curve.draw(svg, "#d55e00", 1.6, 1);
    }
}
