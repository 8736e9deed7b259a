package brinkopt.io.problem;

import static java.util.Objects.requireNonNull;

import brinkopt.io.InputFiles;
import brinkopt.runtime.Digest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What makes two runs runs of one problem: the values in force, but for how it is solved, how far it is refined and
 * which sections are measured, and with files by their content. A key that a stored identity lacks may be left at its
 * default, so that adding a key to the program keeps checkpoints valid.
 */
public record Identity(Map<String, String> values, Set<String> given) {

    private static final String BOUNDARY_ORDER = "the order of the boundaries";
    private static final String EXPERIMENT_ORDER = "the order of the experiments";
    private static final String EMPTY_SECTIONS = "the empty sections beside boundary.all";
    private static final Set<String> FREE_KEYS =
            Set.of("refinement.steps", "refinement.tolerance", "refinement.max_ndof", "design.thickness");

    private static final Set<String> FILE_KEYS =
            Set.of("mesh.file", "target.file", "target.pressure_file", "target.magnitude", "target.lumen");

    static Identity of(Document document, Map<String, String> more, boolean hasGroupAll) {
        Map<String, String> values = new TreeMap<>(more);
        Set<String> given = new HashSet<>(more.keySet());
        Map.copyOf(document.inForce()).forEach((path, value) -> {
            String key = String.join(".", path);
            if (!List.of("solver", "section").contains(path.get(0)) && !FREE_KEYS.contains(key)) {
                boolean isFile = (!(document.get(path).value() instanceof HeldMesh)
                                && FILE_KEYS.contains(String.join(".", Keys.own(path))))
                        || (key.equals("control.prior") && document.get(path).isFile());
                values.put(
                        key,
                        isFile
                                ? document.paths(document.get(path)).stream()
                                        .map(Identity::content)
                                        .collect(Collectors.joining(","))
                                : value.toString().replaceAll("\\s", ""));
                if (document.get(path).isGiven()) {
                    given.add(key);
                }
            }
        });
        addBoundaries(document, "", hasGroupAll, values, given);
        for (String name : document.names("experiment")) {
            addBoundaries(document.within(name), "experiment." + name + ".", hasGroupAll, values, given);
        }
        if (document.names("experiment").size() > 1) {
            values.put(EXPERIMENT_ORDER, document.names("experiment").toString());
        }
        return new Identity(values, given);
    }

    private static void addBoundaries(
            Document document, String prefix, boolean hasGroupAll, Map<String, String> values, Set<String> given) {
        // Where two given velocities meet, the later one holds.
        List<String> order = document.names("boundary").stream()
                .filter(name -> values.containsKey(prefix + "boundary." + name + ".velocity"))
                .toList();
        if (order.size() > 1) {
            values.put(prefix + BOUNDARY_ORDER, order.toString());
            given.add(prefix + BOUNDARY_ORDER);
        }
        // An empty section takes its facets from boundary.all. Stored runs in which that was a group have no such line.
        List<String> empty = document.names("boundary").stream()
                .filter(name ->
                        values.keySet().stream().noneMatch(key -> key.startsWith(prefix + "boundary." + name + ".")))
                .sorted()
                .toList();
        if (!empty.isEmpty() && document.names("boundary").contains("all") && !hasGroupAll) {
            values.put(prefix + EMPTY_SECTIONS, empty.toString());
            given.add(prefix + EMPTY_SECTIONS);
        }
    }

    static String content(Path file) {
        return Files.isRegularFile(file) ? HexFormat.of().formatHex(InputFiles.digest(file)) : file.toString();
    }

    /** A line for each key, with a digest of its value. */
    public String text() {
        return values.entrySet().stream()
                .map(entry -> line(entry.getKey(), entry.getValue()) + "\n")
                .collect(Collectors.joining());
    }

    /** A key in which a stored {@link #text} is of another problem. */
    public Optional<String> differenceFrom(String stored) {
        Set<String> own = Set.copyOf(text().lines().toList());
        Set<String> theirs = Set.copyOf(stored.lines().toList());
        return Stream.concat(
                        values.keySet().stream()
                                .filter(key -> given.contains(key)
                                        && !theirs.contains(line(key, requireNonNull(values.get(key))))),
                        stored.lines()
                                .filter(line -> !own.contains(line))
                                .map(line -> line.substring(line.indexOf(' ') + 1)))
                .findFirst();
    }

    private static String line(String key, String value) {
        return Digest.hex(value).substring(0, 16) + " " + key.replaceAll("\\R", " ");
    }
}
