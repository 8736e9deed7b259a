package brinkopt.io.problem;

import brinkopt.runtime.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The keys that a problem file may have. */
final class Keys {
    /** A star stands for a name of the user's choice. */
    static final List<String> ALL = Stream.of(
                    "mesh: file shape cells",
                    "define: *",
                    "flow: viscosity density force axisymmetric depth",
                    "boundary.*: velocity outflow pressure slip measured",
                    "target: velocity file region components fit noise pressure_file pressure_column pressure_noise "
                            + String.join(" ", DataKeys.KEYS),
                    "control: alpha lower upper prior region penalty length spread",
                    "design: fluid_share q thickness",
                    "section.*: point normal",
                    "exact: velocity pressure adjoint_velocity adjoint_pressure",
                    "discretization: scheme element quadrature_degree stabilization",
                    "refinement: strategy estimator marking theta steps tolerance max_ndof",
                    "solver: method backend device tolerance max_newton_steps max_linear_iterations",
                    "solver: kernels second_order_check last_resort error_bars")
            .flatMap(line -> {
                String[] words = line.split(":? ", -1);
                return Arrays.stream(words).skip(1).map(name -> words[0] + "." + name);
            })
            .toList();

    /** Setting a key on the command line takes the file's other way of saying the same thing out of force. */
    static final Map<String, List<String>> ALTERNATIVES = Map.of(
            "mesh.file", List.of("mesh.shape", "mesh.cells"),
            "mesh.shape", List.of("mesh.file"),
            "target.file", List.of("target.velocity"),
            "target.velocity", List.of("target.file"));

    /** The sections that each experiment has for itself. */
    static final List<String> OF_AN_EXPERIMENT = List.of("flow", "boundary", "target");

    private Keys() {}

    /** The rest of a path under experiment.NAME, if that is such a section; or else the path. */
    static List<String> own(List<String> path) {
        return path.size() > 2 && path.get(0).equals("experiment") && OF_AN_EXPERIMENT.contains(path.get(2))
                ? path.subList(2, path.size())
                : path;
    }

    static boolean isKey(List<String> path) {
        return ALL.contains(pattern(path));
    }

    static boolean isSection(List<String> path) {
        return (path.size() <= 2 && path.get(0).equals("experiment"))
                || ALL.stream().anyMatch(key -> key.startsWith(pattern(path) + "."));
    }

    /** The end of a message about an unknown key. */
    static String hint(List<String> whole) {
        List<String> path = own(whole);
        if (path.get(0).equals("experiment")) {
            return "; experiment.NAME holds the sections " + String.join(", ", OF_AN_EXPERIMENT);
        }
        if (isSection(path)) {
            return "; it is a section, which holds "
                    + ALL.stream()
                            .filter(key -> key.startsWith(pattern(path) + "."))
                            .map(key -> key.replace("*", "NAME"))
                            .collect(Collectors.joining(", "));
        }
        String name = path.size() > 2 && path.get(0).equals("boundary") ? path.get(1) : "NAME";
        List<String> keys = ALL.stream().map(key -> key.replace("*", name)).toList();
        List<String> misplaced = keys.stream()
                .filter(key -> key.endsWith("." + path.get(path.size() - 1)))
                .toList();
        String nearest = Text.suggestion(String.join(".", path), misplaced.isEmpty() ? keys : misplaced);
        if (nearest.isEmpty() && !misplaced.isEmpty()) {
            return "; did you mean " + misplaced.get(0) + "?";
        }
        return nearest.isEmpty()
                ? Text.suggestion(
                        path.get(0),
                        keys.stream()
                                .map(key -> key.substring(0, key.indexOf('.')))
                                .toList())
                : nearest;
    }

    private static String pattern(List<String> path) {
        List<String> parts = new ArrayList<>(own(path));
        if (parts.size() > 1 && List.of("define", "boundary", "section").contains(parts.get(0))) {
            parts.set(1, "*");
        }
        return parts.stream().map(part -> part.replace('.', '?')).collect(Collectors.joining("."));
    }
}
