package brinkopt.report;

/** A rectangle of a figure with its two axes. */
record Frame(int left, int top, int width, int height, Axis across, Axis up) {
    /** Two figures fit side by side on the page. */
    static final int FIGURE_WIDTH = 560;
    /** Below a figure's title. */
    static final int TOP = 32;

    static final String INK = "#555";

    private static final int LEGEND_ROW = 18;

    static Frame ofPlot(Axis across, Axis up) {
        return new Frame(82, TOP, 460, 280, across, up);
    }

    double x(double value) {
        return left + width * across.share(value);
    }

    double y(double value) {
        return bottom() - height * up.share(value);
    }

    int bottom() {
        return top + height;
    }

    /** The baseline of a row of the legend, which is below the axis. */
    int legendRow(int row) {
        return bottom() + 54 + LEGEND_ROW * row;
    }

    /** For a plot: the axes with lines across it. */
    void drawGrid(Svg svg, String acrossName, String upName) {
        drawAcross(svg, acrossName, 7, -height, "#e3e3e3");
        drawUp(svg, 8, -width, "#e3e3e3");
        svg.upright(16, top + height / 2.0, upName);
        drawBorder(svg);
    }

    /** About so many ticks, which reach outwards by a length. */
    void drawAcross(Svg svg, String name, int ticks, int length, String colour) {
        double[] all = across.ticks(ticks);
        for (double tick : all) {
            svg.line(x(tick), bottom(), x(tick), bottom() + length, colour, 1, "none");
            svg.text(x(tick), bottom() + 17, "middle", Axis.label(tick, all));
        }
        svg.text(left + width / 2.0, bottom() + 34, "middle", name);
    }

    void drawUp(Svg svg, int ticks, int length, String colour) {
        double[] all = up.ticks(ticks);
        for (double tick : all) {
            svg.line(left - length, y(tick), left, y(tick), colour, 1, "none");
            svg.text(left - 7, y(tick) + 4, "end", Axis.label(tick, all));
        }
    }

    void drawBorder(Svg svg) {
        svg.add("<rect x='%d' y='%d' width='%d' height='%d' fill='none' stroke='%s'/>", left, top, width, height, INK);
    }

    /** Stretches an image over the rectangle. */
    void fill(Svg svg, String link) {
        svg.add(
                "<image x='%d' y='%d' width='%d' height='%d' preserveAspectRatio='none' href='%s'/>",
                left, top, width, height, link);
    }
}
