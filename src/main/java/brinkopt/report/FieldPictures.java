package brinkopt.report;

import brinkopt.formula.PointField;
import brinkopt.mesh.Image;
import brinkopt.mesh.Outline;
import brinkopt.model.statement.Design;
import brinkopt.model.statement.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;

/** The control, the speeds and the pressure in one view. All slices of a picture have the same colour scale. */
final class FieldPictures {
    /** The longer side of a picture on the page. */
    static final int SIDE = 410;

    static final int LEFT = 62;

    /** A control whose largest value is more than this times its least gets a logarithmic scale. */
    private static final double WIDE_RANGE = 100;
    /** A control that may vanish has such a scale start at this share of the least drag of a body. */
    private static final double FAINT = 0.1;
    /** A control of this share of that drag changes a flow by a thousandth. */
    private static final double NEGLIGIBLE = 1e-4;

    private static final String OUTLINE_COLOUR = "#ff3b30";

    private final Problem.Control control;
    private final Bodies bodies;
    private final double viscosity;
    private final FlowSection flow;
    private final View view;
    private final Frame frame;

    FieldPictures(Problem problem, Bodies bodies, FlowSection flow) {
        control = problem.control();
        viscosity = problem.flow().viscosity();
        this.bodies = bodies;
        this.flow = flow;
        view = flow.section.view;
        frame = frame(view);
    }

    static Frame frame(View view) {
        return view.frame(LEFT, Frame.TOP, SIDE);
    }

    /** The control has edges, so it may come from a finer section. One that is given as zero has nothing to show. */
    List<Supplier<Figure>> ofControl(Section sharp, double[] deviations) {
        List<Supplier<Figure>> all = new ArrayList<>();
        if (!control.isGiven() || !control.prior().isZero()) {
            Design design = control.design();
            all.add(
                    design != null
                            ? () -> fluid(design, sharp)
                            : control.smoothness() == null ? () -> control(sharp) : () -> permeability(sharp));
        }
        if (Arrays.stream(deviations).anyMatch(Double::isFinite)) {
            double[] values = Arrays.stream(sharp.cells)
                    .mapToDouble(cell -> cell < 0 ? Double.NaN : deviations[cell])
                    .toArray();
            all.add(() -> picture(
                    "Deviation of log u",
                    ", the relative error of the permeability",
                    sharp,
                    values,
                    Axis.ofBulk(values.length, pixel -> values[pixel]),
                    this::drawOutline));
        }
        return all;
    }

    /** A flow that is not fitted has no adjoint. */
    List<Supplier<Figure>> ofFlow(boolean fitted) {
        List<Supplier<Figure>> all = List.of(this::speed, this::pressure, this::adjointSpeed);
        return all.subList(0, fitted ? 3 : 2);
    }

    /** A scan's magnitude, also outside the mesh, under the mesh's wall. */
    Figure magnitude(Image image, Outline wall) {
        Section section = flow.section;
        double[] values = section.valuesOf(new PointField("magnitude", 1, true, () -> (point, value) -> {
            int voxel = image.grid().voxel(point, 0);
            value[0] = voxel < 0 ? Double.NaN : image.get(voxel);
        }));
        ColourScale scale = ColourScale.grey(Axis.between(
                0, Axis.ofBulk(values.length, pixel -> values[pixel]).most()));
        return picture(
                "Magnitude",
                " and the wall",
                scale,
                cut -> Png.link(
                        section.width,
                        section.height,
                        scale.palette(),
                        k -> scale.shade(values[section.firstPixel(cut) + k])),
                (svg, cut) -> draw(wall, svg, cut));
    }

    private Figure fluid(Design design, Section section) {
        return picture(
                "Fluid φ",
                " and streamlines",
                section,
                Arrays.stream(section.control)
                        .map(u -> Double.isNaN(u) ? u : design.fluid(u))
                        .toArray(),
                Axis.between(0, 1),
                streamlines(Frame.INK));
    }

    private Figure permeability(Section section) {
        double[] values = Arrays.stream(section.control).map(u -> viscosity / u).toArray();
        Axis range = range(values);
        return picture(
                "Permeability",
                " ν/u, on a logarithmic scale",
                section,
                values,
                new Axis(range.least(), Math.max(range.most(), 2 * range.least()), true),
                (svg, cut) -> {});
    }

    private Figure control(Section section) {
        Axis range = range(section.control);
        double least =
                control.bounds().lower() > 0 ? range.least() : Math.max(range.least(), FAINT * bodies.leastDrag());
        boolean logarithmic = least > 0 && range.most() > WIDE_RANGE * least;
        // Neither rounding nor what the data cannot show must fill the scale.
        double most = Math.max(range.most(), (control.resolution() == null ? NEGLIGIBLE : 1) * bodies.leastDrag());
        return picture(
                "Control u",
                logarithmic ? ", on a logarithmic scale" : "",
                section,
                section.control,
                new Axis(logarithmic ? least : range.least(), most, logarithmic),
                this::drawOutline);
    }

    private Figure speed() {
        return picture(
                "Speed |y|", " and streamlines", flow.section, flow.speed, range(flow.speed), streamlines("white"));
    }

    private ObjIntConsumer<Svg> streamlines(String colour) {
        double fastest = range(flow.speed).most();
        return (svg, cut) -> {
            Strokes strokes = new Strokes();
            Streamlines.draw(flow.streamlines(cut, frame, fastest, bodies.leastDrag()), frame, strokes);
            strokes.draw(svg, colour, 0.9, 0.85);
            drawOutline(svg, cut);
        };
    }

    private Figure pressure() {
        Axis range = Axis.ofBulk(flow.pressure.length, pixel -> flow.pressure[pixel]);
        return picture("Pressure p", "", flow.section, flow.pressure, range, this::drawOutline);
    }

    private Figure adjointSpeed() {
        return picture(
                "Adjoint speed |z|", "", flow.section, flow.adjointSpeed, range(flow.adjointSpeed), (svg, cut) -> {});
    }

    private static Axis range(double[] values) {
        return Axis.ofAll(values.length, pixel -> values[pixel]);
    }

    /** The remark follows the name in the title. The overlay draws on each slice. */
    private Figure picture(
            String name, String remark, Section section, double[] values, Axis range, ObjIntConsumer<Svg> overlay) {
        ColourScale scale = ColourScale.rising(range);
        return picture(
                name,
                remark,
                scale,
                cut -> section.image(cut, scale.palette(), pixel -> scale.shade(values[pixel])),
                overlay);
    }

    private Figure picture(
            String name, String remark, ColourScale scale, IntFunction<String> image, ObjIntConsumer<Svg> overlay) {
        List<Figure.Layer> layers = new ArrayList<>();
        for (int cut = 0; cut < view.cuts().size(); cut++) {
            Svg svg = new Svg();
            frame.fill(svg, image.apply(cut));
            overlay.accept(svg, cut);
            layers.add(new Figure.Layer(view.cuts().get(cut), svg));
        }
        Svg common = new Svg();
        view.drawAxes(common, frame, true);
        int height = Math.max(frame.legendRow(0) - 10, scale.drawBar(common, frame) + 10);
        return new Figure(name, name + remark, Frame.FIGURE_WIDTH, height, layers, common);
    }

    private void drawOutline(Svg svg, int cut) {
        draw(bodies.outline(), svg, cut);
    }

    /** In 3D, where the slice meets the triangles. */
    private void draw(Outline outline, Svg svg, int cut) {
        Strokes strokes = new Strokes();
        int d = outline.dimension();
        double depth = d == 2 ? 0 : view.depth(cut);
        double[] ends = new double[4];
        for (int facet = 0; facet < outline.facetCount(); facet++) {
            int found = 0;
            for (int a = 0; a < d; a++) {
                int b = (a + 1) % d;
                double from = d == 2 ? 0 : outline.coordinate(facet, a, view.normal()) - depth;
                double to = d == 2 ? 1 : outline.coordinate(facet, b, view.normal()) - depth;
                if ((from > 0) != (to > 0)) {
                    double share = from / (from - to);
                    ends[found++] = frame.x(along(outline, facet, a, share, view.across()));
                    ends[found++] = along(outline, facet, a, share, view.up());
                }
            }
            for (int half : found > 0 ? view.halves() : new int[0]) {
                strokes.line(ends[0], frame.y(half * ends[1]), ends[2], frame.y(half * ends[3]));
            }
        }
        strokes.draw(svg, OUTLINE_COLOUR, 1.5, 1);
    }

    /** A coordinate at a share of the way from a facet's corner to its next. */
    private static double along(Outline outline, int facet, int corner, double share, int axis) {
        double from = outline.coordinate(facet, corner, axis);
        return from + share * (outline.coordinate(facet, (corner + 1) % outline.dimension(), axis) - from);
    }
}
