package brinkopt.report;

import brinkopt.mesh.Mesh;
import brinkopt.mesh.Simplex;
import brinkopt.runtime.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The edges of a mesh in one slice as lines, over its active sets, with an inset where it is finest. For print. */
record PrintedMesh(Mesh mesh, View view) {
    /** The inset is so many of the smallest cell wide, and is left out unless it magnifies at least so many times. */
    private static final double INSET_CELLS = 24;

    private static final double LEAST_ZOOM = 4;

    /** Its side, as a share of the picture's shorter one. */
    private static final double INSET_SHARE = 0.42;

    private static final String INK = "#333";

    /** Draws into a frame that shows the view's whole box. */
    void draw(Svg svg, Frame frame) {
        edges(frame).draw(svg, INK, 0.25, 1);
        Simplex simplex = new Simplex(mesh);
        int finest = IntStream.range(0, mesh.cellCount())
                .filter(cell -> cut(cell).size() > 2)
                .reduce((a, b) ->
                        simplex.moveTo(a).diameter() <= simplex.moveTo(b).diameter() ? a : b)
                .orElse(-1);
        double half = finest < 0 ? 0 : INSET_CELLS / 2 * simplex.moveTo(finest).diameter();
        int side = (int) (INSET_SHARE * Math.min(frame.width(), frame.height()));
        double[] at = finest < 0 ? new double[2] : cut(finest).get(0);
        double width = frame.x(at[0] + half) - frame.x(at[0] - half);
        if (half == 0 || side < LEAST_ZOOM * width) {
            return;
        }
        // It goes into the corner that is farthest from what it shows.
        int left = frame.left() + (frame.across().share(at[0]) < 0.5 ? frame.width() - side : 0);
        int top = frame.top() + (frame.up().share(at[1]) <= 0.5 ? 0 : frame.height() - side);
        Frame inset = new Frame(
                left,
                top,
                side,
                side,
                new Axis(at[0] - half, at[0] + half, false),
                new Axis(at[1] - half, at[1] + half, false));
        double towardsX = Math.max(left, Math.min(left + side, frame.x(at[0])));
        svg.line(frame.x(at[0]), frame.y(at[1]), towardsX, top == frame.top() ? top + side : top, "#000", 0.8, "none");
        svg.add(
                "<svg x='%d' y='%d' width='%d' height='%3$d' viewBox='%1$d %2$d %3$d %3$d'>"
                        + "<rect x='%1$d' y='%2$d' width='%3$d' height='%3$d' fill='white'/>",
                left, top, side);
        edges(inset).draw(svg, INK, 0.35, 1);
        svg.add("</svg><rect x='%d' y='%d' width='34' height='15' fill='white'/>", left, top);
        svg.text(left + 3, top + 12, "start", Text.format("×%.0f", side / width));
        inset.drawBorder(svg);
    }

    /** Those that reach into a frame. In 2D an inner edge is drawn by one of its cells. */
    private Strokes edges(Frame frame) {
        Strokes strokes = new Strokes();
        for (int cell = 0; cell < mesh.cellCount(); cell++) {
            List<double[]> corners = cut(cell);
            for (int k = 0; k < corners.size(); k++) {
                double[] a = corners.get(k);
                double[] b = corners.get((k + 1) % corners.size());
                boolean own = view.isSliced() || mesh.neighbour(cell, (k + 2) % 3) < cell;
                for (int half : view.halves()) {
                    if (own && reaches(frame.across(), a[0], b[0]) && reaches(frame.up(), half * a[1], half * b[1])) {
                        strokes.line(frame.x(a[0]), frame.y(half * a[1]), frame.x(b[0]), frame.y(half * b[1]));
                    }
                }
            }
        }
        return strokes;
    }

    private static boolean reaches(Axis axis, double a, double b) {
        return Math.max(a, b) >= axis.least() && Math.min(a, b) <= axis.most();
    }

    /** The corners, in their order, of the polygon that a cell has in the view's plane. */
    private List<double[]> cut(int cell) {
        List<double[]> corners = new ArrayList<>();
        if (!view.isSliced()) {
            IntStream.range(0, 3).forEach(k -> corners.add(mesh.point(mesh.vertex(cell, k))));
            return corners;
        }
        for (int below = 0; below < 4; below++) {
            int first = corners.size();
            for (int above = 0; above < 4; above++) {
                double[] a = mesh.point(mesh.vertex(cell, below));
                double[] b = mesh.point(mesh.vertex(cell, above));
                double low = a[view.normal()] - view.depth(0);
                double high = b[view.normal()] - view.depth(0);
                if (low < 0 && high >= 0) {
                    IntToDoubleFunction along = axis -> a[axis] + low / (low - high) * (b[axis] - a[axis]);
                    // The second vertex below goes round the other way, so that four corners do not cross.
                    corners.add(
                            first > 0 ? first : corners.size(),
                            new double[] {along.applyAsDouble(view.across()), along.applyAsDouble(view.up())});
                }
            }
        }
        return corners;
    }
}
