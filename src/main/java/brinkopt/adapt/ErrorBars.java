package brinkopt.adapt;

import static java.util.Objects.requireNonNull;

import brinkopt.fem.FlowSpace;
import brinkopt.fem.Subdomain;
import brinkopt.model.discrete.Iterate;
import brinkopt.model.discrete.Model;
import brinkopt.model.results.BoundaryTotals;
import brinkopt.model.results.Fit;
import brinkopt.model.results.Gauge;
import brinkopt.model.statement.Problem;
import brinkopt.model.statistics.Noise;
import brinkopt.optimize.KktSystem;
import brinkopt.optimize.Posterior;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Standard deviations, by Laplace's approximation.
 *
 * @param figures by their {@link Key}
 * @param logControl that of log u on each cell, or nothing
 */
public record ErrorBars(Map<Key, Double> figures, double[] logControl) {
    public static final ErrorBars NONE = new ErrorBars(Map.of(), new double[0]);

    /** What a figure measures. */
    public enum Quantity {
        FLUX,
        MEAN_PRESSURE,
        DROP
    }

    /** A figure of an experiment, on a part of the boundary or on a section. */
    public record Key(String experiment, boolean ofSection, String name, Quantity quantity) {}

    /** They widen by the root of χ² where a fit leaves more than its noise. */
    static ErrorBars of(Step step, Model model, Iterate solution) {
        Study study = step.study();
        Map<Key, Posterior.Figure> figures = new LinkedHashMap<>();
        double chiSquare = 1;
        for (int k = 0; k < step.solutions().size(); k++) {
            int experiment = k;
            Problem problem = study.problems().get(k);
            FlowSpace whole = step.solutions().get(k).space();
            Subdomain part = model.experiments().get(k).stokes().space.subdomain();
            gauges(study, k, whole)
                    .forEach((key, weights) -> figures.put(
                            key,
                            new Posterior.Figure(
                                    experiment,
                                    () -> part == null
                                            ? Gauge.spread(weights, whole)
                                            : part.flowOf(Gauge.spread(weights, whole)))));
            Noise noise = requireNonNull(problem.target().noise());
            chiSquare = Math.max(
                    chiSquare,
                    requireNonNull(Fit.of(problem, step.solutions().get(k))).chiSquare()
                            * Math.pow(noise.typical(), 2)
                            / noise.variance());
        }
        double widening = Math.sqrt(chiSquare);
        try (KktSystem system = new KktSystem(model, study.solver().exact())) {
            Posterior.Deviations found = Posterior.of(system, solution, List.copyOf(figures.values()));
            Map<Key, Double> deviations = new LinkedHashMap<>();
            figures.keySet().forEach(key -> deviations.put(key, widening * found.figures()[deviations.size()]));
            Subdomain part = model.space().subdomain();
            double[] map = part == null ? found.logControl() : part.gatherCells(found.logControl());
            return new ErrorBars(
                    deviations,
                    study.problem().control().isGiven()
                            ? new double[0]
                            : Arrays.stream(map).map(each -> widening * each).toArray());
        }
    }

    private static Map<Key, Map<Integer, Double>> gauges(Study study, int experiment, FlowSpace space) {
        Map<Key, Map<Integer, Double>> weights = new LinkedHashMap<>();
        String own = study.names().get(experiment);
        BoundaryTotals.parts(study.problems().get(experiment), space.mesh()).forEach((name, labels) -> {
            Gauge gauge = Gauge.ofBoundary(space, labels);
            if (gauge.area() > 0) {
                weights.put(new Key(own, false, name, Quantity.FLUX), gauge.flux());
                weights.put(new Key(own, false, name, Quantity.MEAN_PRESSURE), gauge.pressure());
            }
        });
        List<Gauge> sections = study.sections().stream()
                .map(plane -> Gauge.ofSection(space, plane))
                .toList();
        for (int k = 0; k < sections.size(); k++) {
            String name = study.sections().get(k).name();
            weights.put(new Key(own, true, name, Quantity.FLUX), sections.get(k).flux());
            weights.put(
                    new Key(own, true, name, Quantity.MEAN_PRESSURE),
                    sections.get(k).pressure());
            weights.put(new Key(own, true, name, Quantity.DROP), sections.get(0).dropTo(sections.get(k)));
        }
        return weights;
    }

    /** Those of a boundary or a section, as outputs name them. */
    public Map<String, Double> byKey(String experiment, boolean ofSection, String name) {
        return Arrays.stream(Quantity.values())
                .map(quantity -> new Key(experiment, ofSection, name, quantity))
                .filter(figures::containsKey)
                .collect(Collectors.toMap(
                        key -> key.quantity.name().toLowerCase(Locale.ROOT) + "_sd",
                        key -> requireNonNull(figures.get(key))));
    }
}
