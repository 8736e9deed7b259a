package brinkopt;

import static org.junit.jupiter.api.Assertions.assertTrue;

import brinkopt.adapt.Column;
import brinkopt.adapt.Device;
import brinkopt.adapt.Figures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** A problem with figures that DOLFINx 0.5.2 computed on its initial mesh. */
public record ReferenceCase(String problem, String overrides, List<Map<String, String>> rows) {

    /** The plain cases, which must agree, or the hard ones, whose cost must be no higher. */
    public static List<ReferenceCase> all(String kind) throws IOException {
        Map<List<String>, List<Map<String, String>>> cases = new LinkedHashMap<>();
        for (Map<String, String> row : Run.csv(Path.of("src/test/resources/expected.csv"))) {
            if (row.get("kind").equals(kind)) {
                cases.computeIfAbsent(List.of(row.get("problem"), row.get("overrides")), key -> new ArrayList<>())
                        .add(row);
            }
        }
        return cases.entrySet().stream()
                .map(entry -> new ReferenceCase(
                        entry.getKey().get(0).replace(".toml", ""),
                        entry.getKey().get(1),
                        entry.getValue()))
                .toList();
    }

    public Figures check(String more, Device.Choice device) {
        Figures found = Problems.run(Problems.config(problem, overrides + " refinement.steps=0 " + more), device, 2)
                .get(0)
                .figures();
        for (Map<String, String> row : rows) {
            double value = found.get(Column.valueOf(row.get("figure").toUpperCase(Locale.ROOT)));
            double excess = value / Double.parseDouble(row.get("value")) - 1;
            double distance = row.get("kind").endsWith("hard") ? excess : Math.abs(excess);
            assertTrue(distance <= Double.parseDouble(row.get("tolerance")), value + " against " + row);
        }
        return found;
    }

    @Override
    public String toString() {
        return problem + " " + overrides;
    }
}
