package brinkopt.report;

import java.util.stream.IntStream;

/** Turns values into places in a palette. Values beyond the axis get the colour of its end. */
record ColourScale(Axis axis, int[] palette) {
    /** The first place of every palette is for what lies outside the mesh. */
    static final int OUTSIDE = 0;

    private static final int NO_VALUE = 1;
    private static final int FIRST_SHADE = 2;
    /** Odd, so that one is in the middle. The eye sees no more, and images with more are larger. */
    private static final int SHADES = 101;

    /** Even steps through the viridis map of van der Walt and Smith. */
    private static final int[] VIRIDIS =
            shades(0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725);
    /** Brewer's map from blue through white to red. */
    private static final int[] BLUE_TO_RED = shades(
            0x053061, 0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b,
            0x67001f);

    static ColourScale rising(Axis axis) {
        return new ColourScale(axis, VIRIDIS);
    }

    static ColourScale grey(Axis axis) {
        return new ColourScale(axis, shades(0x000000, 0xffffff));
    }

    /** With zero in the middle. */
    static ColourScale signed(double reach) {
        return new ColourScale(Axis.between(-reach, reach), BLUE_TO_RED);
    }

    int shade(double value) {
        if (Double.isNaN(value)) {
            return NO_VALUE;
        }
        double share = value <= axis.least() ? 0 : value >= axis.most() ? 1 : axis.share(value);
        return FIRST_SHADE + (int) ((SHADES - 1) * share + 0.5);
    }

    /** Draws the colour bar to the right of a picture, and returns its lower end. */
    int drawBar(Svg svg, Frame picture) {
        int left = picture.left() + picture.width() + 14;
        Frame bar = new Frame(left, picture.top(), 14, Math.max(picture.height(), 90), axis, axis);
        bar.fill(svg, Png.link(1, SHADES, palette, k -> palette.length - 1 - k));
        bar.drawBorder(svg);
        double[] all = axis.ticks(bar.height() < 200 ? 5 : 7);
        for (double tick : all) {
            svg.line(left + 14, bar.y(tick), left + 18, bar.y(tick), Frame.INK, 1, "none");
            svg.text(left + 21, bar.y(tick) + 4, "start", Axis.label(tick, all));
        }
        return bar.bottom();
    }

    private static int[] shades(int... steps) {
        return IntStream.concat(
                        IntStream.of(0xffffff, 0xbdbdbd),
                        IntStream.range(0, SHADES).map(k -> blend(steps, k / (SHADES - 1.0))))
                .toArray();
    }

    private static int blend(int[] steps, double share) {
        double at = share * (steps.length - 1);
        int below = Math.min((int) at, steps.length - 2);
        int colour = 0;
        for (int shift = 0; shift < 24; shift += 8) {
            colour |= (int) Math.round(((steps[below] >> shift) & 255) * (below + 1 - at)
                            + ((steps[below + 1] >> shift) & 255) * (at - below))
                    << shift;
        }
        return colour;
    }
}
