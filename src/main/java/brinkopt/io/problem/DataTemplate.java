package brinkopt.io.problem;

import brinkopt.model.statistics.Rows;
import brinkopt.runtime.Notes;
import brinkopt.runtime.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;

/**
 * A short, commented problem file that finds the bodies in a file of measurements, and says what it assumes.
 *
 * @param data and the mesh, if there is one, as the problem file names them
 * @param overrides keys to write besides, or in the place of those that are assumed
 */
public record DataTemplate(
        Path file, List<String> data, @Nullable String mesh, List<String> overrides) {
    /** A larger grid gets a coarser mesh, so that a first solve takes minutes and a few gigabytes. */
    private static final int[] MOST_BRICKS = {100_000, 30_000};

    /** It is read once, as solve will read it, so that what is wrong with it shows now. */
    public String text(Consumer<String> notes) {
        List<String> said = new ArrayList<>();
        String target = "[target]\nnoise = \"auto\"\nfile = " + files() + "\n";
        TargetReader reader = TargetReader.alone(new Document(file, target, overrides), new Notes(said::add));
        String text = draft(reader);
        if (mesh == null && reader.isVessel()) {
            // Finding a vessel takes seconds, and the file changes none of the keys that it went by.
            Notes once = new Notes(notes);
            said.forEach(once);
            ProblemFile.check(file, text, reader, once);
        } else {
            ProblemFile.parse(file, text, List.of(), notes);
        }
        return text;
    }

    private String draft(TargetReader reader) {
        Rows rows = reader.rows();
        int d = rows.dimension();
        Map<String, Map<String, String>> sections = new LinkedHashMap<>();
        Keyed keys = (section, key, line) ->
                sections.computeIfAbsent(section, name -> new LinkedHashMap<>()).put(key, line);
        if (mesh == null && reader.isVessel()) {
            keys.put("mesh", "shape", "shape = \"vessel\" # the fluid that the scan shows");
        } else if (mesh == null) {
            keys.put("mesh", "shape", "shape = \"data\"    # the box that the rows cover");
            int[] bricks = reader.bricks(0);
            double excess = Arrays.stream(bricks).asDoubleStream().reduce(1, (a, b) -> a * b) / MOST_BRICKS[d - 2];
            if (excess > 1) {
                int longest = Arrays.stream(bricks).max().orElseThrow();
                keys.put(
                        "mesh",
                        "cells",
                        Text.format(
                                "cells = %.0f    # along the longest side; the data could carry %d",
                                longest / Math.pow(excess, 1.0 / d), longest));
            }
        } else {
            keys.put("mesh", "file", "file = " + Template.string(mesh));
        }
        assume(keys, rows);
        if (mesh == null && reader.isVessel()) {
            assumeVessel(keys);
        } else {
            assumeBodies(keys);
        }
        if (reader.isMisoriented()) {
            keys.put(
                    "target",
                    "vector_axes",
                    "vector_axes = \"auto\"    # the divergence shows a wrong sign or order, which this mends."
                            + " Check the flow's direction");
        }
        Document.assignments(overrides).forEach((path, value) -> {
            String key = Toml.joinKeyPath(path.subList(path.size() - 1, path.size()));
            keys.put(Toml.joinKeyPath(path.subList(0, path.size() - 1)), key, key + " = " + literal(value));
        });
        return Text.format(
                        "# Finds the %s in %d measured velocities, from %s.\n",
                        reader.isVessel() ? "vessel and its flow" : "bodies",
                        rows.count(),
                        rows.extent().describe())
                + "# docs/problem-file.md describes every key.\n"
                + sections.entrySet().stream()
                        .map(section -> "\n[" + section.getKey() + "]\n"
                                + String.join("\n", section.getValue().values()) + "\n")
                        .collect(Collectors.joining());
    }

    private String files() {
        return literal(data.size() == 1 ? data.get(0) : data);
    }

    private interface Keyed {
        void put(String section, String key, String line);
    }

    private void assume(Keyed keys, Rows rows) {
        keys.put("flow", "", Text.format("""
                # ASSUMED: lengths and speeds are in consistent units, in which the mean speed is %.3g.
                # Give the viscosity and the density in those units too. Else convert the file with
                # target.scale and target.velocity_scale.""", rows.speed()));
        keys.put(
                "flow",
                "viscosity",
                "viscosity = 1    # ASSUMED. Pressures, forces and the control are proportional to it");
        keys.put(
                "flow",
                "density",
                "density = 0      # ASSUMED: no inertia. A flow with wakes needs the true ratio to the viscosity");
        if (rows.dimension() == 2) {
            keys.put(
                    "flow",
                    "depth",
                    "depth = inf      # ASSUMED: no plates. In a shallow chip, give the gap between them");
        }
        keys.put("boundary.all", "measured", "measured = true    # the velocity on the boundary is fitted too");
        keys.put("target", "file", "file = " + files());
        keys.put(
                "target",
                "fit",
                rows.spacing().length > 0
                        ? "fit = \"voxels\"    # ASSUMED: each row is the mean over its box. Else \"points\""
                        : "fit = \"points\"    # the rows lie on no even grid");
        keys.put(
                "target",
                "noise",
                "noise = \"auto\"    # or the standard deviation of a row. The penalty's weight follows from it");
    }

    private static void assumeVessel(Keyed keys) {
        keys.put("boundary.wall", "", "# No slip. All other parts are the open ends.");
        keys.put("solver", "error_bars", "error_bars = true # standard deviations of the fluxes and the pressures");
        keys.put("solver", "tolerance", "tolerance = 1e-2 # well below the noise");
        keys.put("solver", "last_resort", "last_resort = false # in 3D a factorisation is slower than iterations");
    }

    private void assumeBodies(Keyed keys) {
        keys.put("control", "penalty", "penalty = \"total-variation\"    # bodies with sharp edges, in free fluid");
        if (overrides.stream().noneMatch(override -> override.matches("(?i)control\\.penalty\\s*=.*quadratic.*"))) {
            keys.put(
                    "solver",
                    "error_bars",
                    "error_bars = true    # standard deviations of the fluxes, the pressures and the control");
        }
        keys.put("control", "lower", "lower = 0");
        keys.put("control", "upper", "upper = inf");
    }

    private static String literal(Object value) {
        if (value instanceof List<?> list) {
            return list.stream().map(DataTemplate::literal).collect(Collectors.joining(", ", "[", "]"));
        }
        return value instanceof String text
                ? Template.string(text)
                : value.toString().replace("Infinity", "inf").replace("NaN", "nan");
    }
}
