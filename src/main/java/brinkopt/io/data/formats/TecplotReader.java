package brinkopt.io.data.formats;

import brinkopt.error.InputException;
import brinkopt.io.data.rows.Samples;
import brinkopt.runtime.Notes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.PrimitiveIterator;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads those of Tecplot's text files that are no table: with BLOCK packing, elements or several zones. */
final class TecplotReader {
    private static final Pattern ZONE = Pattern.compile("(?i)(?<![^\\s,])ZONE(?![^\\s,])");
    private static final Pattern DRAWING = Pattern.compile("(?im)^\\s*+(GEOMETRY|TEXT)\\s.*=");
    private static final Pattern QUOTED = Pattern.compile("\"[^\"]*+\"");

    /** Tecplot's own limit. */
    private static final int MAX_ZONES = 32_700;

    /** Characters, which is enough for thousands of variables. */
    private static final int MAX_HEADER = 1_000_000;

    /** So many lines show how a zone's values are laid out. */
    private static final int SAMPLE = 50;

    private final List<String> lines;
    private final List<TecplotZone> zones;
    private final Header header;
    private final int variables;
    /** For each zone that was read the wanted variables, which later zones may share. */
    private final List<Map<Integer, double[]>> stored = new ArrayList<>();

    private final List<int[]> connectivities = new ArrayList<>();

    private TecplotReader(List<String> lines, List<TecplotZone> zones, Header header) {
        this.lines = lines;
        this.zones = zones;
        this.header = header;
        variables = header.names().size();
    }

    /** Nothing for a file of another kind, or for one zone with a line for each point. */
    static Optional<Recording> read(List<String> lines, DataOptions options, Notes notes) {
        StringBuilder preamble = new StringBuilder();
        List<TecplotZone> zones = zones(lines, preamble);
        Header header = Header.ofVariables(preamble.toString()).orElse(new Header(List.of()));
        if (header.names().isEmpty()
                && !zones.isEmpty()
                && zones.get(0).packing().equals("BLOCK")) {
            throw zones.get(0).error("has BLOCK packing, so the file needs a line that names its VARIABLES");
        }
        TecplotReader reader = new TecplotReader(lines, zones, header);
        if (zones.isEmpty() || header.names().isEmpty()) {
            return Optional.empty();
        }
        if (!reader.isTable()) {
            return Optional.of(reader.recording(options, notes));
        }
        TecplotZone zone = zones.get(0);
        long rows = lines.subList(zone.from(), zone.to()).stream()
                .filter(line -> !TableReader.isBlankOrComment(line))
                .count();
        if (zone.setting("I").matches("\\d{1,9}") && rows < zone.nodes() && zone.to() == lines.size()) {
            notes.accept("ends early: it has " + rows + " of the " + zone.nodes() + " points that its zone promises");
        }
        return Optional.empty();
    }

    /** Whether a text has the record of a drawing or a label, whose numbers are no data. */
    private static boolean isDrawing(String line) {
        return DRAWING.matcher(line).find();
    }

    /** None unless one stands above the first values. The text above those goes to the preamble. */
    private static List<TecplotZone> zones(List<String> lines, StringBuilder preamble) {
        List<TecplotZone> zones = new ArrayList<>();
        for (int line = 0; line < lines.size(); ) {
            StringBuilder text = line == 0 ? preamble : new StringBuilder();
            int start = -1;
            int first = line;
            // A line that starts with a number may hold the value of a setting above it.
            for (boolean open = false;
                    line < lines.size() && (open || !TecplotValues.isData(lines.get(line)));
                    line++) {
                String part = lines.get(line);
                if (text.length() > MAX_HEADER || (zones.isEmpty() && line > TableReader.MAX_PREAMBLE)) {
                    if (zones.isEmpty()) {
                        return zones;
                    }
                    throw Lines.error(line, "a header is longer than the limit of " + MAX_HEADER + " characters");
                }
                if (!TableReader.isBlankOrComment(part)) {
                    Matcher zone = ZONE.matcher(QUOTED.matcher(part)
                            .replaceAll(name -> " ".repeat(name.group().length())));
                    if (zone.find()) {
                        // A zone without values shares all that it has, and adds nothing.
                        start = text.length() + zone.start();
                        first = line;
                    }
                    text.append(part).append('\n');
                    open = part.strip().endsWith("=");
                }
            }
            if (start < 0 && zones.isEmpty() && !isDrawing(text.toString())) {
                return zones;
            }
            int from = line;
            while (line < lines.size()
                    && (TecplotValues.isData(lines.get(line)) || TableReader.isBlankOrComment(lines.get(line)))) {
                line++;
            }
            if (start >= 0) {
                zones.add(TecplotZone.of(text.substring(start), first, from, line));
            }
            if (zones.size() > MAX_ZONES) {
                throw new InputException("has more than the limit of " + MAX_ZONES + " zones");
            }
        }
        return zones;
    }

    /** A table may have fewer or more lines than its zone says, so it is no table only if the values fit the zone. */
    private boolean isTable() {
        TecplotZone zone = zones.get(0);
        if (zones.size() > 1
                || zone.hasElements()
                || zone.packing().equals("BLOCK")
                || !zone.setting("PASSIVEVARLIST").isEmpty()) {
            return false;
        }
        if (Stream.concat(lines.subList(0, zone.line()).stream(), lines.subList(zone.to(), lines.size()).stream())
                .anyMatch(TecplotReader::isDrawing)) {
            return false;
        }
        if (!zone.setting("I").matches("\\d{1,9}")) {
            return true;
        }
        List<String> first = firstLines(zone);
        Dialect dialect = Dialect.detect(first, variables, DataOptions.Decimal.AUTO);
        List<Long> widths = first.stream()
                .map(line -> dialect.split(line).stream()
                        .filter(field -> !field.isEmpty())
                        .count())
                .distinct()
                .toList();
        return widths.equals(List.of((long) variables))
                ? !zone.packing().isEmpty() || !startsWithAnAxis(zone)
                : new TecplotValues(lines, zone).count() != (long) variables * zone.nodes()
                        && (!zone.packing().isEmpty() || widths.stream().allMatch(width -> width <= variables));
    }

    private List<String> firstLines(TecplotZone zone) {
        return lines.subList(zone.from(), zone.to()).stream()
                .filter(line -> !TableReader.isBlankOrComment(line))
                .limit(SAMPLE)
                .toList();
    }

    /** Writers differ on what a zone without its packing has. With POINT no line runs past the end of a point. */
    private boolean isBlock(TecplotZone zone) {
        if (!zone.packing().isEmpty() || !zone.isSized()) {
            return zone.packing().equals("BLOCK");
        }
        long before = 0;
        int widest = 0;
        for (String line : firstLines(zone)) {
            int width = TecplotValues.words(line).size();
            if (before < (long) zone.nodes() * variables && before % variables + width > variables) {
                return true;
            }
            before += width;
            widest = Math.max(widest, width);
        }
        return widest == 1 || startsWithAnAxis(zone);
    }

    /** Whether the values only rise or only fall for longer than two points, as those of one coordinate do. */
    private boolean startsWithAnAxis(TecplotZone zone) {
        double[] first = firstLines(zone).stream()
                .flatMap(line -> TecplotValues.words(line).stream())
                .limit(Math.min(zone.count(1, "I"), 3L * variables))
                .mapToDouble(Decimals::parse)
                .toArray();
        return first.length > 2 * variables
                && (IntStream.range(1, first.length).allMatch(k -> first[k] >= first[k - 1])
                        || IntStream.range(1, first.length).allMatch(k -> first[k] <= first[k - 1]));
    }

    private Recording recording(DataOptions options, Notes notes) {
        Flags flags = Flags.of(header, variables, List.of(), options);
        int[] measured = header.columns(options, variables);
        List<Integer> wanted = Columns.wanted(measured, flags);
        Optional<Integer> depth = Columns.depth(header, options);
        Set<Integer> kept = new HashSet<>(wanted);
        depth.ifPresent(kept::add);
        header.noteIgnored(wanted, notes);
        Map<Double, List<Samples>> pieces = new TreeMap<>();
        long rows = 0;
        for (TecplotZone zone : zones) {
            rows = Samples.limited((double) rows + zone.nodes());
            double[][] values = atOnePlace(zone, readZone(zone, kept), wanted, options.dimension());
            Columns columns = new Columns(options, flags, values[0].length);
            for (int k = 0; k < values.length; k++) {
                for (int row = 0; row < values[k].length; row++) {
                    columns.put(k, row, values[k][row]);
                }
            }
            double time = Decimals.parse(zone.setting("SOLUTIONTIME"));
            pieces.computeIfAbsent(time, key -> new ArrayList<>()).add(columns.samples(Samples::numbered, notes));
        }
        // A zone without a time is there at all times.
        List<Samples> always = Objects.requireNonNullElse(pieces.remove(Double.NaN), List.of());
        Collection<List<Samples>> times = pieces.isEmpty() ? List.of(List.of()) : pieces.values();
        Supplier<DoubleStream> depths = () ->
                stored.stream().flatMap(zone -> depth.map(zone::get).stream()).flatMapToDouble(Arrays::stream);
        return Recording.of(
                times.stream()
                        .map(own -> Columns.inPlane(
                                Samples.join(Stream.concat(own.stream(), always.stream())
                                        .toList()),
                                depths.get(),
                                notes))
                        .toList(),
                Recording.Kind.TIMES);
    }

    private Map<Integer, double[]> readZone(TecplotZone zone, Set<Integer> kept) {
        Map<Integer, String> shared = zone.listed("VARSHARELIST", variables);
        Set<Integer> passive = zone.listed("PASSIVEVARLIST", variables).keySet();
        int[] own = IntStream.range(0, variables)
                .filter(variable -> !shared.containsKey(variable) && !passive.contains(variable))
                .toArray();
        TecplotValues in = new TecplotValues(lines, zone);
        long held = in.count();
        int nodes = zone.isSized() ? zone.nodes() : Samples.limited((double) held / Math.max(1, own.length));
        BitSet centred = zone.centred(variables);
        int cells = centred.isEmpty()
                ? 0
                : zone.hasElements()
                        ? zone.elements()
                        : lattice(zone, new double[0]).count(true);
        int[] lengths = IntStream.range(0, variables)
                .map(k -> centred.get(k) ? cells : nodes)
                .toArray();
        int sharedCells = zone.count(0, "CONNECTIVITYSHAREZONE");
        long corners = zone.hasElements() && sharedCells == 0 ? (long) zone.elements() * zone.corners() : 0;
        long promised = corners + Arrays.stream(own).mapToLong(k -> lengths[k]).sum();
        if (held != promised) {
            throw zone.error("has " + held + " values, but its header promises " + promised);
        }
        Map<Integer, double[]> values = new HashMap<>();
        for (int variable : kept) {
            double[] given = shared.containsKey(variable)
                    ? earlier(stored, shared.get(variable), zone).get(variable)
                    : new double[own.length == 0 ? 0 : lengths[variable]];
            if (given == null || given.length != lengths[variable]) {
                throw zone.error("shares a variable with a zone of another size");
            }
            values.put(variable, given);
        }
        boolean block = !centred.isEmpty() || isBlock(zone);
        for (int point = 0; point < (block ? 1 : nodes); point++) {
            for (int variable : own) {
                double[] into = values.get(variable);
                for (int row = point; row < (block ? lengths[variable] : point + 1); row++) {
                    double value = in.next();
                    if (into != null) {
                        into[row] = value;
                    }
                }
            }
        }
        connectivities.add(
                sharedCells > 0
                        ? earlier(connectivities, String.valueOf(sharedCells), zone)
                        : new Numbers("connectivity", corners, () -> in.next() - 1).toIntegers());
        stored.add(values);
        return values;
    }

    /** Of the zone with this number from one, or without a number of the one before. */
    private static <T> T earlier(List<T> items, String number, TecplotZone zone) {
        int index =
                number.isEmpty() ? items.size() - 1 : number.matches("\\d{1,9}") ? Integer.parseInt(number) - 1 : -1;
        if (index < 0 || index >= items.size()) {
            throw zone.error("shares with a zone that does not come before it");
        }
        return items.get(index);
    }

    /** The wanted variables. Where the velocity is given in cells, the positions become those of their centres. */
    private double[][] atOnePlace(TecplotZone zone, Map<Integer, double[]> given, List<Integer> wanted, int d) {
        double[][] values = wanted.stream().map(given::get).toArray(double[][]::new);
        BitSet centred = zone.centred(variables);
        if (centred.get(wanted.get(d)) && wanted.subList(0, d).stream().noneMatch(centred::get)) {
            double[] points = new double[3 * values[0].length];
            Arrays.setAll(points, k -> k % 3 < d ? values[k % 3][k / 3] : 0);
            double[] centres = (zone.hasElements() ? elements(zone, points) : lattice(zone, points)).positions(true);
            Arrays.setAll(values, k -> k < d ? every(3, k, centres) : values[k]);
        }
        if (wanted.stream().skip(d).map(centred::get).distinct().count() > 1
                || Arrays.stream(values).anyMatch(column -> column.length != values[0].length)) {
            throw zone.error("has some of the velocity and its flags at nodes and some in cells; write all alike");
        }
        return values;
    }

    private static double[] every(int stride, int first, double[] values) {
        return IntStream.range(0, values.length / stride)
                .mapToDouble(k -> values[first + k * stride])
                .toArray();
    }

    private static Geometry lattice(TecplotZone zone, double[] points) {
        return Lattice.curvilinear(zone.sizes(), numbers(points));
    }

    private Geometry elements(TecplotZone zone, double[] points) {
        int[] nodes = connectivities.get(connectivities.size() - 1);
        int corners = zone.corners();
        int[] ends = IntStream.rangeClosed(1, nodes.length / corners)
                .map(k -> k * corners)
                .toArray();
        return new Unstructured(numbers(points), () -> List.of(new Unstructured.Cells(nodes, ends)), () -> new int[0]);
    }

    private static Supplier<Numbers> numbers(double[] points) {
        return () -> {
            PrimitiveIterator.OfDouble values = Arrays.stream(points).iterator();
            return new Numbers("positions", points.length, values::nextDouble);
        };
    }
}
