package brinkopt.model.results;

import brinkopt.model.statement.Plane;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What passes through a section.
 *
 * @param flux along its normal
 * @param drop the first section's mean pressure less this one's
 */
public record SectionTotals(double area, double flux, double meanPressure, double drop) {
    public static Map<String, SectionTotals> of(List<Plane> planes, Solution solution) {
        Map<String, SectionTotals> totals = new LinkedHashMap<>();
        for (Plane plane : planes) {
            Gauge gauge = Gauge.ofSection(solution.space(), plane);
            double pressure = Gauge.read(gauge.pressure(), solution.flow());
            double first = totals.values().stream()
                    .mapToDouble(SectionTotals::meanPressure)
                    .findFirst()
                    .orElse(pressure);
            totals.put(
                    plane.name(),
                    new SectionTotals(
                            gauge.area(), Gauge.read(gauge.flux(), solution.flow()), pressure, first - pressure));
        }
        return totals;
    }

    /** As outputs name them. */
    public Map<String, Double> byKey() {
        return Map.of("area", area, "flux", flux, "mean_pressure", meanPressure, "drop", drop);
    }
}
