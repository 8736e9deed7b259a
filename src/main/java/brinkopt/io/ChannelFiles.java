package brinkopt.io;

import brinkopt.mesh.Box;
import brinkopt.mesh.Outline;
import brinkopt.model.results.Contour;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Writes a design's channel as shapes for drawing, cutting and printing. */
public final class ChannelFiles {
    /** A circle of so many sides is off by a thousandth of its radius. */
    private static final int TURN_STEPS = 72;

    private ChannelFiles() {}

    /** The function gives the place of a file. A plane channel is extruded to a thickness, or turned about its axis. */
    public static void write(Function<String, Path> files, Contour channel, boolean axisymmetric, double thickness) {
        Outline outline = channel.outline();
        OutlineWriter.write(
                files.apply(OutputFolder.CHANNEL_STL),
                outline.dimension() == 3
                        ? outline
                        : axisymmetric
                                ? outline.turned(TURN_STEPS)
                                : Outline.extruded(channel.mesh(), channel.values(), channel.level(), thickness));
        if (outline.dimension() == 2) {
            OutputFiles.writeText(
                    files.apply(OutputFolder.CHANNEL_SVG), out -> writeSvg(out, outline, Box.around(channel.mesh())));
            OutputFiles.writeText(files.apply(OutputFolder.CHANNEL_DXF), out -> writeDxf(out, outline));
        }
    }

    /** In the mesh's units. SVG's y points down. */
    private static void writeSvg(Writer out, Outline outline, Box box) throws IOException {
        out.write("<svg xmlns='http://www.w3.org/2000/svg' viewBox='" + box.lower()[0] + " " + -box.upper()[1] + " "
                + box.side(0) + " " + box.side(1) + "'>\n<path fill='#0072b2' fill-rule='evenodd' d='");
        for (int[] loop : outline.loops()) {
            out.write(Arrays.stream(loop, 1, loop.length)
                    .mapToObj(point -> outline.coordinates()[2 * point] + " " + -outline.coordinates()[2 * point + 1])
                    .collect(Collectors.joining("L", "M", "Z\n")));
        }
        out.write("'/>\n</svg>\n");
    }

    /** Closed polylines in release 12's form, which needs no tables and which every program reads. */
    private static void writeDxf(Writer out, Outline outline) throws IOException {
        out.write("0\nSECTION\n2\nENTITIES\n");
        for (int[] loop : outline.loops()) {
            out.write("0\nPOLYLINE\n8\nchannel\n66\n1\n70\n1\n10\n0\n20\n0\n30\n0\n");
            for (int k = 1; k < loop.length; k++) {
                out.write("0\nVERTEX\n8\nchannel\n10\n" + outline.coordinates()[2 * loop[k]] + "\n20\n"
                        + outline.coordinates()[2 * loop[k] + 1] + "\n");
            }
            out.write("0\nSEQEND\n");
        }
        out.write("0\nENDSEC\n0\nEOF\n");
    }
}
