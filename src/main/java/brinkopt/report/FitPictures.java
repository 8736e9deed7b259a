package brinkopt.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** For each measured component: what was given, the fit and their difference, side by side on one colour scale. */
final class FitPictures {
    /** Three pictures with this longer side, their gaps and the colour bar fill the page's width. */
    private static final int SIDE = 316;

    private static final int GAP = 24;
    private static final int BAR = 84;
    private static final int TOP = Frame.TOP + 18;

    /** No component's scale is below this share of the largest one's, or a vanishing one would show its rounding. */
    private static final double LEAST_SCALE = 0.05;

    /** Half the side of the cross on a stray, in pixels. */
    private static final double CROSS = 2.5;

    private final Section section;
    private final Residuals residuals;
    private final IntUnaryOperator itemAt;
    private final List<double[]> strays;

    /** The function gives the item that a pixel shows, or {@link RowMarks#NONE}. The strays are positions. */
    FitPictures(Section section, Residuals residuals, IntUnaryOperator itemAt, List<double[]> strays) {
        this.strays = strays;
        this.section = section;
        this.residuals = residuals;
        this.itemAt = itemAt;
    }

    List<Supplier<Figure>> drawings() {
        List<Integer> components = residuals.components();
        double[] reaches = components.stream().mapToDouble(this::reach).toArray();
        double least = LEAST_SCALE * Axis.ofAll(reaches.length, k -> reaches[k]).reach();
        return IntStream.range(0, reaches.length)
                .<Supplier<Figure>>mapToObj(k ->
                        () -> draw(components.get(k), ColourScale.signed(Math.max(reaches[k], least))))
                .toList();
    }

    private double reach(int component) {
        IntToDoubleFunction larger = item ->
                Math.max(Math.abs(residuals.given(item, component)), Math.abs(residuals.fitted(item, component)));
        boolean vanishes = IntStream.range(0, residuals.items()).noneMatch(item -> larger.applyAsDouble(item) > 1e-100);
        return vanishes ? 0 : Axis.ofBulk(residuals.items(), larger).most();
    }

    private void crossOut(Figure.Layer layer, Frame frame) {
        View view = section.view;
        Strokes crosses = new Strokes();
        for (double[] stray : strays) {
            boolean shown = !view.isSliced()
                    || 2 * Math.abs(stray[view.normal()] - layer.cut().position()) <= view.step();
            for (int half : shown ? view.halves() : new int[0]) {
                double x = frame.x(stray[view.across()]);
                double y = frame.y(half * stray[view.up()]);
                crosses.line(x - CROSS, y - CROSS, x + CROSS, y + CROSS);
                crosses.line(x - CROSS, y + CROSS, x + CROSS, y - CROSS);
            }
        }
        crosses.draw(layer.svg(), "black", 1, 1);
    }

    private Figure draw(int component, ColourScale scale) {
        View view = section.view;
        List<String> names = List.of(residuals.source(), "fit", residuals.source() + " − fit");
        List<IntToDoubleFunction> values = List.of(
                item -> residuals.given(item, component),
                item -> residuals.fitted(item, component),
                item -> residuals.difference(item, component));
        List<Figure.Layer> layers = view.cuts().stream()
                .map(cut -> new Figure.Layer(cut, new Svg()))
                .toList();
        Svg common = new Svg();
        List<Frame> frames = new ArrayList<>();
        for (int k = 0, left = FieldPictures.LEFT; k < names.size(); k++) {
            Frame frame = view.frame(left, TOP, SIDE);
            IntToDoubleFunction value = values.get(k);
            for (int cut = 0; cut < layers.size(); cut++) {
                frame.fill(layers.get(cut).svg(), section.image(cut, scale.palette(), pixel -> {
                    int item = itemAt.applyAsInt(pixel);
                    return scale.shade(item == RowMarks.NONE ? Double.NaN : value.applyAsDouble(item));
                }));
                if (k == 0) {
                    crossOut(layers.get(cut), frame);
                }
            }
            view.drawAxes(common, frame, k == 0);
            common.text(left + frame.width() / 2.0, TOP - 7, "middle", names.get(k));
            frames.add(frame);
            left += frame.width() + GAP;
        }
        Frame last = frames.get(frames.size() - 1);
        int height = Math.max(last.legendRow(0) - 10, scale.drawBar(common, last) + 10);
        String title = view.mirrored() && component == 1
                ? "Velocity away from the axis"
                : "Velocity along " + View.name(component);
        return new Figure(title, title, last.left() + last.width() + BAR, height, layers, common);
    }
}
