package brinkopt.report;

import brinkopt.runtime.Parallel;
import brinkopt.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/** Curves over the number of unknowns, which is on a logarithmic axis, or over something else on a linear one. */
final class Plot {
    static final String TOTAL = "total";
    private static final String UNKNOWNS = "unknowns (Ndof)";
    /** Okabe and Ito's colours, which most readers can tell apart. */
    private static final List<String> COLOURS =
            List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000");

    private record Curve(String name, double[] x, double[] y, String colour, String dashes) {}

    private final String title;
    private final String abscissa;
    private final String quantity;
    private final boolean logarithmic;
    private final List<Curve> curves = new ArrayList<>();
    private final List<double[]> bars = new ArrayList<>();
    private int nextColour;

    Plot(String title, String quantity, boolean logarithmic) {
        this(title, UNKNOWNS, quantity, logarithmic);
    }

    Plot(String title, String abscissa, String quantity, boolean logarithmic) {
        this.abscissa = abscissa;
        this.title = title;
        this.quantity = quantity;
        this.logarithmic = logarithmic;
    }

    /** Points that the axis cannot show are left out, and so is a curve without any. */
    <T> Plot curve(String name, List<T> rows, ToDoubleFunction<T> ndof, ToDoubleFunction<T> value, boolean withRate) {
        List<T> shown = rows.stream()
                .filter(row -> ndof.applyAsDouble(row) >= (abscissa.equals(UNKNOWNS) ? 1 : 0)
                        && ndof.applyAsDouble(row) < 1e30
                        && value.applyAsDouble(row) < 1e100)
                .filter(row -> value.applyAsDouble(row) >= (logarithmic ? 1e-100 : 0))
                .toList();
        double[] x = shown.stream().mapToDouble(ndof).toArray();
        double[] y = shown.stream().mapToDouble(value).toArray();
        double rate = withRate && showsARate(x) ? rate(x, y) : Double.NaN;
        String colour = COLOURS.get(nextColour++ % COLOURS.size());
        if (x.length > 0) {
            String brief = name.length() > 56 ? "…" + name.substring(name.length() - 55) : name;
            String legend = brief + (Double.isFinite(rate) ? Text.format(", rate %.2f", rate) : "");
            curves.add(new Curve(legend, x, y, colour, "none"));
        }
        return this;
    }

    /** A range of values at one size. */
    void bar(double ndof, double least, double most) {
        bars.add(new double[] {ndof, least, most});
    }

    /** Over less than a factor of two in size, a slope says nothing. */
    private static boolean showsARate(double[] x) {
        return x.length > 1 && x[x.length - 1] >= 2 * x[0];
    }

    /** The least-squares slope over the last factor of ten in size, and at least the last two points. */
    static double rate(double[] x, double[] y) {
        SimpleRegression fit = new SimpleRegression();
        IntStream.range(0, x.length)
                .filter(i -> i >= x.length - 2 || x[i] >= x[x.length - 1] / 10)
                .forEach(i -> fit.addData(Math.log(x[i]), Math.log(y[i])));
        return fit.getSlope();
    }

    /** Adds the slopes Ndof^(-1/d) and Ndof^(-2/d), those of first and second order, below the first curve's end. */
    Plot referenceSlopes(int dimension) {
        if (!curves.isEmpty() && showsARate(curves.get(0).x)) {
            Curve first = curves.get(0);
            double end = first.x[first.x.length - 1];
            double start = Math.max(first.x[0], end / 100);
            double last = 0.4 * first.y[first.y.length - 1];
            for (int order = 1; order <= 2; order++) {
                double[] y = {last * Math.pow(end / start, (double) order / dimension), last};
                String slope = order == dimension ? "1" : order + "/" + dimension;
                curves.add(
                        new Curve("slope -" + slope, new double[] {start, end}, y, "#777", order == 1 ? "2 3" : "7 4"));
            }
        }
        return this;
    }

    /** Nothing if there is no curve. */
    Optional<Figure> draw() {
        if (curves.isEmpty()) {
            return Optional.empty();
        }
        int columns = curves.stream().allMatch(curve -> curve.name.length() <= 32) ? 2 : 1;
        Frame frame = Frame.ofPlot(
                Axis.around(
                        curves.stream().flatMapToDouble(curve -> Arrays.stream(curve.x)), abscissa.equals(UNKNOWNS)),
                Axis.around(
                        DoubleStream.concat(
                                curves.stream().flatMapToDouble(curve -> Arrays.stream(curve.y)),
                                bars.stream().flatMapToDouble(bar -> Arrays.stream(bar, 1, 3))),
                        logarithmic));
        Svg svg = new Svg();
        frame.drawGrid(svg, abscissa, quantity);
        bars.forEach(bar ->
                svg.line(frame.x(bar[0]), frame.y(bar[1]), frame.x(bar[0]), frame.y(bar[2]), Frame.INK, 1, "none"));
        for (int k = 0; k < curves.size(); k++) {
            Curve curve = curves.get(k);
            List<String> points = IntStream.range(0, curve.x.length)
                    .mapToObj(i -> Text.format("%.1f %.1f", frame.x(curve.x[i]), frame.y(curve.y[i])))
                    .toList();
            // A total is wider, so that it shows behind the part that makes most of it.
            int weight = curve.name.startsWith(TOTAL) ? 3 : 0;
            svg.add(
                    "<path d='M%s' fill='none' stroke='%s' stroke-width='%.1f' stroke-dasharray='%s'/>",
                    String.join("L", points), curve.colour, 1.6 + weight, curve.dashes);
            if (curve.dashes.equals("none")) {
                svg.add(
                        "<path d='M%sh0' stroke='%s' stroke-width='%d' stroke-linecap='round'/>",
                        String.join("h0M", points), curve.colour, 5 + weight);
            }
            int left = frame.left() + k % columns * frame.width() / 2;
            int row = frame.legendRow(k / columns);
            svg.line(left, row - 4, left + 24, row - 4, curve.colour, 2 + weight, curve.dashes);
            svg.text(left + 30, row, "start", curve.name);
        }
        int height = frame.legendRow(Parallel.chunks(curves.size(), columns));
        return Optional.of(Figure.plain(title, Frame.FIGURE_WIDTH, height, svg));
    }
}
