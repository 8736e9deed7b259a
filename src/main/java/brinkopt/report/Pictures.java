package brinkopt.report;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Interval;
import brinkopt.mesh.Locator;
import brinkopt.model.Problem;
import brinkopt.model.Solution;
import brinkopt.runtime.Parallel;
import brinkopt.runtime.Text;
import java.awt.image.BufferedImage;
import java.awt.image.DataBuffer;
import java.awt.image.IndexColorModel;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Pictures of a solution: its mesh and active sets, and its fields with colour bars. */
final class Pictures {
    /** Even steps through the viridis map of van der Walt and Smith. */
    private static final int[] VIRIDIS = {
        0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725
    };

    private static final int SHADES = 255;
    /** White; then by active set, from the lower one, a fill and an edge; then the borders: lower, upper, exact. */
    private static final int[] MESH_COLOURS = {
        0xffffff, 0xe1eef8, 0x8fa3b3, 0xffffff, 0x9a9a9a, 0xfbe6d8, 0xb89c8a, 0x0072b2, 0xd55e00, 0x000000
    };

    private static final int FIRST_BORDER = 7;
    private static final int WIDTH = 560;
    private static final int LEFT = 62;
    private static final int TOP = 32;
    private static final int SIDE = 410;

    private final Section section;
    private final int width;
    private final int height;

    private Pictures(Section section) {
        this.section = section;
        width = SIDE * section.width / Math.max(section.width, section.height);
        height = SIDE * section.height / Math.max(section.width, section.height);
    }

    /** In 3D on the three planes through the middle. */
    static List<Figure> of(Problem problem, Solution solution) {
        Locator locator = new Locator(solution.space().mesh());
        List<Figure> figures = new ArrayList<>();
        boolean flat = solution.space().dimension() == 2;
        for (int[] axes : flat ? new int[][] {{0, 1}} : new int[][] {{0, 1}, {0, 2}, {1, 2}}) {
            Section section = new Section(problem, solution, locator, axes[0], axes[1], flat ? 2 * SIDE : SIDE);
            Pictures pictures = new Pictures(section);
            List<Supplier<Figure>> drawings = List.of(
                    () -> pictures.mesh(problem.control().bounds()),
                    () -> pictures.field("Control u", section.control),
                    () -> pictures.field("Speed |y|", section.speeds[FlowSpace.STATE]),
                    () -> pictures.field("Adjoint speed |z|", section.speeds[FlowSpace.ADJOINT]));
            Figure[] drawn = new Figure[drawings.size()];
            Parallel.ranges(
                    drawn.length, 1, (k, end) -> drawn[k] = drawings.get(k).get());
            figures.addAll(List.of(drawn));
        }
        return figures;
    }

    private Figure mesh(Interval bounds) {
        int thickness = Math.max(section.width, section.height) / 300 + 1;
        boolean exact = section.exactControl.length > 0;
        Svg svg = canvas("Mesh and active sets", MESH_COLOURS, exact ? 3 : 2, pixel -> {
            int set = bounds.side(section.control[pixel]);
            boolean dash = (pixel % section.width / (2 * thickness) + pixel / section.width / (2 * thickness)) % 2 == 0;
            if (exact
                    && dash
                    && section.borders(
                            pixel,
                            thickness,
                            other -> bounds.side(section.exactControl[other])
                                    != bounds.side(section.exactControl[pixel]))) {
                return FIRST_BORDER + 2;
            }
            for (int k = 0; k < 2; k++) {
                int bound = 2 * k - 1;
                if (section.borders(
                        pixel, thickness, other -> (bounds.side(section.control[other]) == bound) != (set == bound))) {
                    return FIRST_BORDER + k;
                }
            }
            return 3
                    + 2 * set
                    + (section.borders(pixel, 1, other -> section.cells[other] != section.cells[pixel]) ? 1 : 0);
        });
        List<String> names = List.of(
                "where u = a = " + Text.number(bounds.lower()),
                Double.isFinite(bounds.upper())
                        ? "where u = b = " + Text.number(bounds.upper())
                        : "there is no upper bound",
                "the exact borders");
        for (int k = 0; k < (exact ? 3 : 2); k++) {
            int row = TOP + height + 52 + 18 * k;
            svg.add(
                    "<rect x='%d' y='%d' width='22' height='11' fill='#%06x' stroke='#%06x'"
                            + " stroke-width='1.5' stroke-dasharray='%s'/>",
                    LEFT,
                    row - 10,
                    MESH_COLOURS[k < 2 ? 1 + 4 * k : 0],
                    MESH_COLOURS[FIRST_BORDER + k],
                    k < 2 ? "none" : "3 3");
            svg.text(LEFT + 30, row, "start", names.get(k));
        }
        return svg.finish();
    }

    private Figure field(String title, double[] values) {
        DoubleSummaryStatistics range =
                Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
        double least = range.getCount() == 0 ? 0 : range.getMin();
        double spread = range.getMax() - least;
        Axis scale = new Axis(
                least,
                spread > 1e-3 * Math.abs(least) + 1e-200 ? range.getMax() : least + (least > 1e-200 ? 1e-3 * least : 1),
                false);
        int[] palette = IntStream.rangeClosed(0, SHADES)
                .map(k -> k == 0 ? 0xffffff : viridis((k - 1.0) / (SHADES - 1)))
                .toArray();
        Svg svg = canvas(title, palette, 0, pixel -> 1 + (int) Math.round((SHADES - 1) * scale.share(values[pixel])));
        int left = LEFT + width + 14;
        int length = Math.max(height, 110);
        svg.add(
                "<image x='%d' y='%d' width='14' height='%d' preserveAspectRatio='none' href='%s'/>",
                left, TOP, length, png(1, SHADES, palette, k -> SHADES - k));
        svg.frame(left, TOP, 14, length);
        for (double tick : scale.ticks(length < 200 ? 4 : 7)) {
            double y = TOP + length * (1 - scale.share(tick));
            svg.line(left + 14, y, left + 18, y, "#555", 1, "none");
            svg.text(left + 21, y + 4, "start", Axis.label(tick));
        }
        return svg.finish();
    }

    /** The picture with its two axes, and room for so many rows of a legend. */
    private Svg canvas(String title, int[] palette, int legendRows, IntUnaryOperator colour) {
        Svg svg = new Svg(title + section.plane, WIDTH, TOP + Math.max(120, height + 44 + 18 * legendRows));
        svg.add(
                "<image x='%d' y='%d' width='%d' height='%d' href='%s'/>",
                LEFT,
                TOP,
                width,
                height,
                png(
                        section.width,
                        section.height,
                        palette,
                        pixel -> section.cells[pixel] < 0 ? 0 : colour.applyAsInt(pixel)));
        svg.frame(LEFT, TOP, width, height);
        Axis across = new Axis(section.box.lower()[section.across], section.box.upper()[section.across], false);
        Axis up = new Axis(section.box.lower()[section.up], section.box.upper()[section.up], false);
        for (double tick : across.ticks(1 + width / 80)) {
            double x = LEFT + width * across.share(tick);
            svg.line(x, TOP + height, x, TOP + height + 4, "#555", 1, "none");
            svg.text(x, TOP + height + 17, "middle", Axis.label(tick));
        }
        for (double tick : up.ticks(2 + height / 100)) {
            double y = TOP + height * (1 - up.share(tick));
            svg.line(LEFT - 4, y, LEFT, y, "#555", 1, "none");
            svg.text(LEFT - 7, y + 4, "end", Axis.label(tick));
        }
        svg.text(LEFT + width / 2.0, TOP + height + 33, "middle", "xyz".substring(section.across, section.across + 1));
        svg.text(10, TOP + height / 2.0 + 4, "middle", "xyz".substring(section.up, section.up + 1));
        return svg;
    }

    private static int viridis(double share) {
        double at = share * (VIRIDIS.length - 1);
        int below = Math.min((int) at, VIRIDIS.length - 2);
        int colour = 0;
        for (int shift = 0; shift < 24; shift += 8) {
            colour |= (int) Math.round(((VIRIDIS[below] >> shift) & 255) * (below + 1 - at)
                            + ((VIRIDIS[below + 1] >> shift) & 255) * (at - below))
                    << shift;
        }
        return colour;
    }

    private static String png(int columns, int rows, int[] palette, IntUnaryOperator colour) {
        IndexColorModel colours = new IndexColorModel(8, palette.length, palette, 0, false, -1, DataBuffer.TYPE_BYTE);
        BufferedImage image = new BufferedImage(columns, rows, BufferedImage.TYPE_BYTE_INDEXED, colours);
        byte[] pixels = new byte[columns * rows];
        for (int pixel = 0; pixel < pixels.length; pixel++) {
            pixels[pixel] = (byte) colour.applyAsInt(pixel);
        }
        image.getRaster().setDataElements(0, 0, columns, rows, pixels);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (MemoryCacheImageOutputStream out = new MemoryCacheImageOutputStream(bytes)) {
            ImageIO.write(image, "png", out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return "data:image/png;base64," + Base64.getEncoder().encodeToString(bytes.toByteArray());
    }
}
