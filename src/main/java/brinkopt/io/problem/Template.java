package brinkopt.io.problem;

import brinkopt.mesh.Groups;
import brinkopt.mesh.Mesh;
import brinkopt.runtime.Resources;
import brinkopt.runtime.Text;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;

/** A commented problem file to start from. It runs as it is. */
public final class Template {
    private Template() {}

    /** For a mesh, given by the lines that name it in the section [mesh]. */
    public static String of(Mesh mesh, String meshKeys, boolean design) {
        int d = mesh.dimension();
        String zero = d == 2 ? "[0, 0]" : "[0, 0, 0]";
        String along = d == 2 ? "[1, 0]" : "[1, 0, 0]";
        BitSet onBoundary = mesh.boundaryLabels();
        List<String> keys = mesh.groups().ofDimension(d - 1).stream()
                .filter(group -> mesh.groups().labels(group).intersects(onBoundary))
                .map(Groups.Group::key)
                .distinct()
                .toList();
        // A design needs an inflow to run as it is, so the first part gets one and the second lets it out.
        String boundaries = keys.stream()
                .map(key -> "[boundary." + (key.matches("[\\w-]+") ? key : string(key)) + "]\n"
                        + (design && keys.indexOf(key) == 0 ? "" : "# ") + "velocity = " + along + "\n"
                        + (design && keys.indexOf(key) == 1 ? "" : "# ") + "outflow = true\n")
                .collect(Collectors.joining("\n"));
        String regions = mesh.groups().ofDimension(d).stream()
                .limit(20)
                .map(group -> ", or " + string(group.key()))
                .collect(Collectors.joining());
        return Text.format(
                Resources.text("template.toml") + Resources.text(design ? "template-design.toml" : "template-fit.toml"),
                meshKeys,
                zero,
                boundaries.isEmpty() ? "# This mesh names no part of its boundary.\n" : boundaries,
                along,
                regions);
    }

    /** A TOML string. */
    public static String string(String text) {
        return '"' + org.tomlj.Toml.tomlEscape(text).toString() + '"';
    }
}
