package brinkopt.report;

import brinkopt.adapt.Findings;
import brinkopt.runtime.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The tables of the boundaries and the sections. A figure has no more digits than its error bar supports. */
final class FigureTables {
    private FigureTables() {}

    static void addTo(Page page, Findings findings) {
        for (Findings.Flow flow : findings.flows()) {
            String of = flow.name().isEmpty() ? "" : " of experiment " + flow.name();
            List<List<String>> boundaries =
                    new ArrayList<>(List.of(List.of("part", "outward flux", "mean pressure", "force of the fluid")));
            flow.boundaries().forEach((name, totals) -> {
                Map<String, Double> bars = findings.errorBars().byKey(flow.name(), false, name);
                boundaries.add(List.of(
                        name,
                        figure(totals.flux(), bars, "flux"),
                        figure(totals.meanPressure(), bars, "mean_pressure"),
                        totals.force().stream()
                                .map(force -> Text.number(force, bars.isEmpty() ? 6 : 3))
                                .collect(Collectors.joining(", "))));
            });
            List<List<String>> sections = new ArrayList<>(
                    List.of(List.of("section", "area", "flux", "mean pressure", "drop from the first")));
            flow.sections().forEach((name, totals) -> {
                Map<String, Double> bars = findings.errorBars().byKey(flow.name(), true, name);
                sections.add(List.of(
                        name,
                        Text.number(totals.area()),
                        figure(totals.flux(), bars, "flux"),
                        figure(totals.meanPressure(), bars, "mean_pressure"),
                        figure(totals.drop(), bars, "drop")));
            });
            page.table("Boundaries" + of, boundaries);
            if (sections.size() > 1) {
                page.table("Sections" + of, sections);
            }
        }
        if (!findings.errorBars().figures().isEmpty()) {
            page.note("After ± stands one standard deviation, from the noise and the prior. It leaves out the"
                    + " errors of the mesh and of the model.");
        }
    }

    private static String figure(double value, Map<String, Double> bars, String key) {
        return Text.uncertain(value, bars.getOrDefault(key + "_sd", Double.NaN));
    }
}
