package brinkopt.report;

import brinkopt.runtime.IntList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Evenly spaced streamlines in a rectangle, after Jobard and Lefer. Lengths are in pixels of the page. */
final class Streamlines {
    /** Of the midpoint rule. A circle of ten pixels then closes to within a tenth of one. */
    private static final double STEP = 2;
    /** The side of the squares that record where lines are. A line ends in the square next to another one. */
    private static final int SQUARE = 3;
    /** A new line starts more than so many squares from all others. */
    private static final int SEPARATION = 4;
    /** A line with fewer steps is clutter. */
    private static final int FEWEST_STEPS = 15;
    /** A line that comes to a square of its own after more steps than these has gone round. */
    private static final int ROUND = 4;
    /** More steps than any line has, since it fills a square with every few. */
    private static final int LINE = 1 << 18;

    /** The direction of a flow. */
    @FunctionalInterface
    interface Flow {
        /** Null where there is no flow. */
        @Nullable
        Point at(double x, double y);
    }

    /** A position or a direction. */
    record Point(double x, double y) {}

    private final int width;
    private final int height;
    private final int columns;
    private final Flow flow;
    /** For each square, zero or the line and step that first came there: 2 LINE (line + 1) + step. */
    private final long[] visits;

    private final IntList newlyVisited = new IntList();

    private Streamlines(int width, int height, Flow flow) {
        this.width = width;
        this.height = height;
        this.flow = flow;
        columns = width / SQUARE + 1;
        visits = new long[columns * (height / SQUARE + 1)];
    }

    /** Each line runs with the flow. */
    static List<List<Point>> of(int width, int height, Flow flow) {
        Streamlines tracer = new Streamlines(width, height, flow);
        List<List<Point>> lines = new ArrayList<>();
        for (double x = SQUARE / 2.0; x < width; x += SEPARATION * SQUARE) {
            for (double y = SQUARE / 2.0; y < height; y += SQUARE) {
                List<Point> line = tracer.through(new Point(x, y), 2L * LINE * (lines.size() + 1));
                if (!line.isEmpty()) {
                    lines.add(line);
                }
            }
        }
        return lines;
    }

    /** With an arrowhead in the middle of each. */
    static void draw(List<List<Point>> lines, Frame frame, Strokes strokes) {
        double left = frame.left();
        double top = frame.top();
        for (List<Point> line : lines) {
            // Every third point is enough for a smooth look.
            for (int k = 0; k < line.size() - 1; k += 3) {
                Point to = line.get(Math.min(k + 3, line.size() - 1));
                strokes.line(left + line.get(k).x, top + line.get(k).y, left + to.x, top + to.y);
            }
            Point tip = line.get(line.size() / 2);
            Point tail = line.get(line.size() / 2 - 2);
            for (double side : new double[] {-0.6, 0.6}) {
                double x = tail.x + side * (tip.y - tail.y);
                double y = tail.y - side * (tip.x - tail.x);
                strokes.line(left + x, top + y, left + tip.x, top + tip.y);
            }
        }
    }

    /** Empty if the seed is too near another line, or the line too short. */
    private List<Point> through(Point seed, long stamp) {
        if (isNearAnother(seed, SEPARATION, stamp)) {
            return List.of();
        }
        newlyVisited.clear();
        List<Point> line = follow(seed, -1, stamp);
        Collections.reverse(line);
        line.add(seed);
        line.addAll(follow(seed, 1, stamp));
        if (line.size() > FEWEST_STEPS) {
            return line;
        }
        for (int square : newlyVisited.toArray()) {
            visits[square] = 0;
        }
        return List.of();
    }

    private List<Point> follow(Point seed, int sign, long stamp) {
        List<Point> points = new ArrayList<>();
        Point point = step(seed, sign * STEP);
        for (long now = stamp + sign; point != null && !isNearAnother(point, 1, stamp); now += sign) {
            int square = squares(point.y) * columns + squares(point.x);
            points.add(point);
            if (visits[square] == 0) {
                visits[square] = now;
                newlyVisited.add(square);
            } else if (Math.abs(visits[square] - now) > ROUND) {
                break;
            }
            point = step(point, sign * STEP);
        }
        return points;
    }

    private @Nullable Point step(Point from, double length) {
        Point middle = move(from, from, length / 2);
        return middle == null ? null : move(from, middle, length);
    }

    /** Along the flow at another point. Null if there is none, or if the move leaves the rectangle. */
    private @Nullable Point move(Point from, Point guide, double length) {
        Point direction = flow.at(guide.x, guide.y);
        if (direction == null) {
            return null;
        }
        double scale = length / Math.sqrt(direction.x * direction.x + direction.y * direction.y);
        Point to = new Point(from.x + scale * direction.x, from.y + scale * direction.y);
        return to.x >= 0 && to.x <= width && to.y >= 0 && to.y <= height ? to : null;
    }

    private static int squares(double length) {
        return (int) (length / SQUARE);
    }

    private boolean isNearAnother(Point point, int reach, long stamp) {
        int column = squares(point.x);
        int row = squares(point.y);
        for (int j = Math.max(0, row - reach); j <= Math.min(height / SQUARE, row + reach); j++) {
            for (int i = Math.max(0, column - reach); i <= Math.min(columns - 1, column + reach); i++) {
                long visit = visits[j * columns + i];
                if (visit != 0 && visit < stamp - LINE) {
                    return true;
                }
            }
        }
        return false;
    }
}
