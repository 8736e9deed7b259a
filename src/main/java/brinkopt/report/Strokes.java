package brinkopt.report;

/** Many lines as one short SVG path. Its points are rounded, so its size is bounded by its length on the page. */
final class Strokes {
    /** Steps of the rounding to a pixel. Half a pixel would make lines wobble. */
    private static final int FINENESS = 4;

    private final StringBuilder path = new StringBuilder();
    private long penX;
    private long penY;

    void line(double fromX, double fromY, double toX, double toY) {
        long x = Math.round(FINENESS * fromX);
        long y = Math.round(FINENESS * fromY);
        long alongX = Math.round(FINENESS * toX) - x;
        long alongY = Math.round(FINENESS * toY) - y;
        if (alongX == 0 && alongY == 0) {
            return;
        }
        if (path.length() == 0 || x != penX || y != penY) {
            path.append('m').append(x - penX).append(' ').append(y - penY);
        }
        path.append(' ').append(alongX).append(' ').append(alongY);
        penX = x + alongX;
        penY = y + alongY;
    }

    void draw(Svg svg, String colour, double thickness, double opacity) {
        if (path.length() > 0) {
            svg.add(
                    "<path transform='scale(%s)' fill='none' stroke='%s' stroke-width='%.1f' opacity='%s'"
                            + " stroke-linecap='round' stroke-linejoin='round' d='%s'/>",
                    1.0 / FINENESS, colour, FINENESS * thickness, opacity, path);
        }
    }
}
