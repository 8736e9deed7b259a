package brinkopt.report;

import static java.util.Objects.requireNonNull;

import brinkopt.adapt.Findings;
import brinkopt.fem.FlowSpace;
import brinkopt.io.problem.ProblemFile;
import brinkopt.mesh.Box;
import brinkopt.mesh.Distances;
import brinkopt.mesh.Groups;
import brinkopt.mesh.LatticeMesh;
import brinkopt.mesh.Mesh;
import brinkopt.mesh.Outline;
import brinkopt.model.results.BoundaryTotals;
import brinkopt.model.results.Solution;
import brinkopt.model.results.WallShear;
import brinkopt.model.statistics.Lumen;
import brinkopt.runtime.Text;
import brinkopt.sparse.Kernels;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** What a vessel's report opens with: its wall, coloured by the shear stress, and the pressure along it. */
final class VesselPictures {
    /** A point of the pressure's curve is the mean over a slab of this share of the vessel's width. */
    private static final double SLAB = 0.25;

    /** Coordinates of the wall are rounded to so many steps across its size. */
    private static final int STEPS = 2000;

    private static final int PLAIN = 0xd9a0a0;

    private VesselPictures() {}

    static void addTo(Page page, Lumen lumen, Solution solution, Findings.Flow flow) {
        WallShear wall = requireNonNull(flow.wall());
        ColourScale scale = ColourScale.rising(
                Axis.between(0, Axis.ofBulk(wall.areas().length, wall::size).most()));
        page.heading("Wall");
        if (wall.surface().dimension() == 3) {
            Svg bar = new Svg();
            int height = scale.drawBar(bar, new Frame(30, Frame.TOP, 0, 380, scale.axis(), scale.axis()));
            page.turnable(
                    surface(wall.surface(), point -> scale.palette()[scale.shade(wall.size(point))]),
                    List.of(Figure.plain("Shear stress", 140, height + 10, bar)));
        } else {
            page.figures(List.of(inPlane(wall, scale, solution.space().mesh())));
        }
        page.note("The shear stress is " + Text.number(wall.mean(), 2) + " in the mean, and "
                + Text.number(wall.peak(), 2) + " at its peak."
                + (wall.surface().dimension() == 3 ? " Drag the wall to turn it, or use the arrow keys." : ""));
        page.plots("Pressure along the vessel", pressure(lumen, solution, flow.boundaries()));
    }

    /** For a run that found no flow. */
    static Page ofWallAlone(ProblemFile file, String cause, Outline wall) {
        return new Page(file.name())
                .verdict(new Verdict(
                        Verdict.Tone.FAILED,
                        "No flow was found.",
                        List.of("The run ended: " + cause + ". This page shows only the wall that the scan has."),
                        file.notes().warnings(),
                        file.notes().facts()))
                .heading("Wall")
                .turnable(surface(wall, point -> PLAIN), List.of());
    }

    /** The numbers that wall.js draws, by name. */
    private static Map<String, IntStream> surface(Outline wall, IntUnaryOperator colours) {
        double[] points = wall.coordinates();
        Box box = Box.around(3, points);
        return Map.of(
                "points",
                        IntStream.range(0, points.length).map(k -> (int)
                                (STEPS * (points[k] - box.lower()[k % 3] - box.side(k % 3) / 2) / box.longestSide())),
                "triangles", Arrays.stream(wall.corners()),
                "colours", IntStream.range(0, points.length / 3).map(colours));
    }

    private static Figure inPlane(WallShear wall, ColourScale scale, Mesh mesh) {
        View view = View.of(mesh, false, null).get(0);
        Frame frame = FieldPictures.frame(view);
        Outline lines = wall.surface();
        Svg svg = new Svg();
        for (int k = 0; k < lines.facetCount(); k++) {
            svg.line(
                    frame.x(lines.coordinate(k, 0, 0)),
                    frame.y(lines.coordinate(k, 0, 1)),
                    frame.x(lines.coordinate(k, 1, 0)),
                    frame.y(lines.coordinate(k, 1, 1)),
                    Text.format(
                            "#%06x",
                            scale.palette()[
                                    scale.shade(
                                            (wall.size(lines.corners()[2 * k]) + wall.size(lines.corners()[2 * k + 1]))
                                                    / 2)]),
                    4,
                    "none");
        }
        view.drawAxes(svg, frame, true);
        return Figure.plain(
                "Shear stress",
                Frame.FIGURE_WIDTH,
                Math.max(frame.legendRow(0) - 10, scale.drawBar(svg, frame) + 10),
                svg);
    }

    /** A curve from the end with the most inflow to each other end, over the distance through the fluid. */
    private static Plot pressure(Lumen lumen, Solution solution, Map<String, BoundaryTotals> totals) {
        Mesh mesh = solution.space().mesh();
        List<String> ends = mesh.groups().ofDimension(mesh.dimension() - 1).stream()
                .map(Groups.Group::key)
                .filter(name -> !name.equals(LatticeMesh.WALL))
                .sorted(Comparator.comparingDouble(
                        name -> requireNonNull(totals.get(name)).flux()))
                .toList();
        double[] fromInlet = Distances.from(mesh, ends.get(0));
        double width = lumen.width();
        Map<String, List<double[]>> curves = new LinkedHashMap<>();
        for (String end : ends.subList(1, ends.size())) {
            double[] fromEnd = Distances.from(mesh, end);
            double shortest = IntStream.range(0, fromEnd.length)
                    .mapToDouble(vertex -> fromInlet[vertex] + fromEnd[vertex])
                    .min()
                    .orElseThrow();
            Map<Long, double[]> slabs = new TreeMap<>();
            for (int vertex = 0; vertex < fromEnd.length; vertex++) {
                if (fromInlet[vertex] + fromEnd[vertex] < shortest + 2 * width) {
                    double along = Math.max(0, (fromInlet[vertex] - fromEnd[vertex] + shortest) / 2);
                    double[] sums = slabs.computeIfAbsent(Math.round(along / (SLAB * width)), key -> new double[3]);
                    Kernels.PLAIN.axpy(
                            1,
                            new double[] {
                                along, solution.flow()[solution.space().pressureIndex(vertex, FlowSpace.STATE)], 1
                            },
                            0,
                            sums,
                            0,
                            3);
                }
            }
            curves.put(ends.get(0) + " to " + end, List.copyOf(slabs.values()));
        }
        double lowest = curves.values().stream()
                .flatMap(List::stream)
                .mapToDouble(sums -> sums[1] / sums[2])
                .min()
                .orElse(0);
        Plot plot = new Plot("Mean pressure", "distance along the vessel", "pressure above its lowest", false);
        curves.forEach((name, slabs) ->
                plot.curve(name, slabs, sums -> sums[0] / sums[2], sums -> sums[1] / sums[2] - lowest, false));
        return plot;
    }
}
