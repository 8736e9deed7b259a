package brinkopt.io;

import brinkopt.adapt.ErrorBars;
import brinkopt.adapt.Findings;
import brinkopt.adapt.Step;
import brinkopt.error.BrinkoptException;
import brinkopt.error.InputException;
import brinkopt.error.ResourceException;
import brinkopt.model.results.Fit;
import brinkopt.optimize.SecondOrderCheck;
import brinkopt.runtime.Resources;
import brinkopt.runtime.Text;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * summary.json: how a run stands or ended.
 *
 * @param message why it ended, unless it converged
 * @param last the last finished step
 */
public record Summary(
        Status status,
        @Nullable String message,
        String backend,
        String hardware,
        Map<List<String>, Object> settings,
        @Nullable Step last,
        SecondOrderCheck.@Nullable Margin margin,
        Findings findings,
        OptionalDouble peakMegabytes) {

    /** A run that was killed stays at "running". */
    public enum Status {
        RUNNING,
        CONVERGED,
        NOT_CONVERGED,
        MISSING_RESOURCE,
        BAD_INPUT;

        public static Status of(BrinkoptException failure) {
            return failure instanceof InputException
                    ? BAD_INPUT
                    : failure instanceof ResourceException ? MISSING_RESOURCE : NOT_CONVERGED;
        }
    }

    public void write(Path file) {
        OutputFiles.write(file, json());
    }

    public String json() {
        Map<String, Object> root = new LinkedHashMap<>();
        root.put("status", Text.keyword(status));
        if (message != null) {
            root.put("message", message);
        }
        root.put("version", Resources.version());
        root.put("backend", backend);
        root.put("hardware", hardware);
        if (last != null) {
            Map<String, Object> row = new LinkedHashMap<>();
            last.figures()
                    .values()
                    .forEach((column, value) ->
                            row.put(column.key(), column.isCount() ? (Object) value.longValue() : value));
            root.put("last_step", row);
            root.put("seconds_host", last.secondsHost());
            double count = last.hostFactorizations();
            root.put("host_factorizations", Double.isNaN(count) ? (Object) count : (Object) (long) count);
        }
        peakMegabytes.ifPresent(peak -> root.put("peak_mb", peak));
        if (margin != null) {
            root.put("second_order_margin", margin.value());
            root.put("second_order_settled", margin.settled());
        }
        if (!Double.isNaN(findings.alpha())) {
            root.put("alpha", findings.alpha());
        }
        if (findings.smoothness() != null) {
            root.put("length", findings.smoothness().length());
            root.put("spread", findings.smoothness().spread());
        }
        if (findings.channel() != null) {
            root.put("fluid_share", findings.channel().share());
            root.put("grey_share", findings.channel().grey());
            root.put("cut_cost", findings.cutCost());
        }
        if (!findings.warnings().isEmpty()) {
            root.put("warnings", findings.warnings());
        }
        root.putAll(figures(findings.first(), findings.errorBars()));
        if (!findings.first().name().isEmpty()) {
            Map<String, Object> experiments = new LinkedHashMap<>();
            findings.flows().forEach(flow -> experiments.put(flow.name(), figures(flow, findings.errorBars())));
            root.put("experiments", experiments);
        }
        root.put("settings", nested(settings));
        StringWriter text = new StringWriter();
        try (JsonGenerator json = new JsonFactory().createGenerator(text).useDefaultPrettyPrinter()) {
            write(json, root);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text + "\n";
    }

    private static Map<String, Object> figures(Findings.Flow flow, ErrorBars bars) {
        Map<String, Object> figures = new LinkedHashMap<>();
        Fit fit = flow.fit();
        if (fit != null) {
            figures.put("rows_rejected", fit.rejected());
        }
        if (fit != null && fit.noise().length > 0) {
            List<Double> noise =
                    fit.components().stream().map(c -> fit.noise()[c]).toList();
            figures.put("noise", Set.copyOf(noise).size() == 1 ? noise.get(0) : noise);
            figures.put("chi_square", fit.chiSquare());
        }
        if (flow.wall() != null) {
            figures.put("mean_shear_stress", flow.wall().mean());
            figures.put("peak_shear_stress", flow.wall().peak());
        }
        if (flow.reynolds() != null) {
            figures.put("reynolds_number", flow.reynolds().number());
        }
        Map<String, Map<String, Object>> boundaries = new LinkedHashMap<>();
        Map<String, Map<String, Object>> sections = new LinkedHashMap<>();
        flow.boundaries()
                .forEach((name, totals) -> boundaries.put(
                        name,
                        new TreeMap<>(Map.of(
                                "flux",
                                totals.flux(),
                                "mean_pressure",
                                totals.meanPressure(),
                                "force",
                                totals.force()))));
        flow.sections().forEach((name, totals) -> sections.put(name, new TreeMap<>(totals.byKey())));
        boundaries.forEach((name, own) -> own.putAll(bars.byKey(flow.name(), false, name)));
        sections.forEach((name, own) -> own.putAll(bars.byKey(flow.name(), true, name)));
        figures.put("boundaries", boundaries);
        figures.put("sections", sections);
        figures.values().removeIf(Map.of()::equals);
        return figures;
    }

    /** Groups keys by their first part, again and again. */
    private static Object nested(Map<List<String>, Object> flat) {
        Object leaf = flat.get(List.<String>of());
        if (leaf != null) {
            return leaf;
        }
        Map<String, Map<List<String>, Object>> groups = new TreeMap<>();
        flat.forEach((path, value) ->
                groups.computeIfAbsent(path.get(0), key -> new HashMap<>()).put(path.subList(1, path.size()), value));
        Map<String, Object> tree = new LinkedHashMap<>();
        groups.forEach((name, group) -> tree.put(name, nested(group)));
        return tree;
    }

    private static void write(JsonGenerator json, Object value) throws IOException {
        if (value instanceof Map<?, ?> map) {
            json.writeStartObject();
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                json.writeFieldName(entry.getKey().toString());
                write(json, entry.getValue());
            }
            json.writeEndObject();
        } else if (value instanceof List<?> list) {
            json.writeStartArray();
            for (Object item : list) {
                write(json, item);
            }
            json.writeEndArray();
        } else {
            json.writeObject(value instanceof Double number && !Double.isFinite(number) ? null : value);
        }
    }
}
