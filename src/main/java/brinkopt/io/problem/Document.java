package brinkopt.io.problem;

import static java.util.Objects.requireNonNull;

import brinkopt.error.InputException;
import brinkopt.io.data.formats.HeldFile;
import brinkopt.runtime.Text;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/** The keys of a problem file with the command line's overrides. It remembers the values that were put in force. */
final class Document {
    static final long MAX_BYTES = 1_000_000;
    private static final int MAX_DEPTH = 50;

    private record Entry(Object value, String place) {}

    private final Path file;
    private final Set<Path> inputs;

    /** The rows of its target, if they have been read before from the same keys. */
    @Nullable
    TargetReader known;

    private final Map<Path, HeldFile> held;
    private final Map<List<String>, Entry> entries;
    private final Set<List<String>> sections;
    private final Map<List<String>, Object> inForce;

    /** Of the experiment whose sections stand for the file's own, or nothing. */
    private final List<String> prefix;

    private Document(Document whole, String experiment) {
        file = whole.file;
        inputs = whole.inputs;
        held = whole.held;
        entries = whole.entries;
        sections = whole.sections;
        inForce = whole.inForce;
        prefix = List.of("experiment", experiment);
    }

    Document(Path file, String text, List<String> overrides) {
        this.file = file;
        inputs = new LinkedHashSet<>();
        held = new HashMap<>();
        entries = new LinkedHashMap<>();
        sections = new LinkedHashSet<>();
        inForce = new LinkedHashMap<>();
        prefix = List.of();
        TomlParseResult toml = parse(text, file.toString());
        if (toml.hasErrors()) {
            TomlPosition at = toml.errors().get(0).position();
            String line = text.lines()
                    .skip(Math.max(0, at.line() - 1L))
                    .findFirst()
                    .orElse("")
                    .strip();
            throw new InputException(file + ", line " + at.line() + ", column " + at.column() + ": "
                    + toml.errors().get(0).getMessage() + ", in " + Text.quote(line) + syntaxHint(line));
        }
        addAll(List.of(), toml, null);
        overrides.forEach(this::override);
    }

    /** The keys that these overrides give, with their values. */
    static Map<List<String>, Object> assignments(List<String> overrides) {
        Map<List<String>, Object> values = new LinkedHashMap<>();
        new Document(Path.of("the command line"), "", overrides)
                .entries.forEach((path, entry) -> values.put(path, entry.value));
        return values;
    }

    private static String syntaxHint(String line) {
        if (line.matches(".*[\u201c\u201d\u201e\u2018\u2019].*")) {
            return "; use straight quotes";
        }
        if (line.contains("\\")) {
            return "; write a path with / or in single quotes";
        }
        if (line.matches("[^\"']*=\\s*-?\\d*,\\d+.*")) {
            return "; decimals take a point";
        }
        return line.matches("[^\"']*=[^\"']*") ? "; words and formulas need quotes, and a number looks like 0.5" : "";
    }

    /** The library's parser recurses, so depth is bounded first. */
    private static TomlParseResult parse(String text, String place) {
        int depth = 0;
        for (char c :
                text.replaceAll("\"[^\"\\n]*+\"|'[^'\\n]*+'|#[^\\n]*+", "").toCharArray()) {
            depth = Math.max(0, depth + (c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0));
            if (depth > MAX_DEPTH) {
                throw new InputException(place + ": brackets are nested deeper than the limit of " + MAX_DEPTH);
            }
        }
        try {
            return Toml.parse(text);
        } catch (RuntimeException | AssertionError | StackOverflowError e) {
            throw new InputException(place + ": is not valid TOML", e);
        }
    }

    private void addAll(List<String> section, TomlTable table, @Nullable String place) {
        for (String name : table.keySet()) {
            TomlPosition at = table.inputPositionOf(List.of(name));
            List<String> path = Stream.concat(section.stream(), Stream.of(name)).toList();
            add(
                    path,
                    requireNonNull(table.get(List.of(name))),
                    place != null ? place : file + (at == null ? "" : ", line " + at.line()));
        }
    }

    private void add(List<String> path, Object value, String place) {
        boolean emptyOrKnown = value instanceof TomlTable table && table.isEmpty() && Keys.isSection(path);
        if (value instanceof TomlTable table
                && !Keys.isKey(path)
                && Keys.own(path).size() < 4
                && (emptyOrKnown || !table.isEmpty())) {
            sections.add(path);
            addAll(path, table, place.startsWith("--set") ? place : null);
        } else if (Keys.isKey(path)) {
            IntStream.range(1, path.size()).forEach(n -> sections.add(path.subList(0, n)));
            entries.put(path, new Entry(value instanceof TomlArray array ? array.toList() : value, place));
        } else {
            throw new InputException(place + ": unknown key " + Text.quote(String.join(".", path)) + Keys.hint(path));
        }
    }

    private void override(String assignment) {
        int equals = assignment.indexOf('=');
        if (equals <= 0) {
            throw new InputException("--set " + Text.quote(assignment) + ": expected section.key=value");
        }
        String key = assignment.substring(0, equals).strip();
        String text = assignment.substring(equals + 1).strip();
        List<String> path = path(key);
        TomlParseResult toml = parse("value = " + text, "--set " + key);
        Object value = toml.hasErrors() || toml.size() != 1 ? text : requireNonNull(toml.get("value"));
        if (toml.hasErrors() && text.startsWith("[") && text.endsWith("]")) {
            // The shell took the quotes off the formulas.
            value = splitList(text.substring(1, text.length() - 1));
        }
        set(path, value, "--set");
    }

    /** The parts of a dotted key, which may be quoted. */
    static List<String> path(String key) {
        try {
            return key.contains("\"") || key.contains("'") ? Toml.parseDottedKey(key) : List.of(key.split("\\.", -1));
        } catch (IllegalArgumentException e) {
            throw new InputException("--set " + Text.quote(key) + ": is not a key", e);
        }
    }

    /** Gives a key a value from outside the file. */
    void set(List<String> path, Object value, String place) {
        List<String> own = Keys.own(path);
        for (String other : Keys.ALTERNATIVES.getOrDefault(String.join(".", own), List.of())) {
            List<String> whole = Stream.concat(
                            path.stream().limit(path.size() - own.size()), Stream.of(other.split("\\.", -1)))
                    .toList();
            entries.computeIfPresent(whole, (unused, old) -> old.place.equals(place) ? old : null);
        }
        add(path, value, place);
    }

    /** Lets arrays in memory stand for the file that a key names. Returns their name. */
    String hold(String key, HeldFile arrays) {
        held.put(file.resolveSibling(arrays.name(key)), arrays);
        return arrays.name(key);
    }

    Map<Path, HeldFile> held() {
        return held;
    }

    private static List<String> splitList(String text) {
        List<String> items = new ArrayList<>();
        int start = 0;
        for (int i = 0, depth = 0; i <= text.length(); i++) {
            char c = i < text.length() ? text.charAt(i) : ',';
            depth += c == '(' ? 1 : c == ')' ? -1 : 0;
            if (c == ',' && (depth == 0 || i == text.length())) {
                items.add(text.substring(start, i).strip());
                start = i + 1;
            }
        }
        return items;
    }

    /** A key by its dotted name. */
    Setting get(String key) {
        return get(List.of(key.split("\\.", -1)));
    }

    /** The same document as one experiment sees it. */
    Document within(String experiment) {
        return new Document(this, experiment);
    }

    /** A key of [flow] that an experiment does not give is the file's. */
    private List<String> resolved(List<String> path) {
        List<String> own = Stream.concat(prefix.stream(), path.stream()).toList();
        return Keys.OF_AN_EXPERIMENT.contains(path.get(0)) && (!path.get(0).equals("flow") || entries.containsKey(own))
                ? own
                : path;
    }

    Setting get(List<String> key) {
        List<String> path = resolved(key);
        Entry entry = entries.get(path);
        String place = entry == null ? file.toString() : entry.place;
        return new Setting(
                String.join(".", path), entry == null ? null : entry.value, place, value -> inForce.put(path, value));
    }

    boolean hasSection(String name) {
        return sections.contains(resolved(List.of(name)));
    }

    /** The user's names under a section, in the file's order. */
    List<String> names(String section) {
        List<String> start = resolved(List.of(section));
        return Stream.concat(sections.stream(), entries.keySet().stream())
                .filter(path -> path.size() > start.size()
                        && path.subList(0, start.size()).equals(start))
                .map(path -> path.get(start.size()))
                .distinct()
                .toList();
    }

    /** A path relative to the problem file or, if it comes from the command line and is only there, to the caller. */
    Path path(Setting setting) {
        try {
            Path given = Path.of(setting.text().replace('\\', File.separatorChar));
            Path beside = file.resolveSibling(given);
            Path found = (setting.place().startsWith("--set") || setting.key().startsWith("--"))
                            && !Files.exists(beside)
                            && Files.exists(given)
                    ? given
                    : beside;
            inputs.add(found);
            return found;
        } catch (InvalidPathException e) {
            throw setting.error("is not a path: " + e.getReason());
        }
    }

    /** The same for one path or a list of them. */
    List<Path> paths(Setting setting) {
        List<Path> paths = setting.oneOrMore().stream().map(this::path).toList();
        if (paths.isEmpty()) {
            throw setting.error("lists no file");
        }
        return paths;
    }

    /** The files that keys have named. */
    List<Path> inputs() {
        return List.copyOf(inputs);
    }

    Map<List<String>, Object> inForce() {
        return inForce;
    }
}
