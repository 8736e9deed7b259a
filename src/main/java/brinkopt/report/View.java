package brinkopt.report;

import brinkopt.mesh.Box;
import brinkopt.mesh.Mesh;
import brinkopt.runtime.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The plane of two axes: all of a 2D mesh, or slices through a 3D one.
 *
 * @param step between slices
 * @param opens whether the page shows this view first
 * @param mirrored whether it shows the mesh above the x axis, and its mirror image below
 */
record View(Box box, int across, int up, List<Cut> cuts, double step, boolean opens, boolean mirrored) {
    /** Slices are about a cell apart. Fewer than these make a poor slider, and more a large file. */
    private static final int FEWEST_CUTS = 9;

    private static final int MOST_CUTS = 21;

    /** A slice is sampled this share of the side off its position, where a regular mesh has facets. */
    private static final double ASIDE = 1e-5;

    /** A longer and thinner domain is stretched across. */
    private static final double LONGEST_ASPECT = 6;

    /**
     * A slice.
     *
     * @param place in words; empty in 2D
     * @param opens whether its view shows it first
     */
    record Cut(double position, String place, boolean isMiddle, boolean opens) {
        static final Cut WHOLE = new Cut(0, "", true, true);

        String after(String title) {
            return place.isEmpty() ? title : title + ", " + place;
        }
    }

    /** If the box of the data is flat, a slice goes through it, and that is the one to open with. */
    static List<View> of(Mesh mesh, boolean mirrored, @Nullable Box data) {
        Box box = Box.around(mesh);
        if (mesh.dimension() == 2) {
            return List.of(new View(mirrored ? box.mirrored() : box, 0, 1, List.of(Cut.WHOLE), 0, true, mirrored));
        }
        // Six tetrahedra fill a cube.
        double cell = Math.cbrt(6 * mesh.measure() / mesh.cellCount());
        int[] counts = IntStream.range(0, 3)
                .map(axis -> (int) Math.max(FEWEST_CUTS, Math.min(MOST_CUTS, box.side(axis) / cell)) | 1)
                .toArray();
        double[] planes = IntStream.range(0, 3)
                .mapToDouble(axis -> data != null && data.side(axis) < box.side(axis) / counts[axis]
                        ? data.lower()[axis] + data.side(axis) / 2
                        : Double.NaN)
                .toArray();
        int first = IntStream.of(2, 1, 0)
                .filter(axis -> !Double.isNaN(planes[axis]))
                .findFirst()
                .orElse(2);
        List<View> views = new ArrayList<>();
        for (int normal = 2; normal >= 0; normal--) {
            List<Cut> cuts = cuts(box, normal, counts[normal], planes[normal]);
            double step = box.side(normal) / counts[normal];
            views.add(new View(box, normal == 0 ? 1 : 0, normal == 2 ? 1 : 2, cuts, step, normal == first, false));
        }
        return views;
    }

    /** An odd number of even slices, and one more at the plane unless that is NaN. */
    private static List<Cut> cuts(Box box, int normal, int count, double plane) {
        double side = box.side(normal);
        double middle = box.lower()[normal] + side / 2;
        double opening = Math.abs(plane - middle) > ASIDE * side ? plane : middle;
        return DoubleStream.concat(
                        IntStream.rangeClosed(-(count / 2), count / 2)
                                .mapToDouble(k -> middle + k * side / count)
                                .filter(position -> Math.abs(position - opening) > ASIDE * side),
                        DoubleStream.of(opening))
                .sorted()
                .mapToObj(position -> {
                    // The digits down to a thousandth of the side tell the slices apart.
                    double digits = Math.min(9, 3 + Math.max(0, Math.ceil(Math.log10(Math.abs(position) / side))));
                    String number = position == middle || position == opening
                            ? Text.number(position)
                            : Text.number(position, (int) digits);
                    return new Cut(position, name(normal) + " = " + number, position == middle, position == opening);
                })
                .toList();
    }

    static String name(int axis) {
        return "xyz".substring(axis, axis + 1);
    }

    /** That of the normal. */
    String name() {
        return name(normal());
    }

    int normal() {
        return 3 - across - up;
    }

    /** The factors of the upright coordinate for each copy of the mesh. */
    int[] halves() {
        return mirrored ? new int[] {1, -1} : new int[] {1};
    }

    boolean isSliced() {
        return box.lower().length == 3;
    }

    int openingCut() {
        return IntStream.range(0, cuts.size())
                .filter(k -> cuts.get(k).opens())
                .findFirst()
                .orElseThrow();
    }

    /** With the middle slice alone. */
    View middle() {
        return new View(box, across, up, cuts.stream().filter(Cut::isMiddle).toList(), step, opens, mirrored);
    }

    /** Where along the normal a slice is sampled. One on the boundary moves inwards. */
    double depth(int cut) {
        double position = cuts.get(cut).position();
        double aside = ASIDE * box.side(normal());
        return position + aside < box.upper()[normal()] ? position + aside : position - aside;
    }

    /** The length of a picture along one of the two axes, as a share of its longer side. */
    double proportion(int axis) {
        return Math.max(1 / LONGEST_ASPECT, box.side(axis) / Math.max(box.side(across), box.side(up)));
    }

    /** The rectangle of a picture whose longer side has this length. */
    Frame frame(int left, int top, int longer) {
        return new Frame(
                left,
                top,
                (int) (longer * proportion(across)),
                (int) (longer * proportion(up)),
                new Axis(box.lower()[across], box.upper()[across], false),
                new Axis(box.lower()[up], box.upper()[up], false));
    }

    /** The border and the axes of such a rectangle. Pictures in a row share the upright axis of the first. */
    void drawAxes(Svg svg, Frame frame, boolean isFirst) {
        frame.drawBorder(svg);
        frame.drawAcross(svg, name(across), 1 + frame.width() / 80, 4, Frame.INK);
        if (isFirst) {
            frame.drawUp(svg, 2 + frame.height() / 100, 4, Frame.INK);
            svg.text(10, frame.top() + frame.height() / 2.0 + 4, "middle", name(up));
        }
    }
}
