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
                    "target: velocity file region components fit noise " + String.join(" ", DataKeys.KEYS),
                    "control: alpha lower upper prior region penalty",
                    "exact: velocity pressure adjoint_velocity adjoint_pressure",
                    "discretization: scheme element quadrature_degree stabilization",
                    "refinement: strategy estimator marking theta steps tolerance max_ndof",
                    "solver: method backend device tolerance max_newton_steps max_linear_iterations",
                    "solver: kernels second_order_check last_resort")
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

    private Keys() {}

    static boolean isKey(List<String> path) {
        return ALL.contains(pattern(path));
    }

    static boolean isSection(List<String> path) {
        return ALL.stream().anyMatch(key -> key.startsWith(pattern(path) + "."));
    }

    /** The end of a message about an unknown key. */
    static String hint(List<String> path) {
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
        List<String> parts = new ArrayList<>(path);
        if (parts.size() > 1 && List.of("define", "boundary").contains(parts.get(0))) {
            parts.set(1, "*");
        }
        return parts.stream().map(part -> part.replace('.', '?')).collect(Collectors.joining("."));
    }
}
