package brinkopt.report;

import brinkopt.fem.Interval;
import brinkopt.model.statement.ExactSolution;
import brinkopt.model.statement.Problem;
import brinkopt.runtime.Text;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The cells in one slice, and the sets where the control is at a bound. */
final class MeshPicture {
    /** White; then by active set, from the lower one, a fill and an edge; then the borders: lower, upper, exact. */
    private static final int[] COLOURS = {
        0xffffff, 0xe1eef8, 0x8fa3b3, 0xffffff, 0x9a9a9a, 0xfbe6d8, 0xb89c8a, 0x0072b2, 0xd55e00, 0x000000
    };

    private static final int FIRST_BORDER = 7;
    private static final String TITLE = "Mesh and active sets";

    private final Section section;
    private final Interval bounds;
    private final int[] sets;
    private final int[] exactSets;
    private final int thickness;

    MeshPicture(Problem problem, Section section) {
        this.section = section;
        bounds = problem.control().bounds();
        ExactSolution exact = problem.exact();
        sets = sides(section.control);
        exactSets = sides(section.valuesOf(exact == null ? null : exact.control()));
        thickness = Math.max(section.width, section.height) / 300 + 1;
    }

    /** Without lines for print, the edges are a part of the image, whose size is bounded. */
    Figure draw(@Nullable PrintedMesh lines) {
        Frame frame = FieldPictures.frame(section.view);
        Svg image = new Svg();
        frame.fill(image, section.image(0, COLOURS, pixel -> shade(pixel, lines == null)));
        if (lines != null) {
            lines.draw(image, frame);
        }
        Svg svg = new Svg();
        section.view.drawAxes(svg, frame, true);
        List<String> names = List.of(
                "where u = a = " + Text.number(bounds.lower()),
                Double.isFinite(bounds.upper())
                        ? "where u = b = " + Text.number(bounds.upper())
                        : "there is no upper bound",
                "the exact borders");
        int rows = exactSets.length > 0 ? 3 : 2;
        for (int k = 0; k < rows; k++) {
            svg.add(
                    "<rect x='%d' y='%d' width='22' height='11' fill='#%06x' stroke='#%06x'"
                            + " stroke-width='1.5' stroke-dasharray='%s'/>",
                    frame.left(),
                    frame.legendRow(k) - 10,
                    COLOURS[k < 2 ? 1 + 4 * k : 0],
                    COLOURS[FIRST_BORDER + k],
                    k < 2 ? "none" : "3 3");
            svg.text(frame.left() + 30, frame.legendRow(k), "start", names.get(k));
        }
        Figure.Layer layer = new Figure.Layer(section.view.cuts().get(0), image);
        return new Figure(TITLE, TITLE, Frame.FIGURE_WIDTH, frame.legendRow(rows) - 10, List.of(layer), svg);
    }

    private int shade(int pixel, boolean withEdges) {
        int set = sets[pixel];
        if (exactSets.length > 0
                && (pixel % section.width / (2 * thickness) + pixel / section.width / (2 * thickness)) % 2 == 0
                && section.leastOther(pixel, thickness, exactSets) != Section.NO_OTHER) {
            return FIRST_BORDER + 2;
        }
        int other = section.leastOther(pixel, thickness, sets);
        if (other != Section.NO_OTHER) {
            return FIRST_BORDER + (set < 0 || other < 0 ? 0 : 1);
        }
        return 3 + 2 * set + (withEdges && section.leastOther(pixel, 1, section.cells) != Section.NO_OTHER ? 1 : 0);
    }

    private int[] sides(double[] control) {
        int[] sides = new int[control.length];
        Arrays.setAll(sides, pixel -> bounds.side(control[pixel]));
        return sides;
    }
}
