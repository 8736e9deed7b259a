package brinkopt.report;

import java.util.Arrays;

/** The density of the residuals. Over a known noise it should be the normal one, which is drawn too. */
final class Histogram {
    /** Odd, so that zero is in the middle of one. */
    private static final int BINS = 41;
    /** In standard deviations: the normal curve has ended by then. */
    private static final double NORMAL_REACH = 4.5;
    /** The axis goes this factor beyond the bulk of the residuals. */
    private static final double ROOM = 1.3;

    private Histogram() {}

    static Figure of(Residuals residuals) {
        boolean normal = residuals.hasNoise();
        double bulk = Axis.ofBulk(residuals.count(), residuals::scaled).reach();
        double reach = Math.max(ROOM * bulk, normal ? NORMAL_REACH : 0);
        double[] densities = densities(residuals, reach);
        double highest = Math.max(Arrays.stream(densities).max().orElseThrow(), normal ? normalDensity(0) : 0);
        Frame frame =
                Frame.ofPlot(Axis.between(-reach, reach), Axis.around(Arrays.stream(new double[] {highest}), false));
        Svg svg = new Svg();
        String difference = residuals.source() + " − fit";
        frame.drawGrid(svg, normal ? "(" + difference + ") / noise" : difference, "density");
        double width = (double) frame.width() / BINS;
        for (int bin = 0; bin < BINS; bin++) {
            double top = frame.y(densities[bin]);
            svg.add(
                    "<rect x='%.1f' y='%.1f' width='%.1f' height='%.1f' fill='#5b9fce'/>",
                    frame.left() + bin * width + 0.5, top, width - 1, frame.bottom() - top);
        }
        if (normal) {
            drawNormalCurve(svg, frame);
        }
        svg.text(
                frame.left(),
                frame.legendRow(0),
                "start",
                (normal ? "Pure noise would follow the curve. " : "") + "The outer bars hold all that lies beyond.");
        return Figure.plain(normal ? "Residual over noise" : "Residual", Frame.FIGURE_WIDTH, frame.legendRow(1), svg);
    }

    /** In even bins from -reach to reach. */
    static double[] densities(Residuals residuals, double reach) {
        double[] counts = new double[BINS];
        double width = 2 * reach / BINS;
        for (int k = 0; k < residuals.count(); k++) {
            double value = residuals.scaled(k);
            if (Double.isFinite(value)) {
                counts[(int) Math.max(0, Math.min(BINS - 1, (value + reach) / width))]++;
            }
        }
        double total = Math.max(1, Arrays.stream(counts).sum());
        return Arrays.stream(counts).map(count -> count / (total * width)).toArray();
    }

    private static void drawNormalCurve(Svg svg, Frame frame) {
        Strokes curve = new Strokes();
        double step = NORMAL_REACH / BINS;
        for (int k = -BINS; k < BINS; k++) {
            double from = k * step;
            double to = (k + 1) * step;
            curve.line(frame.x(from), frame.y(normalDensity(from)), frame.x(to), frame.y(normalDensity(to)));
        }
        curve.draw(svg, "#222", 1.8, 1);
    }

    private static double normalDensity(double x) {
        return Math.exp(-x * x / 2) / Math.sqrt(2 * Math.PI);
    }
}
